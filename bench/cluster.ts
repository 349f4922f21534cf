/** The measurements of `parts/cluster.ts`, which bundles this file so that it can reach inside the servers. */

import { join } from 'node:path';
import { Redis } from 'ioredis';
import { Piscina } from 'piscina';
import { withServices } from '../src/cli/joining.js';
import { parts } from '../src/cli/server-parts.js';
import { configurationOf } from '../src/online/configuration.js';
import { Server } from '../src/online/server.js';
import { median } from './process.js';

const TURNS = 9;
const STEPS = Number(process.env.STEPS ?? 1000);
/** A server runs for days, and V8 takes some thousand steps to optimise each thread's code. */
const WARM_UP = 12 * STEPS;
const STEPS_IN_A_ROW = 100;
const SESSIONS = STEPS;
const AT_ONCE = 32;
const ENTER = { key: 'ENTER', fields: {} };

type Cost = Record<'passed' | 'own' | 'redis', number>;
type Step = (index: number) => Promise<unknown>;

async function start(library: string, place: { redis: string } | { rollFolder: string }): Promise<Server> {
  const options = {
    libraries: [library],
    parameters: 'STACK=DIALOG',
    http: 0,
    threads: 8,
    engines: 1,
    cache: false,
  } as const;
  const flags = 'redis' in place ? place : {};
  return Server.start(configurationOf({ ...options, ...place }), await withServices(parts, flags), () => {});
}

async function open({ dialogs }: Server): Promise<string> {
  const { id } = await dialogs.open({ name: '', user: '', face: 'http', rows: 24, columns: 80 });
  await dialogs.answer(id, ENTER);
  return id;
}

async function answer({ dialogs }: Server, id = ''): Promise<void> {
  const { screen } = await dialogs.answer(id, ENTER);
  if (!screen.fields.some(({ text }) => text.includes('STATE'))) throw new Error('A session has been lost.');
}

async function roll({ store }: Server, id: string, pool?: Piscina): Promise<void> {
  const kept = await store.take(id);
  if (!kept?.image) throw new Error('An image has been lost.');
  if (pool) await pool.run(0);
  await store.put(kept);
}

async function sumOf(redis: Redis, pattern: RegExp): Promise<number> {
  return [...(await redis.info()).matchAll(pattern)].reduce((sum, [, value]) => sum + Number(value), 0);
}

/** In microseconds for each of `count`: the time that passes, and the processor time here and in Redis. */
async function costOf(redis: Redis, count: number, work: () => Promise<unknown>): Promise<Cost> {
  const inRedis = async (): Promise<number> => 1e6 * (await sumOf(redis, /^used_cpu_(?:sys|user):(\S+)/gm));
  const [before, usage, begun] = [await inRedis(), process.cpuUsage(), performance.now()];
  await work();
  const [passed, { user, system }] = [1000 * (performance.now() - begun), process.cpuUsage(usage)];
  return { passed: passed / count, own: (user + system) / count, redis: ((await inRedis()) - before) / count };
}

/** They take turns, so that a change in the machine's speed meets all. */
async function timesOf(redis: Redis, steps: readonly Step[]): Promise<[passed: number, processor: number][]> {
  const costs = steps.map((): Cost[] => []);
  const repeat = async (step: Step, count: number): Promise<void> => {
    for (let index = 0; index < count; index++) await step(index);
  };
  for (const step of steps) await repeat(step, WARM_UP);
  for (let done = 0; done < TURNS * STEPS; done += STEPS_IN_A_ROW)
    for (const [number, step] of steps.entries())
      costs[number]?.push(await costOf(redis, STEPS_IN_A_ROW, () => repeat(step, STEPS_IN_A_ROW)));
  return costs.map((each) => [
    median(each.map(({ passed }) => passed)),
    median(each.map((cost) => cost.own + cost.redis)),
  ]);
}

async function compareSteps(redis: Redis, [one, two]: [Server, Server], alone: Server, pool: Piscina): Promise<void> {
  const [id, own] = [await open(one), await open(alone)];
  const image = Buffer.from((await one.store.take(id))?.image ?? []);
  await one.store.release(id);
  await redis.set('bare', image);
  const either = (index: number): Server => (index % 2 ? one : two);
  const steps: Record<string, Step> = {
    [`bare GET and SET of the image, ${image.length} bytes`]: async () =>
      redis.set('bare', (await redis.getBuffer('bare')) ?? ''),
    'claim, read and store, on one node': () => roll(one, id),
    'claim, read and store, on two in turn': (index) => roll(either(index), id),
    'the same, with an empty piscina task in between': (index) => roll(either(index), id, pool),
    'a whole step, on two in turn (target: at most 3)': (index) => answer(either(index), id),
    'the program and its screen alone, without Redis': () => answer(alone, own),
  };
  const times = await timesOf(redis, Object.values(steps));
  console.log(`${''.padEnd(58)}${'time'.padStart(18)}${'processor time'.padStart(18)}`);
  for (const [index, name] of Object.keys(steps).entries()) {
    const cells = times[index]?.map(
      (time, kind) => `${time.toFixed(0)} µs ${(time / Number(times[0]?.[kind])).toFixed(2)}x`,
    );
    console.log(name.padEnd(58) + cells?.map((cell) => cell.padStart(18)).join(''));
  }
}

/** What the sizing plan needs: processor time for a step under load, and memory for a session. */
async function measureLoad(redis: Redis, name: string, servers: readonly Server[]): Promise<void> {
  const memory = (): Promise<number> => sumOf(redis, /^used_memory:(\d+)/gm);
  const nodeOf = (index: number): Server => servers[index % servers.length] as Server;
  const [ids, emptyBytes] = [[] as string[], await memory()];
  while (ids.length < SESSIONS) ids.push(await open(nodeOf(ids.length)));
  const kilobytes = ((await memory()) - emptyBytes) / SESSIONS / 1024;
  const cost = await costOf(redis, TURNS * SESSIONS, async () => {
    for (let turn = 0; turn < TURNS; turn++) {
      let next = 0;
      const client = async (): Promise<void> => {
        while (next < SESSIONS) await answer(nodeOf(next + turn + 1), ids[next++]);
      };
      await Promise.all(Array.from({ length: AT_ONCE }, client));
    }
  });
  const inRedis = `, ${cost.redis.toFixed(0)} µs in Redis; ${kilobytes.toFixed(1)} KB of Redis for a session`;
  console.log(`${name}: a step takes ${cost.own.toFixed(0)} µs of processor time${servers.length > 1 ? inRedis : ''}`);
}

export async function measure(url: string, library: string, rollFolder: string): Promise<void> {
  const redis = new Redis(url);
  const nodes: [Server, Server] = [await start(library, { redis: url }), await start(library, { redis: url })];
  const alone = await start(library, { rollFolder });
  const filename = join(library, '../empty-task.mjs');
  const pool = new Piscina({
    filename,
    minThreads: 1,
    maxThreads: 1,
    atomics: 'disabled',
    recordTiming: false,
    execArgv: [],
  });
  try {
    await compareSteps(redis, nodes, alone, pool);
    await measureLoad(redis, `${SESSIONS} sessions on two nodes in turn`, nodes);
    await measureLoad(redis, `${SESSIONS} sessions without Redis`, [alone]);
  } finally {
    redis.disconnect();
    await pool.destroy();
    for (const server of [...nodes, alone]) await server.stop();
  }
}
