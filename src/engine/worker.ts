/** The tasks that a worker of the pool runs. */

import { servicesOf } from './channel.js';
import { runSession, type SessionEnd } from './engine.js';
import type { SessionStart } from './start.js';
import { Thread } from './thread.js';
import { receivedStep, type SentEnd, type SentStep, sentEnd } from './transit.js';

export interface SessionTask {
  readonly start: SessionStart;
  readonly services: number;
}

// The TCB is still compiling the first program.
Thread.take().release();

export default function session({ start, services }: SessionTask): Promise<SessionEnd> {
  return runSession(start, servicesOf(services));
}

export function step(sent: SentStep): Promise<SentEnd> {
  const [start, services, resumption] = receivedStep(sent);
  return runSession(start, servicesOf(services), resumption).then(sentEnd);
}
