/** Moves a suspended session out of its thread, and into any other. */

import { addon } from '../native/addon.js';
import {
  BELOW_START,
  Database,
  FRAMES_START,
  Frame,
  HEAP_START,
  NonNatural,
  ObjectHeader,
  SESSION_START,
  Session,
} from '../thread/index.js';
import { Records } from './database/records.js';
import type { RunningSession } from './session.js';
import type { Thread } from './thread.js';

export function rollOut({ thread, attachments }: RunningSession): Uint8Array {
  for (const attachment of attachments.values()) attachment.save();
  const top = thread.get(Session.frame);
  const framesEnd = top ? top + Math.max(thread.get(top + Frame.size), Frame.SIZE) : FRAMES_START;
  const belowEnd = BELOW_START + thread.get(NonNatural.belowUsed);
  const bounds = [SESSION_START, framesEnd, BELOW_START, belowEnd, HEAP_START, thread.get(Session.heapTop)];
  return addon().rollOut(thread.bytes, bounds);
}

/** Makes `thread` the session's. The image names objects by hash, and this thread has its own table of routines. */
export async function rollIn(session: RunningSession, image: Uint8Array, thread: Thread): Promise<void> {
  thread.growTo(addon().imageExtent(image));
  addon().rollIn(image, thread.bytes);
  session.thread = thread;
  for (const block of session.blocks()) {
    const hash = session.hashOf(block);
    const object = await session.objectByHash(hash);
    thread.set(block + ObjectHeader.entry, thread.entryOf(object));
  }
  const { start, globals } = session;
  session.profile = Object.keys(globals).length > 0 ? { ...start.profile, ...globals } : start.profile;
  if (thread.get(Database.saved)) session.attachment(Records);
  for (const attachment of session.attachments.values()) attachment.restore();
}
