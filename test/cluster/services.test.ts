import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { background, eventually, freePort, printing, send, started, startRedis } from '../support/cluster.js';
import { cli, folderWith } from '../support/natural.js';
import { connect3270 } from '../support/s3270.js';
import { serve } from '../support/server.js';
import { needs } from '../support/tools.js';

const greeting = (word) =>
  `DEFINE DATA LOCAL\n1 #N (N3)\nEND-DEFINE\nREPEAT\nADD 1 TO #N\nINPUT (IP=OFF) '${word}' #N (AD=O)\nEND-REPEAT\nEND`;
const files = { 'HELLO.NSP': greeting('FIRST'), 'SPIN.NSP': "INPUT 'READY'\nREPEAT IGNORE END-REPEAT\nEND" };
const node = (redis, flags = [], parm = '') =>
  serve(files, { parm: `STACK=HELLO${parm}`, flags: ['--redis', redis.url, '--admin', ...flags] });

async function run(words, input = '', env = {}, folder = folderWith()) {
  const child = started(process.execPath, [cli, ...words], folder, env);
  child.stdin.end(input);
  return { status: await child.exit, text: child.text, folder };
}

describe('the Authorized Services Manager on its own', () => {
  test.each([
    // 30 KB + (512 + 165) * (500 + 8) bytes are 365.9 KB.
    ['NAT4,NATXCF,,500,512', [], 0, /group NATXCF[\s\S]*in storage, with 500 slots of 512 bytes in 366 KB/],
    // (380 KB - 30 KB) / (1024 + 165) - 8 is 293.4.
    ["PARM='NAT4,NATXCF,CFSIP'", ['--structure-size', '380'], 0, /293 slots of 1024 bytes/],
    ['NAT4,NATXCF', [], 0, /ASM0007 NATASM .* not available/],
    ['PROD,,,,,UCTRAN', [], 0, /ASM0005 NATASM AUTHORIZED SERVICES MANAGER .* SUBSYSTEM PROD/],
    ['NATURAL', [], 12, /subsystem-id is wrong/],
    ['NAT4,NAT XCF', [], 12, /XCF-group-name is wrong/],
    ['NAT4,NATXCF,1ST', [], 12, /CF-structure-name is wrong/],
    ['NAT4,NATXCF,CFSIP,32768', [], 12, /number-of-SIP-slots is wrong/],
    ['NAT4,NATXCF,CFSIP,5,500,UCTRAN', [], 12, /SIP-SLOT-SIZE IS WRONG/],
    ['NAT4,,,,,LOWER', [], 12, /message-case is wrong/],
    ['NAT4,,,,,,', [], 12, /at most 6/],
    ['NAT4,NATXCF,CFSIP,500,512', ['--structure-size', '365'], 12, /need 366 KB/],
  ])('%s %s ends with %i', async (parameters, flags, status, text) => {
    expect(await run(['natasm', parameters, ...flags])).toMatchObject({ status, text: expect.stringMatching(text) });
  });

  test('takes the commands of its operator', async () => {
    const { status, text, folder } = await run(
      ['natasm'],
      'trstart\nTRSTOP\nF NATASM,VLIST\nSNAP\nHELP\nTERM\nVLIST\n',
    );
    const ids = [...new Set(text.match(/^ASM\d+/gm))].slice(2);
    expect([status, ...ids]).toEqual([0, 'ASM0011', 'ASM0012', 'ASM0015', 'ASM0014', 'ASM0016', 'ASM0010']);
    expect(text).toMatch(/kernel.wasm version .*, made \d{4}-/);
    expect(JSON.parse(readFileSync(join(folder, 'SYSUDUMP.NATASM.json'))).parameters.subsystem).toBe('NAT4');
  });

  test('ends with 16 if Redis is not there', async () => {
    const { status, text } = await run(['natasm', '--redis', `redis://127.0.0.1:${await freePort()}`]);
    expect([status, text]).toEqual([16, expect.stringContaining('ECONNREFUSED')]);
  });
});

test('a server without Redis has slots, operator commands and accounting', async () => {
  const path = join(folderWith(), 'records.smf');
  process.env.NATRIX_SMF = path;
  const flags = ['--asm', 'NAT4,NATXCF,,2,512', '--admin', '--user', 'ADA'];
  const server = await serve(files, { parm: 'STACK=HELLO', flags }).finally(() => delete process.env.NATRIX_SMF);
  const terminals = await Promise.all([1, 2, 3].map(() => server.open()));
  const admitted = terminals.filter(({ id }) => id);
  expect(terminals.filter(({ id }) => !id).map(({ reply }) => reply.error.code)).toEqual(['NS40']);
  await admitted[0].press();
  for (const { id } of admitted) await server.request('DELETE', `/sessions/${id}`);
  const records = (await run(['smf', path, '--json'])).text.trim().split('\n').map(JSON.parse);
  expect(records).toMatchObject([2, 1].map((screens) => ({ kind: 'session', user: 'ADA', screens })));
  expect((await run(['smf', path, '--by', 'user'])).text).toMatch(/ADA +2 +3 /);
  expect((await server.request('POST', '/asm', { command: 'TERM' })).lines[0]).toContain('ASM0010');
  expect(await server.exit).toBe(0);
});

needs('redis-server')('a cluster', () => {
  let [redis, one, two] = [];
  const operator = (...words) => redis.natrix(one.folder, ...words);
  const shows = (server, text) => eventually(async () => expect((await server.open()).text).toContain(text));

  async function command(lines, ...flags) {
    const words = ['batch', '--lib', '.', '--redis', redis.url, ...flags];
    const result = await run(words, `LOGON TESTLIB\n${lines}\nFIN\n`, {}, folderWith(files));
    expect(result, result.text).toMatchObject({ status: 0 });
    return result;
  }
  const stow = (word, ...flags) => command(`EDIT\n${greeting(word)}\n.E\nSTOW HELLO REPLACE`, ...flags);

  beforeAll(async () => {
    redis = await startRedis();
    [one, two] = await Promise.all(['ONE', 'TWO'].map((name) => node(redis, ['--node', name, '--lease', '2'])));
  });

  test('shows all nodes in SYSTP, the metrics and the command line', async () => {
    const terminal = await one.open({ terminal: 'T1' });
    await send(one, terminal);
    await send(two, terminal);
    await Promise.all(['T2', 'T3'].map((name) => two.open({ terminal: name })));
    const { tables } = await one.request('GET', '/systp/data');
    const rows = (code) => tables.find((table) => table.code === code).rows;
    for (const code of ['N', 'G', 'S', 'R', 'B'])
      expect([...new Set(rows(code).map(([name]) => name))]).toEqual(['ONE', 'TWO']);
    expect(
      rows('U')
        .map(([name]) => name)
        .sort(),
    ).toEqual(['T1', 'T2', 'T3']);
    const reads = (code) => rows(code).map((row) => row.at(-2));
    expect([reads('S'), reads('R')]).toEqual([
      [1, 0],
      [0, 1],
    ]);
    expect((await two.open({ parameters: 'STACK=(SYSTP N)', terminal: 'ADMIN' })).text).toMatch(
      /ONE +server +active[\s\S]*TWO/,
    );
    expect((await two.request('GET', '/metrics')).text).toContain('natrix_node_active{node="ONE"} 1');
    const browsed = async (...words) =>
      JSON.parse((await operator('cluster', 'sessions', '--json', ...words)).output).map((row) => row.terminal);
    expect(await browsed('--from', 'T2')).toEqual(['T2', 'T3']);
    expect(await browsed('--from', 'T2', '--backward', '--count', '2')).toEqual(['T2', 'T1']);
  });

  test('passes operator commands to a node, whose trace and dump have no session ID', async () => {
    expect((await operator('cluster', 'modify', 'two', 'TRSTART')).text).toContain('ASM0011 TWO');
    const { id } = await two.open();
    await eventually(() => expect(two.log).toContain('putDialog'));
    await operator('cluster', 'modify', 'two', 'SNAP');
    await operator('cluster', 'modify', 'two', 'TRSTOP');
    const dump = readFileSync(join(two.folder, 'SYSUDUMP.TWO.json'), 'utf8');
    expect(dump).toContain('HELLO');
    expect(dump + two.log).not.toContain(id);
    expect((await operator('cluster', 'modify', 'three', 'TERM')).text).toContain('The nodes are: ONE, TWO');
    await expect(node(redis, ['--node', 'ONE'])).rejects.toThrow('A node of the name ONE is running');
  });

  test('an administrator on one node flushes a session that loops on the other', async () => {
    const terminal = await two.open({ parameters: 'STACK=SPIN', terminal: 'SPINNER' });
    const looping = send(two, terminal);
    await eventually(async () => expect((await two.request('GET', '/metrics')).text).toMatch(/threads_running.* 1/));
    const { handles } = (await one.request('GET', '/systp/data?filter=SPINNER')).tables[0];
    expect((await one.request('POST', '/systp/flush', { handle: handles[0] })).status).toBe(200);
    expect(await looping).toContain('NT02 The session was cancelled by administrator ADMIN');
  });

  test('after STOW every node has the new object, while running sessions keep the old', async () => {
    const old = await one.open();
    await stow('UNSEEN', '--parm', 'BPPROP=OFF');
    await stow('UNSEEN', '--asm', 'NAT4,OTHER');
    for (const server of [one, two]) expect((await server.open()).text).toContain('FIRST');
    await stow('SECOND');
    await Promise.all([one, two].map((server) => shows(server, 'SECOND')));
    expect(await send(two, old)).toMatch(/FIRST +2/);
    expect(await send(one, old)).toMatch(/FIRST +3/);
  });

  test('a node that has missed the message catches up, and a later deployment wins', async () => {
    two.process.kill('SIGSTOP');
    await redis.call('CLIENT', 'KILL', 'TYPE', 'pubsub');
    await stow('THIRD', '--parm', 'BPPROP=GPLEX', '--asm', 'NAT4,OTHER');
    two.process.kill('SIGCONT');
    await shows(two, 'THIRD');
    const { folder } = await command('DELETE HELLO');
    expect(existsSync(join(folder, 'HELLO.NSP'))).toBe(false);
    await shows(two, 'NAT0082');
    for (const { folder } of [one, two]) {
      writeFileSync(join(folder, 'HELLO.NSP'), greeting('DEPLOYED'));
      utimesSync(join(folder, 'HELLO.NSP'), new Date(), new Date());
    }
    await Promise.all([one, two].map((server) => shows(server, 'DEPLOYED')));
  });

  test('a full pool refuses a new session and keeps the others, and its shape is the first node’s', async () => {
    const small = await node(redis, ['--asm', 'TINY,NATXCF,CFSIP,2,256'], ',SUBSID=TINY');
    const late = await node(redis, ['--asm', 'TINY,NATXCF,CFSIP,9,512'], ',SUBSID=TINY');
    expect(late.log).toMatch(/ASM0009[\s\S]*2 slots of 256 bytes/);
    const terminals = [await small.open(), await late.open()];
    expect((await late.open()).reply).toMatchObject({ status: 503, error: { code: 'NS40' } });
    for (const terminal of terminals) expect(await send(late, terminal)).toMatch(/FIRST +2/);
    expect(await send(one, terminals[0])).toContain('no session with this ID');
    await small.request('DELETE', `/sessions/${terminals[0].id}`);
    expect((await late.open()).text).toContain('FIRST');
    await expect(node(redis, ['--asm', 'TINY,NATXCF,CFSIP'])).rejects.toThrow(/NI04.*SUBSID differs/);
    await Promise.all([small.stop(), late.stop()]);
  });

  test('so does a Redis whose memory is nearly full', async () => {
    const terminal = await one.open();
    await redis.call('SETRANGE', 'ballast', 20_000_000, 'x');
    const used = Number(/used_memory:(\d+)/.exec(await redis.call('INFO', 'memory'))[1]);
    await redis.call('CONFIG', 'SET', 'maxmemory', Math.round(used * 1.1));
    expect((await two.open()).reply.error.code).toBe('NS06');
    expect(await send(two, terminal)).toMatch(/ 2/);
    await redis.call('CONFIG', 'SET', 'maxmemory', 0);
  });

  test('a session that a later release has stored is refused, and left as it is', async () => {
    const terminal = await one.open();
    const script = "redis.call('HSET', KEYS[1], 'record', ARGV[1] .. redis.call('HGET', KEYS[1], 'record'):sub(2))";
    const setVersion = (byte) => redis.call('EVAL', script, 1, `natrix:NAT4:sip:NATASM:dialog:${terminal.id}`, byte);
    await setVersion('\x02');
    expect(await send(two, terminal)).toMatch(/NS33 .* a later release/);
    await setVersion('\x01');
    expect(await send(two, terminal)).toMatch(/ 2/);
  });

  test('a session whose record is damaged ends alone', async () => {
    const [damaged, other] = [await one.open(), await one.open()];
    await redis.call('HSET', `natrix:NAT4:sip:NATASM:dialog:${damaged.id}`, 'record', '\x01\x7f');
    expect(await send(two, damaged)).toMatch(/NS23 .* damaged/);
    expect(await redis.call('HEXISTS', 'natrix:NAT4:sip:NATASM:slots', damaged.id)).toBe(0);
    expect(await send(two, other)).toMatch(/ 2/);
  });

  test('a Redis that stops answering counts as down, and sessions go on when it answers', async () => {
    const terminal = await one.open();
    redis.process.kill('SIGSTOP');
    const answer = await send(one, terminal).finally(() => redis.process.kill('SIGCONT'));
    expect(answer).toContain('NS39');
    await eventually(async () => expect(await send(two, terminal)).toMatch(/ 2/));
    await eventually(async () => expect(await send(one, terminal)).toMatch(/ 3/));
    expect(one.log).toMatch(/NAT7302 .* has not answered for 10 seconds/);
  });

  needs('s3270')('a 3270', () => {
    test('finds its session at another node when its own has died', async () => {
      expect(await (await connect3270(two.tn3270, { name: 'DESK7' })).press()).toMatch(/DEPLOYED +2/);
      await two.stop('SIGKILL');
      await two.start();
      expect(await (await connect3270(one.tn3270, { name: 'DESK7' })).press()).toMatch(/DEPLOYED +3/);
    });
  });

  test('a drained node leaves its sessions to the others, and the last one waits for them', async () => {
    const terminal = await one.open();
    expect((await operator('cluster', 'drain', 'ONE')).status).toBe(0);
    expect(await one.exit).toBe(0);
    await operator('cluster', 'modify', 'TWO', 'DRAIN');
    await eventually(async () => expect((await two.open()).reply.status).toBe(503));
    expect(await send(two, terminal)).toMatch(/ 2/);
    await one.start();
    expect(await two.exit).toBe(0);
    expect(await send(one, terminal)).toMatch(/ 3/);
  });
});

needs('redis-server', 'openssl')('a Redis with a password and TLS', () => {
  test('serves nodes, and no message has the password', async () => {
    const folder = folderWith();
    const [key, certificate] = ['key.pem', 'certificate.pem'].map((name) => join(folder, name));
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
    execFileSync('openssl', [...request.split(' '), '-keyout', key, '-out', certificate], { stdio: 'ignore' });
    const port = await freePort();
    const tls = [
      '--tls-port',
      port,
      '--tls-cert-file',
      certificate,
      '--tls-key-file',
      key,
      '--tls-ca-cert-file',
      certificate,
    ];
    await startRedis(...tls, '--requirepass', 'open/sesame');
    const url = (password, query = `?ca=${certificate}&cert=${certificate}&key=${key}`) =>
      `rediss://:${password}@127.0.0.1:${port}/2${query}`;
    const server = await node({ url: url('open%2Fsesame') });
    expect(await (await server.open()).press()).toMatch(/FIRST +2/);
    const worker = await printing(background(folder, 'worker', '--redis', url('open%2Fsesame')), /takes the jobs/);
    writeFileSync(join(folder, 'JOB.jcl'), '//NOTHING JOB\n//ONLY EXEC PGM=IEFBR14\n');
    expect(
      (await run(['submit', '--wait', join(folder, 'JOB.jcl')], '', { NATRIX_REDIS: url('open%2Fsesame') })).status,
    ).toBe(0);
    const refusals = [url('sesame'), url('open%2Fsesame', ''), url('open/sesame')];
    const texts = await Promise.all(refusals.map((wrong) => node({ url: wrong }).catch(({ message }) => message)));
    expect(texts).toEqual(
      [/NI04.*WRONGPASS/, /NI04.*self.signed/, /percent-encoding/].map((text) => expect.stringMatching(text)),
    );
    expect([server.log, worker.text, ...texts].join()).not.toContain('sesame');
  });
});

needs('redis-server')('an upgrade of Natrix', () => {
  /** A copy of the product that differs in its build's ID. */
  function otherRelease(build) {
    const [root, copy] = [join(cli, '../..'), folderWith()];
    for (const name of ['node_modules', 'package.json', 'libraries', 'assets'])
      symlinkSync(join(root, name), join(copy, name));
    cpSync(join(root, 'dist'), join(copy, 'dist'), { recursive: true, filter: (path) => !path.endsWith('.bytecode') });
    for (const name of readdirSync(join(copy, 'dist')).filter((each) => each.endsWith('.js'))) {
      const path = join(copy, 'dist', name);
      writeFileSync(path, readFileSync(path, 'utf8').replaceAll(build, 'f'.repeat(16)));
    }
    return join(copy, 'dist/natrix.cjs');
  }

  test('leaves the sessions of the old release to its last node, which stops after them', async () => {
    const redis = await startRedis();
    const old = await node(redis);
    const terminal = await old.open();
    const { build } = JSON.parse(await redis.call('GET', 'natrix:NAT4:node:NODE1'));
    const words = [otherRelease(build), 'serve', '--redis', redis.url, '--lib', '.', '--http', '0'];
    const [url] = /http\S+/.exec((await printing(started(process.execPath, words, old.folder), /http\S+\n/)).output);
    await old.request('POST', '/asm', { command: 'DRAIN' });
    const refusal = await fetch(`${url}/sessions/${terminal.id}`, { method: 'POST', body: '{}' });
    expect([refusal.status, await refusal.text()]).toEqual([503, expect.stringMatching(/NS33.*runs on NODE1/)]);
    expect(await send(old, terminal)).toMatch(/FIRST +2/);
    await old.request('DELETE', `/sessions/${terminal.id}`);
    expect(await old.exit).toBe(0);
  });
});

needs('redis-server')('the example', () => {
  test('starts two nodes that share their sessions', async () => {
    const example = started(process.execPath, [join(cli, '../../examples/cluster/start.mjs')], folderWith());
    try {
      const [one, two] = (await printing(example, /NATRIX_REDIS/)).output.match(/http\S+/g);
      const post = async (url, body) => (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json();
      const { id } = await post(`${one}/sessions`, {});
      for (const [url, step] of [
        [two, 1],
        [one, 1],
        [one, 2],
      ])
        expect((await post(`${url}/sessions/${id}`, { step })).screen.lines.join()).toMatch(
          RegExp(`taken +${step} and stored +${step}`),
        );
    } finally {
      example.kill();
      expect(await example.exit).toBe(0);
    }
  });
});
