/**
 * A dialog's record as the Roll Server stores it: its members as `codec/codecs.ts` writes them, after a byte with the
 * version. Nodes of two releases share records, so a new member, here or in a screen, needs a new version.
 */

import { decode, encode, flag, json, list, number, record, text, word } from '../codec/codecs.js';
import { Abend } from '../messages/abends.js';
import {
  type DialogRecord,
  LostEntry,
  RECORD_VERSION,
  type SessionRecord,
  type TerminalRecord,
} from '../online/store.js';
import { screenCodec } from '../screens/codecs.js';

const recordCodec = record<DialogRecord>({
  version: number,
  id: text,
  step: number,
  terminal: record<TerminalRecord>({ name: text, user: text, face: word(), rows: number, columns: number }),
  openedAt: number,
  usedAt: number,
  screen: screenCodec,
  session: record<SessionRecord>({
    key: text,
    build: text,
    transaction: text,
    parameters: text,
    user: text,
    group: text,
    stack: list(text),
    startedAt: number,
    thread: text,
    library: text,
    program: text,
    screens: number,
    databaseCalls: number,
    runMilliseconds: number,
    waitMilliseconds: number,
    rollIns: number,
    largestImage: number,
    facility: text,
  }),
  state: json(),
  cancelledBy: json(),
  isDetached: flag,
});

/** Returns Latin-1 characters. */
export function bytesOf(dialog: DialogRecord): string {
  return String.fromCharCode(RECORD_VERSION) + encode(recordCodec, dialog);
}

/** Returns the reason if it cannot be read. Only one that is damaged is lost. */
export function recordIn(bytes: string): DialogRecord | Abend | LostEntry {
  if (bytes.charCodeAt(0) > RECORD_VERSION) return new Abend('NS33', 'a later release of Natrix has stored it');
  try {
    return decode(recordCodec, bytes.slice(1));
  } catch {
    return new LostEntry(new Abend('NS23', 'its record in Redis is damaged'));
  }
}
