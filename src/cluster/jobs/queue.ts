/**
 * The jobs of a subsystem. BullMQ has a queue for each class, whose entries only name a job and an attempt at it.
 *
 *   job:ID           a hash: its `request` and its `progress` as JSON, its `state`, and the number of its `attempt`
 *   job:ID:log       a list of lines
 *   job:ID:output    its SYSOUT
 *   jobs             the set of the IDs
 */

import { Queue } from 'bullmq';
import type { Checkpoint } from '../../jobs/job-run.js';
import { SetupError } from '../../messages/errors.js';
import type { NodeRecord, Nodes } from '../nodes.js';
import type { Script } from '../script.js';
import type { Deck } from './decks.js';

/** How long a job is kept after its end. */
const KEPT_SECONDS = 14 * 86_400;

export interface Request extends Deck {
  readonly symbols: Readonly<Record<string, string>>;
  readonly user: string | undefined;
  readonly submittedAt: number;
}

export interface Progress {
  /** The step that this attempt starts at. */
  readonly restart?: string | undefined;
  readonly checkpoint?: Checkpoint | undefined;
  readonly stepCount?: number | undefined;
  readonly worker?: Pick<NodeRecord, 'name' | 'instance'> | undefined;
  readonly returnCode?: number | undefined;
}

/** `lost` is never stored: it is a job whose worker has neither a lease nor a connection. */
export type State = 'waiting' | 'running' | 'cancelling' | 'ended' | 'cancelled' | 'lost';

export interface Ticket {
  readonly id: string;
  readonly attempt: number;
}

export interface QueuedJob extends Ticket, Progress {
  readonly request: Request;
  readonly state: State;
}

/** Values: the attempt and the states that it must have, the seconds that it is kept or 0, then pairs for the hash. */
const CHANGE = `
local attempt, state = unpack(redis.call('HMGET', KEYS[1], 'attempt', 'state'))
if attempt ~= ARGV[1] or not ARGV[2]:find(state, 1, true) then return 0 end
redis.call('HSET', KEYS[1], unpack(ARGV, 4))
for _, key in ipairs(KEYS) do
  if ARGV[3] == '0' then redis.call('PERSIST', key) else redis.call('EXPIRE', key, ARGV[3]) end
end
return 1`;

export const underWay: readonly State[] = ['running', 'cancelling'];

export function lossOf({ id, worker, checkpoint }: QueuedJob): string {
  return new SetupError('workerLost', worker?.name ?? '', checkpoint?.steps.length ?? 0, id).message;
}

export class JobQueue {
  readonly prefix: string;
  readonly #change: Script<number>;

  constructor(readonly nodes: Nodes) {
    this.prefix = nodes.connection.key('class');
    this.#change = nodes.connection.script('changeJob', CHANGE);
  }

  keysOf(id: string): [job: string, log: string, output: string] {
    const key = this.nodes.connection.key('job', id);
    return [key, `${key}:log`, `${key}:output`];
  }

  /** Returns false if the job has moved on meanwhile. */
  async change(
    { id, attempt }: Ticket,
    from: readonly State[],
    to: { state?: State; attempt?: number; progress?: Progress },
  ): Promise<boolean> {
    const seconds = to.state === 'ended' || to.state === 'cancelled' ? KEPT_SECONDS : 0;
    const pairs = Object.entries(to).flatMap(([name, value]) => [
      name,
      typeof value === 'object' ? JSON.stringify(value) : value,
    ]);
    return (await this.#change(this.keysOf(id), attempt, from.join(), seconds, ...pairs)) === 1;
  }

  async #enqueue({ name, jobClass }: Deck, ticket: Ticket): Promise<void> {
    const queue = new Queue(jobClass, { connection: this.nodes.connection.redis, prefix: this.prefix });
    // The call that meets an error throws it too.
    queue.on('error', () => {});
    await queue.add(name, ticket, { removeOnComplete: true, removeOnFail: true }).finally(() => queue.close());
  }

  async submit(request: Request, restart: string | undefined): Promise<string> {
    const { connection } = this.nodes;
    const id = `JOB${String(await connection.redis.incr(connection.key('jobs', 'last'))).padStart(5, '0')}`;
    const fields = {
      request: JSON.stringify(request),
      progress: JSON.stringify({ restart }),
      state: 'waiting',
      attempt: 1,
    };
    await connection.redis.multi().hset(this.keysOf(id)[0], fields).sadd(connection.key('jobs'), id).exec();
    await this.#enqueue(request, { id, attempt: 1 });
    return id;
  }

  async #lives({ name, instance }: Progress['worker'] = { name: '', instance: '' }): Promise<boolean> {
    const node = (await this.nodes.list()).find((each) => each.name === name);
    return node ? node.instance === instance : this.nodes.isConnected(name);
  }

  async find(id: string): Promise<QueuedJob | undefined> {
    const { request, progress = '{}', state, attempt } = await this.nodes.connection.redis.hgetall(this.keysOf(id)[0]);
    if (!request) return undefined;
    const job: QueuedJob = {
      ...JSON.parse(progress),
      id,
      attempt: Number(attempt),
      request: JSON.parse(request),
      state,
    };
    if (!underWay.includes(job.state)) return job;
    if (await this.#lives(job.worker)) return job;
    // A worker that has ended the job and stopped just now is not lost.
    const isSame = (await this.nodes.connection.redis.hget(this.keysOf(id)[0], 'state')) === state;
    return isSame ? { ...job, state: 'lost' } : this.find(id);
  }

  /** `JOB00007` may be written `J7` or `7`. */
  async get(written: string): Promise<QueuedJob> {
    const number = /^(?:J|JOB)?(\d+)$/i.exec(written)?.[1];
    const job = number && (await this.find(`JOB${String(Number(number)).padStart(5, '0')}`));
    if (!job) throw new SetupError('queuedJobUnknown', written);
    return job;
  }

  async list(): Promise<QueuedJob[]> {
    const { connection } = this.nodes;
    const ids = await connection.redis.smembers(connection.key('jobs'));
    const jobs = await Promise.all(ids.map((id) => this.find(id)));
    const expired = ids.filter((_, index) => !jobs[index]);
    if (expired.length > 0) await connection.redis.srem(connection.key('jobs'), expired);
    return jobs.flatMap((job) => job ?? []).sort((left, right) => Number(left.id.slice(3)) - Number(right.id.slice(3)));
  }

  /** The new attempt shuts out a worker that has only seemed dead. */
  async restart(job: QueuedJob, step: string | undefined): Promise<void> {
    const { id, state, checkpoint, stepCount } = job;
    const isComplete =
      checkpoint && checkpoint.steps.length === stepCount && !checkpoint.steps.some(({ abend }) => abend);
    if (state === 'ended' && isComplete && !step)
      throw new SetupError('queuedJobState', id, 'complete', 'restarted without --step');
    const attempt = job.attempt + 1;
    const next = {
      state: 'waiting',
      attempt,
      progress: { restart: step ?? job.restart, checkpoint, stepCount },
    } as const;
    if (underWay.includes(state) || !(await this.change(job, state === 'lost' ? underWay : [state], next)))
      throw new SetupError('queuedJobState', id, 'running', 'restarted');
    await this.#enqueue(job.request, { id, attempt });
  }

  async cancel(job: QueuedJob): Promise<void> {
    const isDropped = await this.change(job, job.state === 'lost' ? underWay : ['waiting'], { state: 'cancelled' });
    if (!isDropped && !(await this.change(job, underWay, { state: 'cancelling' })))
      throw new SetupError('queuedJobState', job.id, 'over', 'cancelled');
  }

  async purge({ id, state }: QueuedJob): Promise<void> {
    if (state === 'waiting' || underWay.includes(state)) throw new SetupError('queuedJobState', id, state, 'purged');
    await this.nodes.connection.redis.del(this.keysOf(id));
  }

  log(id: string): Promise<string[]> {
    return this.nodes.connection.redis.lrange(this.keysOf(id)[1], 0, -1);
  }

  async output(id: string): Promise<Buffer> {
    return (await this.nodes.connection.redis.getBuffer(this.keysOf(id)[2])) ?? Buffer.alloc(0);
  }
}
