/**
 * The session information pool: a slot for each dialog, with what SYSTP and the monitors need to know of it.
 *
 *   sip:STRUCTURE          its shape, as JSON
 *   sip:STRUCTURE:slots    a hash of the slots by dialog ID. A slot is its values, with a tab between two.
 *   sip:STRUCTURE:names    a sorted set of `TERMINAL ID`, for finding and browsing
 */

import type { DialogSummary, SessionRecord, TerminalRecord } from '../online/store.js';
import { RECORD_VERSION } from '../online/store.js';
import type { Connection } from './connection.js';

const sessionTexts = [
  'key',
  'build',
  'transaction',
  'user',
  'group',
  'thread',
  'library',
  'program',
  'facility',
] as const;
const sessionNumbers = [
  ...['startedAt', 'screens', 'databaseCalls', 'runMilliseconds'],
  ...['waitMilliseconds', 'rollIns', 'largestImage'],
] as readonly (keyof SessionRecord)[];
const SCAN_COUNT = 1000;

/** `instance` is the process that has stored it last. */
export type Slot = DialogSummary & { readonly instance: string };

function column(text: string): string {
  return `\t${text.includes('\t') ? text.replaceAll('\t', ' ') : text}`;
}

export function slotOf(dialog: DialogSummary, instance: string): string {
  const { step, openedAt, usedAt, isDetached, terminal, session, cancelledBy } = dialog;
  const { name, user, face, rows, columns } = terminal;
  let slot = `${step}\t${openedAt}\t${usedAt}\t${isDetached ? 1 : 0}\t${rows}\t${columns}`;
  for (const text of [name, user, face, cancelledBy?.[0] ?? '', cancelledBy?.[1] ?? '', instance]) slot += column(text);
  if (!session) return slot;
  for (const key of sessionTexts) slot += column(session[key]);
  for (const key of sessionNumbers) slot += `\t${Math.round(Number(session[key]))}`;
  return slot;
}

function summaryIn(id: string, slot: string): Slot {
  const values = slot.split('\t');
  const [step = 0, openedAt = 0, usedAt = 0, isDetached, rows = 0, columns = 0] = values.splice(0, 6).map(Number);
  const [name = '', user = '', face, administrator = '', place = '', instance = ''] = values.splice(0, 6);
  const session = Object.fromEntries([
    ...sessionTexts.map((key, index) => [key, values[index]]),
    ...sessionNumbers.map((key, index) => [key, Number(values[sessionTexts.length + index])]),
  ]);
  return {
    ...{ version: RECORD_VERSION, id, step, openedAt, usedAt, isDetached: isDetached === 1, instance },
    terminal: { name, user, face: face as TerminalRecord['face'], rows, columns },
    session: values.length > 0 ? session : undefined,
    cancelledBy: place ? [administrator, place] : undefined,
  };
}

export interface Browsing {
  /** The terminal to start at. */
  readonly from?: string | undefined;
  readonly isBackward?: boolean | undefined;
  readonly count: number;
}

export class Slots {
  readonly key: string;
  readonly namesKey: string;

  constructor(
    readonly connection: Connection,
    readonly structure: string,
  ) {
    this.key = connection.key('sip', structure, 'slots');
    this.namesKey = connection.key('sip', structure, 'names');
  }

  count(): Promise<number> {
    return this.connection.redis.hlen(this.key);
  }

  async read(ids: readonly string[]): Promise<Slot[]> {
    const slots = ids.length > 0 ? await this.connection.redis.hmget(this.key, ...ids) : [];
    return slots.flatMap((slot, index) => (slot ? [summaryIn(ids[index] ?? '', slot)] : []));
  }

  #indexed(entries: readonly string[]): Promise<Slot[]> {
    return this.read(entries.map((entry) => entry.slice(entry.lastIndexOf(' ') + 1)));
  }

  /** The oldest comes first. */
  async named(name: string): Promise<Slot[]> {
    const found = await this.#indexed(await this.connection.redis.zrangebylex(this.namesKey, `[${name} `, `(${name}!`));
    return found.sort((left, right) => left.openedAt - right.openedAt);
  }

  async browse({ from, isBackward, count }: Browsing): Promise<Slot[]> {
    const { redis } = this.connection;
    return this.#indexed(
      await (isBackward
        ? redis.zrevrangebylex(this.namesKey, from ? `(${from}!` : '+', '-', 'LIMIT', 0, count)
        : redis.zrangebylex(this.namesKey, from ? `[${from}` : '-', '+', 'LIMIT', 0, count)),
    );
  }

  /** It reads in pieces, so that the steps of all nodes go on meanwhile. */
  async all(): Promise<Slot[]> {
    const found = new Map<string, Slot>();
    let cursor = '0';
    do {
      const [next, pairs] = await this.connection.redis.hscan(this.key, cursor, 'COUNT', SCAN_COUNT);
      for (let index = 0; index < pairs.length; index += 2) {
        const id = pairs[index] ?? '';
        found.set(id, summaryIn(id, pairs[index + 1] ?? ''));
      }
      cursor = next;
    } while (cursor !== '0');
    return [...found.values()];
  }
}
