/**
 * A dialog's record as the Roll Server stores it: its members as `codec/codecs.ts` writes them, after a byte with the
 * version. Nodes of two releases share records, so a new member, here or in a screen, needs a new version.
 */

import { decode, encode, flag, json, list, number, record, text, word } from '../codec/codecs.js';
import { type DialogRecord, RECORD_VERSION, type SessionRecord, type TerminalRecord } from '../online/store.js';
import { screenCodec } from '../screens/codecs.js';

const VERSION = String.fromCharCode(RECORD_VERSION);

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
  return VERSION + encode(recordCodec, dialog);
}

/** Returns nothing if it has another version. */
export function recordIn(bytes: string): DialogRecord | undefined {
  return bytes.startsWith(VERSION) ? decode(recordCodec, bytes.slice(1)) : undefined;
}
