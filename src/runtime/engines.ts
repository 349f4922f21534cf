/** Where sessions run: on the workers of a pool, which stand for zIIP engines, or on the main thread itself. */

import type { MessagePort } from 'node:worker_threads';
import type { Piscina } from 'piscina';
import type { NumberedCall, NumberedReply } from '../engine/channel.js';
import type { Resumption, SessionEnd } from '../engine/engine.js';
import type { SessionStart } from '../engine/start.js';
import { receivedEnd, type SentEnd, sentStep } from '../engine/transit.js';
import type { SessionTask } from '../engine/worker.js';
import { message } from '../messages/catalogue.js';
import { SetupError } from '../messages/errors.js';
import { addon } from '../native/addon.js';
import { post, remoteServices, type Services, serve } from '../services/services.js';
import { startWorkers } from './workers.js';

export class Engines {
  #pool: Piscina | undefined;
  #connections = 0;
  readonly #connected = new Map<number, { services: Services; previous: Promise<void> }>();

  constructor(readonly count: number) {}

  /** Starts the workers. They take long enough that it pays to do so before compiling. */
  start(): Piscina {
    if (!this.#pool) {
      addon();
      const workers = startWorkers(this.count);
      workers.onLine((port) => this.#listen(port));
      this.#pool = workers.pool;
    }
    return this.#pool;
  }

  #listen(port: MessagePort): void {
    port.on('message', ([number, session, call]: NumberedCall) => {
      const connection = this.#connected.get(session);
      const refuse = (): void => port.postMessage([number, { refusal: message('sessionCancelled') }]);
      if (!connection) return refuse();
      connection.previous = connection.previous
        .then(async () => {
          const reply = await serve(connection.services, call);
          post(port, [number, reply] satisfies NumberedReply, 'result' in reply ? [reply.result] : []);
        })
        .catch((error) => port.postMessage([number, { refusal: message('engineFault', [String(error)]) }]));
    });
    // The pool keeps the process alive for as long as a task runs.
    port.unref();
  }

  /** Makes services reachable from the workers, under the number that it returns. */
  connect(services: Services): number {
    this.#connected.set(++this.#connections, { services, previous: Promise.resolve() });
    return this.#connections;
  }

  disconnect(number: number): void {
    this.#connected.delete(number);
  }

  /** Runs an export of `engine/worker.ts`. If the worker dies, only its own tasks fail. */
  task<Result>(name: string, content: unknown): Promise<Result> {
    return this.start()
      .run(content, { name })
      .catch((error) => {
        throw new SetupError('engineFault', error instanceof Error ? error.message : String(error));
      });
  }

  async run(start: SessionStart, services: Services, resumption?: Resumption): Promise<SessionEnd> {
    const end = start.profile.ZIIP
      ? await this.#runOnWorker(start, services, resumption)
      : await (await import('../engine/engine.js')).runSession(
          start,
          remoteServices((call) => serve(services, call)),
          resumption,
        );
    if (end.refusal) throw new SetupError(end.refusal);
    return end;
  }

  async #runOnWorker(start: SessionStart, services: Services, resumption?: Resumption): Promise<SessionEnd> {
    const number = this.connect(services);
    try {
      return resumption
        ? receivedEnd(await this.task<SentEnd>('step', sentStep(start, number, resumption)))
        : await this.task<SessionEnd>('default', { start, services: number } satisfies SessionTask);
    } finally {
      this.disconnect(number);
    }
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
  }
}
