/** Has the TCB write a full cache while the engine fills the next. A fault shows at one of its next writes. */

import { copyChunk, Slots } from '../../services/slots.js';
import type { RunningSession } from '../session.js';

/** With fewer, the engine would wait whenever the TCB is slow to wake. */
const SLOTS = 4;

const outboxes = new WeakMap<RunningSession, { readonly slots: Slots; readonly writing: Promise<void>[] }>();

export async function writeBehind(
  session: RunningSession,
  stream: number,
  cached: Uint8Array,
  recordLength: number,
): Promise<void> {
  const outbox = outboxes.get(session) ?? { slots: new Slots(SLOTS), writing: [] };
  outboxes.set(session, outbox);
  const bytes = outbox.slots.take(cached.length);
  copyChunk(bytes, 0, cached);
  const writing = session.services.datasets.writeSlot(stream, bytes, recordLength);
  // Whoever awaits it gets the fault.
  writing.catch(() => {});
  if (outbox.writing.push(writing) === SLOTS) await outbox.writing.shift();
}

/** The session must not close a file, or leave its engine, before this. */
export async function awaitWrites(session: RunningSession): Promise<void> {
  const writing = outboxes.get(session)?.writing.splice(0);
  if (!writing) return;
  // The first fault must not end the wait for the others.
  await Promise.allSettled(writing);
  await Promise.all(writing);
}
