/**
 * The nodes of a subsystem: which of them live, and how one is asked a question.
 *
 *   node:NAME    its `NodeRecord` as JSON. It expires unless the node renews it.
 *   nodes        the set of the names
 */

import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { setTimeout } from 'node:timers/promises';
import { buildId } from '../build.js';
import { textOf } from '../messages/abends.js';
import { NatrixError, SetupError } from '../messages/errors.js';
import type { Connection } from './connection.js';
import type { Script } from './script.js';

const ANSWER_MILLISECONDS = 5000;
const BEATS_PER_LEASE = 5;

export interface NodeState {
  readonly kind: 'server' | 'worker' | 'manager';
  readonly status: 'active' | 'draining';
  readonly structure: string;
  /** A server's addresses, or a worker's classes. */
  readonly offers: string;
  /** The steps or jobs that are running, and those that it has done. */
  readonly running: number;
  readonly done: number;
}

export interface NodeRecord extends NodeState {
  readonly name: string;
  /** Tells it from an earlier process of the same name. */
  readonly instance: string;
  readonly host: string;
  readonly build: string;
  readonly startedAt: number;
  readonly memoryBytes: number;
}

/** A table of SYSTP by its code, or the end of a dialog's running step. */
export type ServerQuestion =
  { readonly view: string } | { readonly abort: string; readonly code: string; readonly message: string };
export type Question = { readonly command: string } | ServerQuestion;
type Answer = { readonly result: unknown } | { readonly code: string; readonly error: string };

const BEAT = `
local earlier = redis.call('GET', KEYS[1])
if earlier and cjson.decode(earlier).instance ~= ARGV[2] then return 0 end
redis.call('SET', KEYS[1], ARGV[3], 'PX', ARGV[4])
redis.call('SADD', KEYS[2], ARGV[1])
return 1`;

export class Nodes {
  readonly instance: string = randomBytes(6).toString('hex');
  readonly #waiting = new Map<number, (answer: Answer) => void>();
  #questions = 0;
  #listening: Promise<void> | undefined;

  constructor(readonly connection: Connection) {}

  async list(): Promise<NodeRecord[]> {
    const { connection } = this;
    const names = await connection.redis.smembers(connection.key('nodes'));
    names.sort((left, right) => left.localeCompare(right, 'en', { numeric: true }));
    const texts =
      names.length > 0 ? await connection.redis.mget(names.map((name) => connection.key('node', name))) : [];
    const dead = names.filter((_, index) => !texts[index]);
    if (dead.length > 0) await connection.redis.srem(connection.key('nodes'), dead);
    return texts.flatMap((text) => (text ? [JSON.parse(text)] : []));
  }

  /** A process that is too busy for its heartbeat still has its line open. One that has died has not. */
  async isConnected(name: string): Promise<boolean> {
    const [, count] = await this.connection.redis.pubsub('NUMSUB', this.connection.channel(`questions:${name}`));
    return Number(count) > 0;
  }

  async ask<Result>(name: string, question: Question): Promise<Result> {
    const { connection, instance } = this;
    this.#listening ??= connection.listen(`answers:${instance}`, (text) => {
      const [number, answer] = JSON.parse(text);
      this.#waiting.get(number)?.(answer);
    });
    await this.#listening.catch((error) => {
      this.#listening = undefined;
      throw error;
    });
    const number = ++this.#questions;
    const answered = new Promise<Answer>((resolve) => this.#waiting.set(number, resolve));
    try {
      const text = JSON.stringify([instance, number, question]);
      const isHeard = (await connection.redis.publish(connection.channel(`questions:${name}`), text)) > 0;
      const answer =
        isHeard && (await Promise.race([answered, setTimeout(ANSWER_MILLISECONDS, false as const, { ref: false })]));
      if (!answer)
        throw new SetupError('nodeUnknown', name, (await this.list()).map((node) => node.name).join(', ') || 'none');
      if ('error' in answer) throw new NatrixError(answer.code, answer.error);
      return answer.result as Result;
    } finally {
      this.#waiting.delete(number);
    }
  }
}

/** This process, as a node. */
export class Presence {
  name = '';
  /** They run after each heartbeat that has reached Redis. */
  readonly chores: (() => Promise<void>)[] = [];
  readonly #beat: Script<number>;
  readonly #startedAt = Date.now();
  #timer: NodeJS.Timeout | undefined;

  constructor(
    readonly nodes: Nodes,
    /** After how long a silence others take it for dead. */
    readonly leaseMilliseconds: number,
    readonly state: () => NodeState,
  ) {
    this.#beat = nodes.connection.script('beat', BEAT);
  }

  /** Returns false if another process has the name. */
  async renew(name = this.name): Promise<boolean> {
    const { connection, instance } = this.nodes;
    const own = { name, instance, host: hostname(), build: buildId, startedAt: this.#startedAt };
    const record: NodeRecord = { ...own, ...this.state(), memoryBytes: process.memoryUsage.rss() };
    const keys = [connection.key('node', name), connection.key('nodes')];
    return (await this.#beat(keys, name, instance, JSON.stringify(record), this.leaseMilliseconds)) === 1;
  }

  /** A process that has been killed keeps its name until its lease is over. */
  async #claim(name: string): Promise<string> {
    const { connection } = this.nodes;
    const lease = await connection.redis.pttl(connection.key('node', name));
    for (const deadline = Date.now() + lease + 100; ; await setTimeout(100)) {
      const isLast = Date.now() > deadline;
      if (await this.renew(name)) return name;
      if (isLast) throw new SetupError('nodeNameTaken', name);
    }
  }

  /** Without a name it takes the first free one that starts with `stem`. */
  async join(name: string | undefined, stem: string): Promise<void> {
    if (name) this.name = await this.#claim(name);
    for (let number = 1; !this.name; number++)
      if (!(await this.nodes.isConnected(stem + number)) && (await this.renew(stem + number)))
        this.name = stem + number;
    const beat = async (): Promise<void> => {
      await this.renew();
      await Promise.all(this.chores.map((chore) => chore()));
    };
    // The connection reports a Redis that is down, and the next beat tries again.
    this.#timer = setInterval(() => beat().catch(() => {}), this.leaseMilliseconds / BEATS_PER_LEASE);
  }

  answerWith(answer: (question: Question) => Promise<unknown>): Promise<void> {
    const { connection } = this.nodes;
    const serve = async (text: string): Promise<void> => {
      const [asker, number, question] = JSON.parse(text);
      const reply: Answer = await answer(question).then(
        (result) => ({ result }),
        (error) => ({ code: error instanceof NatrixError ? error.code : '', error: textOf(error) }),
      );
      await connection.redis.publish(connection.channel(`answers:${asker}`), JSON.stringify([number, reply]));
    };
    return connection.listen(`questions:${this.name}`, (text) => void serve(text).catch(() => {}));
  }

  async leave(): Promise<void> {
    const { connection } = this.nodes;
    clearInterval(this.#timer);
    try {
      if (this.name && (await this.renew())) await connection.redis.del(connection.key('node', this.name));
    } catch {
      // The record expires.
    }
  }
}
