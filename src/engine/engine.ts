/** One stay of a session on an engine: from its start or roll-in to its end or roll-out. */

import type { Measurements } from '../events/measurements.js';
import { type Message, message } from '../messages/catalogue.js';
import { type Failure, SetupError } from '../messages/errors.js';
import type { Screen } from '../screens/model.js';
import type { RemoteServices, SessionStatus } from '../services/services.js';
import { Screens } from '../thread/index.js';
import { backEndName, terminationData } from './calls/back-end.js';
import { startClock } from './clock.js';
import { endSession } from './commands/termination.js';
import { Dispatcher, isPassing, type Resumption } from './dispatcher.js';
import { noteEvent, startCollector } from './events/collector.js';
import { Measuring } from './events/measuring.js';
import { noteTermination } from './events/notes.js';
import { failureOf } from './failure.js';
import { finishDatasets } from './requests/datasets.js';
import { startEnvironment } from './requests/environment.js';
import { rollIn, rollOut } from './roll.js';
import { RunningSession } from './session.js';
import type { SessionStart } from './start.js';

export type { Resumption };

export interface SessionEnd {
  readonly returnCode: number;
  /** The error that ended it. A session that takes commands goes on after errors, and has the last. */
  readonly failure: Failure | undefined;
  readonly status: SessionStatus;
  /** Present if it has not ended, but waits for its terminal. */
  readonly paused?: { readonly image: Uint8Array; readonly screen: Screen; readonly isPassing: boolean };
  /** Its image, if it has not ended but was urged out of its thread. It goes on with the input `goOn`. */
  readonly displaced?: Uint8Array;
  /** What TERMINATE gave for the back-end program. */
  readonly data?: string | undefined;
  /** The back-end program, as PROGRAM stands at the end. */
  readonly backEnd?: string | undefined;
  /** Under MEASURE: what it has measured since it came into its thread. */
  readonly measurements?: Measurements | undefined;
  /** Why it could not be rolled in. An error would lose its class on the way from the worker. */
  readonly refusal?: Message;
}

function connect({ thread, page, start: { terminal, asynchronous } }: RunningSession): void {
  const origin = terminal ?? asynchronous;
  if (!origin) return;
  const texts = {
    key: 'ENTR',
    keyName: ' '.repeat(10),
    device: terminal ? 'COLOR' : 'ASYNC',
    terminal: origin.name,
    transaction: origin.transaction,
    monitor: origin.monitor,
  };
  thread.set(Screens.rows, terminal?.rows ?? 0);
  thread.set(Screens.columns, terminal?.columns ?? 0);
  for (const [name, text] of Object.entries(texts))
    thread.bytes.set(
      page.encode(name.startsWith('key') ? text : text.padEnd(8).slice(0, 8)),
      Screens[name as keyof typeof texts],
    );
}

async function begin(session: RunningSession): Promise<void> {
  startClock(session);
  startEnvironment(session);
  connect(session);
  if (session.profile.RDCSIZE) await startCollector(session);
  await noteEvent(session, 'SI');
  if (session.start.program && !session.start.takesCalls) session.push(session.load(session.start.program));
}

async function leave(session: RunningSession, earlier: Failure | undefined): Promise<SessionEnd> {
  const { screen, status } = session;
  const measurements = session.attachments.has(Measuring) ? session.attachment(Measuring).results() : undefined;
  if (!session.isOver) {
    if (!screen) return { returnCode: 0, failure: undefined, status, measurements, displaced: rollOut(session) };
    await finishDatasets(session);
    const paused = { image: rollOut(session), screen, isPassing: isPassing(session) };
    return { returnCode: 0, failure: undefined, status, measurements, paused };
  }
  const exitFailure = await noteTermination(session, !!earlier).catch((thrown) => failureOf(session, thrown));
  const end = await endSession(session, earlier ?? exitFailure ?? undefined);
  return {
    ...end,
    measurements,
    status,
    data: session.page.decode(terminationData(session)) || undefined,
    backEnd: backEndName(session),
  };
}

export async function runSession(
  start: SessionStart,
  services: RemoteServices,
  resumption?: Resumption,
): Promise<SessionEnd> {
  const session = new RunningSession(start, services, resumption !== undefined);
  const dispatcher = new Dispatcher(session);
  try {
    try {
      if (resumption) await rollIn(session, resumption.image, session.thread);
      else await begin(session);
      if (start.profile.MEASURE !== 'OFF') session.attachment(Measuring);
    } catch (thrown) {
      if (resumption) {
        const refusal = thrown instanceof SetupError ? thrown.reason : message('engineFault', [String(thrown)]);
        return { returnCode: 0, failure: undefined, status: { library: '', program: '', databaseCalls: 0 }, refusal };
      }
      dispatcher.failure = failureOf(session, thrown);
      session.isOver = true;
    }
    if (start.takesCalls) await (await import('./regions/serve.js')).serveCalls(dispatcher, services.calls);
    else await dispatcher.run(resumption);
    return await leave(session, dispatcher.failure);
  } finally {
    for (const attachment of session.attachments.values()) attachment.detach();
    session.thread.release();
  }
}
