/** The line to Redis. No call waits for a Redis that is down, and no message shows its password. */

import { readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { textOf } from '../messages/abends.js';
import { reasonOf, SetupError } from '../messages/errors.js';
import { type Script, scriptOf } from './script.js';

/** Of all the keys of a subsystem. */
const FORMAT_VERSION = '1';
const MAX_SILENT_SECONDS = 10;
const tlsFiles = ['ca', 'cert', 'key'];

function tlsOf({ searchParams }: URL, host: string): RedisOptions['tls'] {
  const files = [...searchParams].map(([name, path]) => {
    try {
      return [name, readFileSync(path)];
    } catch (error) {
      throw new SetupError('badOption', '--redis', `a file for "${name}" that can be read (${reasonOf(error)})`);
    }
  });
  return { ...Object.fromEntries(files), servername: isIP(host) ? undefined : host };
}

type Options = Omit<RedisOptions, 'retryStrategy'> & { retryStrategy(attempt: number): number };

function optionsOf(location: string): Options {
  const wanted = 'redis://[[user]:password@]host[:port][/number], or rediss://… with ?ca=, cert= and key= files';
  const refusal = new SetupError('badOption', '--redis', `${wanted}. A password needs percent-encoding`);
  if (!URL.canParse(location)) throw refusal;
  const url = new URL(location);
  const isSecure = url.protocol === 'rediss:';
  const hasStray = [...url.searchParams.keys()].some((name) => !isSecure || !tlsFiles.includes(name));
  if (!/^rediss?:$/.test(url.protocol) || !url.hostname || !/^\/?\d*$/.test(url.pathname) || url.hash || hasStray)
    throw refusal;
  const decoded = (text: string): string | undefined => {
    try {
      return decodeURIComponent(text) || undefined;
    } catch {
      throw refusal;
    }
  };
  const host = url.hostname.replace(/^\[|\]$/g, '');
  return {
    host,
    port: Number(url.port || 6379),
    db: Number(url.pathname.slice(1)),
    username: decoded(url.username),
    password: decoded(url.password) ?? process.env.NATRIX_REDIS_PASSWORD,
    tls: isSecure ? tlsOf(url, host) : undefined,
    protocol: 2,
    retryStrategy: (attempt) => Math.min(attempt * 50, 500),
  };
}

/**
 * Breaks a line on which commands wait in vain, until the returned function is called. The option `socketTimeout` would
 * do the same with a timer for each command, which costs a step too much.
 */
function watchSilence(client: Redis): () => void {
  let [lastRead, silentSeconds] = [0, 0];
  const timer = setInterval(() => {
    const read = client.stream?.bytesRead ?? 0;
    silentSeconds = client.commandQueue.length > 0 && read === lastRead ? silentSeconds + 1 : 0;
    lastRead = read;
    if (silentSeconds < MAX_SILENT_SECONDS) return;
    silentSeconds = 0;
    client.stream.destroy(new Error(`it has not answered for ${MAX_SILENT_SECONDS} seconds`));
  }, 1000).unref();
  return () => clearInterval(timer);
}

export async function memoryOf({ redis }: Connection): Promise<{ used: number; limit: number; policy: string }> {
  const text = await redis.info('memory');
  const value = (name: string): string => new RegExp(`^${name}:(\\S*)`, 'm').exec(text)?.[1] ?? '';
  return { used: Number(value('used_memory')), limit: Number(value('maxmemory')), policy: value('maxmemory_policy') };
}

export class Connection {
  /** For BullMQ, which makes connections of its own. */
  readonly options: Options;
  readonly address: string;
  readonly redis: Redis;
  /** Takes the name of each script that runs, and its time. */
  trace: ((text: string) => void) | undefined;
  readonly #listeners = new Map<string, (message: string) => void>();
  readonly #watches: (() => void)[] = [];
  #subscriber: Redis | undefined;
  #failure = 'the connection has been closed';

  private constructor(
    location: string,
    readonly subsystem: string,
  ) {
    this.options = optionsOf(location);
    this.address = `${this.options.host}:${this.options.port}`;
    this.redis = this.#client();
  }

  /** `log` hears when Redis goes and comes back. */
  static async open(location: string, subsystem: string, log?: (line: string) => void): Promise<Connection> {
    const connection = new Connection(location, subsystem);
    try {
      await connection.#connect(connection.redis);
      await connection.#checkFormat();
    } catch (error) {
      connection.close();
      throw connection.refusal(error);
    }
    if (log) connection.#watch(log);
    return connection;
  }

  /** A command that was on its way when the line broke fails, and is never sent again behind its caller's back. */
  #client(): Redis {
    const client = new Redis({
      ...this.options,
      lazyConnect: true,
      enableOfflineQueue: false,
      autoResendUnfulfilledCommands: false,
      maxRetriesPerRequest: 0,
      // After a fail-over the old primary is a replica, and the name leads to the new one.
      reconnectOnError: ({ message }) => message.startsWith('READONLY'),
    }).on('error', (error: NodeJS.ErrnoException) => {
      this.#failure = textOf(error) || String(error.code);
    });
    this.#watches.push(watchSilence(client));
    return client;
  }

  async #connect(client: Redis): Promise<void> {
    await client.connect().catch(() => Promise.reject(new Error(this.#failure)));
    // A client that is refused its database goes on with the first.
    if (this.options.db) await client.select(this.options.db);
  }

  async #checkFormat(): Promise<void> {
    await this.redis.setnx(this.key('format'), FORMAT_VERSION);
    const version = await this.redis.get(this.key('format'));
    if (version !== FORMAT_VERSION)
      throw new Error(`it has format version ${version}, and this Natrix knows ${FORMAT_VERSION}`);
  }

  #watch(log: (line: string) => void): void {
    let isUp = true;
    this.redis.on('reconnecting', () => {
      if (isUp) log(new SetupError('redisLost', this.address, this.#failure).message);
      isUp = false;
    });
    this.redis.on('ready', () => {
      if (!isUp) log(new SetupError('redisBack', this.address).message);
      isUp = true;
      this.#checkFormat().catch((error) => log(this.refusal(error).message));
    });
  }

  refusal(error: unknown): SetupError {
    if (error instanceof SetupError) return error;
    const isDown = /enableOfflineQueue|maxRetriesPerRequest/.test(textOf(error));
    return new SetupError(
      'redisUnavailable',
      this.address,
      (isDown ? this.#failure : textOf(error)).replace(/\.$/, ''),
    );
  }

  key(...parts: string[]): string {
    return `natrix:${this.subsystem}:${parts.join(':')}`;
  }

  /** Channels, unlike keys, are the same in all of a server's databases. */
  channel(name: string): string {
    return this.key(String(this.options.db), name);
  }

  script<Result>(name: string, lua: string): Script<Result> {
    const script = scriptOf<Result>(this.redis, lua);
    return (keys, ...values) => {
      const result = script(keys, ...values);
      const { trace } = this;
      if (!trace) return result;
      const start = performance.now();
      return result.finally(() => trace(`${name} ${(performance.now() - start).toFixed(2)} ms`));
    };
  }

  async listen(name: string, listener: (message: string) => void): Promise<void> {
    if (!this.#subscriber) {
      this.#subscriber = this.#client().on('message', (channel, text) => this.#listeners.get(channel)?.(text));
      await this.#connect(this.#subscriber);
    }
    this.#listeners.set(this.channel(name), listener);
    await this.#subscriber.subscribe(this.channel(name));
  }

  close(): void {
    this.redis.disconnect();
    this.#subscriber?.disconnect();
    for (const stop of this.#watches) stop();
  }
}
