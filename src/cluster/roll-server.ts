/** The Roll Server: dialogs in Redis, where any node claims one for a step. `roll-scripts.ts` has the layout. */

import { setTimeout } from 'node:timers/promises';
import { buildId } from '../build.js';
import { Abend, textOf } from '../messages/abends.js';
import { NatrixError } from '../messages/errors.js';
import {
  type DialogRecord,
  type DialogStore,
  type DialogSummary,
  type FacilityUse,
  type Kept,
  LostEntry,
  type Reply,
  type SessionRecord,
} from '../online/store.js';
import type { Backend } from '../records/storage.js';
import type { TerminalInput } from '../screens/model.js';
import type { RedisArchive } from './archive.js';
import { type Connection, memoryOf } from './connection.js';
import { bytesOf, recordIn } from './dialog-record.js';
import { poolFailed, readFailed, writeFailed } from './failures.js';
import type { Entry, ImageCache } from './image-cache.js';
import { Journal } from './journal.js';
import type { Pool } from './manager-parameters.js';
import type { Nodes } from './nodes.js';
import { ADD, BUSY, NO_DIALOG, PUT, REMOVE, RENEW, TAKE } from './roll-scripts.js';
import type { Script } from './script.js';
import { type Slot, type Slots, slotOf } from './slots.js';

const NO_IMAGE = Buffer.alloc(0);
const LAST_REPLY_SECONDS = 300;
const MAX_WAIT_MILLISECONDS = 60_000;
/** The share of Redis's memory past which no session starts. The rest is for those that there are. */
const ADMISSION_SHARE = 0.85;

export interface RollOptions {
  readonly nodes: Nodes;
  readonly slots: Slots;
  readonly pool: Pool;
  readonly maxSessions: number;
  readonly leaseMilliseconds: number;
  readonly cache: ImageCache;
  readonly archive: RedisArchive;
  readonly records: () => Promise<Backend>;
}

interface Claim {
  readonly journal: Journal;
  readonly archiveFailures: number;
  /** Whether it has followed one that was never ended. */
  readonly isTakeover: boolean;
}

type Taken = number | [found: Buffer, record?: Buffer, image?: Buffer];

export class RollServer implements DialogStore {
  readonly isShared = true;
  readonly counts = { reads: 0, writes: 0, takeovers: 0, repeats: 0, fenced: 0 };
  readonly #connection: Connection;
  readonly #prefix: string;
  readonly #claims = new Map<string, Claim>();
  readonly #scripts: Record<'add' | 'put' | 'remove' | 'renew', Script<number>> & { take: Script<Taken> };
  #claimCount = 0;

  constructor(readonly options: RollOptions) {
    const { connection } = options.nodes;
    this.#connection = connection;
    this.#prefix = connection.key('sip', options.slots.structure);
    this.#scripts = {
      add: connection.script('addDialog', ADD),
      take: connection.script('takeDialog', TAKE),
      put: connection.script('putDialog', PUT),
      remove: connection.script('removeDialog', REMOVE),
      renew: connection.script('renewClaim', RENEW),
    };
  }

  /** The steps that this node is at. */
  get running(): number {
    return this.#claims.size;
  }

  journalOf(id: string): Journal | undefined {
    return this.#claims.get(id)?.journal;
  }

  #key(kind: 'dialog' | 'last', id: string): string {
    return `${this.#prefix}:${kind}:${id}`;
  }

  #keys(id: string): string[] {
    return [this.#key('dialog', id), this.options.slots.key, this.options.slots.namesKey];
  }

  #newClaim(): string {
    return `${this.options.nodes.instance}.${(++this.#claimCount).toString(36)}`;
  }

  #begin(origin: Journal['origin'], isTakeover: boolean): Journal {
    const journal = new Journal(origin);
    this.#claims.set(origin.id, { journal, isTakeover, archiveFailures: this.options.archive.failures });
    return journal;
  }

  /** The slot, and its entry among the names. */
  #slot(record: DialogRecord): [slot: string, name: string] {
    const slot = slotOf(record, this.options.nodes.instance);
    const [bytes, { slotSize }] = [Buffer.byteLength(slot), this.options.pool];
    if (bytes > slotSize) throw new LostEntry(new Abend('NS45', `it takes ${bytes} bytes, and a slot has ${slotSize}`));
    return [slot, `${record.terminal.name} ${record.id}`];
  }

  async add(record: DialogRecord): Promise<void> {
    const { pool, maxSessions, leaseMilliseconds } = this.options;
    const { id, step } = record;
    const { used, limit } = await memoryOf(this.#connection).catch(poolFailed);
    if (limit > 0 && used > limit * ADMISSION_SHARE) throw new Abend('NS06');
    const most = Math.min(pool.slots || maxSessions, maxSessions);
    const claim = this.#newClaim();
    const values = [id, claim, leaseMilliseconds, most, ...this.#slot(record), Buffer.from(bytesOf(record), 'latin1')];
    if (!(await this.#scripts.add(this.#keys(id), ...values).catch(poolFailed)))
      throw most === pool.slots ? new Abend('NS40', `all ${most} are in use`) : new Abend('NS09', most);
    this.#begin({ id, step, claim, stamp: `${claim}+`, head: '', input: undefined }, false);
  }

  async #claim(
    id: string,
    claim: string,
  ): Promise<(Entry & { head: string; isTakeover: boolean; facility: string }) | undefined> {
    const { cache, nodes, leaseMilliseconds } = this.options;
    const deadline = Date.now() + MAX_WAIT_MILLISECONDS;
    for (let pause = 2; Date.now() < deadline; pause = Math.min(pause * 2, 100)) {
      const values = [id, claim, leaseMilliseconds, cache.stampOf(id), nodes.instance] as const;
      const taken = await this.#scripts.take([this.#key('dialog', id)], ...values).catch(readFailed);
      if (taken === NO_DIALOG) return void cache.remove(id);
      if (taken === BUSY) await setTimeout(pause);
      if (typeof taken === 'number') continue;
      const [found, record, image] = taken;
      const [flag = '', stamp = '', head = ''] = found.toString().split('\n');
      const isTakeover = flag === '1';
      if (record && image) {
        this.counts.reads++;
        return { stamp, record: record.toString('latin1'), image, head, isTakeover, facility: 'REDIS' };
      }
      const cached = cache.get(id, stamp);
      if (cached) return { stamp, record: cached.record, image: cached.image, head, isTakeover, facility: 'POOL' };
    }
    throw new Abend('NS33', 'another node is still working on it');
  }

  /** An image suits only its own build. Its session ends once no node has that. */
  async #checkRelease(session: SessionRecord): Promise<void> {
    const nodes = await this.options.nodes.list().catch(readFailed);
    const names = nodes
      .filter(({ kind, build }) => kind === 'server' && build === session.build)
      .map(({ name }) => name);
    if (names.length > 0) throw new Abend('NS33', `it belongs to the release that runs on ${names.join(', ')}`);
  }

  async take(id: string, input?: TerminalInput): Promise<Kept | undefined> {
    const claim = this.#newClaim();
    const found = await this.#claim(id, claim);
    if (!found) return undefined;
    const { stamp, head, image, facility, isTakeover } = found;
    const record = recordIn(found.record);
    const step = record instanceof Error ? 0 : record.step;
    const journal = this.#begin({ id, step, stamp, claim, head, input }, isTakeover);
    try {
      if (record instanceof Error) throw record;
      if (record.session && record.session.build !== buildId) await this.#checkRelease(record.session);
      if (isTakeover) await journal.recover(await this.options.records());
    } catch (error) {
      if (error instanceof LostEntry) throw error;
      await this.release(id);
      throw error instanceof Abend ? error : new Abend('NS33', textOf(error).replace(/\.$/, ''));
    }
    this.counts.takeovers += Number(isTakeover);
    this.counts.repeats += journal.unfinished ? 1 : 0;
    return { record, image: image.length > 0 ? image : undefined, facility, unfinished: journal.unfinished };
  }

  /** Ends the claim by a script that returns 0 if it has been lost. After a failure the next taker looks into the journal. */
  async #settle(id: string, write: (journal: Journal) => Promise<number>): Promise<Journal> {
    const claim = this.#claims.get(id);
    const overtaken = (): Abend =>
      new Abend('NS32', 'another attempt at the step has overtaken this one. Send it again');
    if (!claim) throw overtaken();
    const { journal } = claim;
    try {
      if (claim.archiveFailures !== this.options.archive.failures) throw new Abend('NS39');
      if (!journal.isOvertaken && (await write(journal).catch(writeFailed))) return journal;
      this.counts.fenced++;
      throw overtaken();
    } catch (error) {
      await journal.abandon(this.options.records).catch(() => {});
      await this.#scripts.renew(this.#keys(id), id, journal.origin.claim, 0).catch(() => {});
      throw error;
    } finally {
      this.#claims.delete(id);
    }
  }

  async put({ record, image = NO_IMAGE }: Kept): Promise<void> {
    const { id } = record;
    const { archive, cache } = this.options;
    if (this.journalOf(id)?.hasStrayed)
      throw new LostEntry(new Abend('NS33', 'its last step has taken effect, but that screen cannot be made again'));
    const [text, slot] = [bytesOf(record), this.#slot(record)];
    await this.#settle(id, ({ origin: { claim }, head }) => {
      const put = (): Promise<number> => {
        const stored = this.#scripts.put(this.#keys(id), id, claim, head, ...slot, Buffer.from(text, 'latin1'), image);
        // The cache need not wait for Redis: it gives out nothing under a stamp that Redis lacks.
        cache.put(id, { stamp: claim, record: text, image });
        return stored;
      };
      return archive.flush()?.then(put) ?? put();
    });
    this.counts.writes++;
  }

  async remove(id: string, last?: Reply): Promise<void> {
    const abend = last?.abend && { code: last.abend.code, message: last.abend.message };
    const values = [last ? JSON.stringify({ ...last, abend }) : '', LAST_REPLY_SECONDS] as const;
    const keys = [...this.#keys(id), this.#key('last', id)];
    const journal = await this.#settle(id, ({ origin }) => this.#scripts.remove(keys, id, origin.claim, ...values));
    this.options.cache.remove(id);
    // A journal that stays behind only takes room.
    await journal.erase(this.options.records).catch(() => {});
  }

  async release(id: string): Promise<void> {
    const claim = this.#claims.get(id);
    this.#claims.delete(id);
    // A claim that cannot be ended runs out.
    if (claim)
      await this.#scripts
        .renew(this.#keys(id), id, claim.journal.origin.claim, ...(claim.isTakeover ? [0] : []))
        .catch(() => {});
  }

  /** Keeps the claims of the steps that take long. */
  async renew(): Promise<void> {
    const renewals = [...this.#claims].map(([id, { journal }]) =>
      this.#scripts.renew(this.#keys(id), id, journal.origin.claim, this.options.leaseMilliseconds),
    );
    await Promise.all(renewals);
  }

  async interrupt(id: string, { code, message }: Abend): Promise<void> {
    const { nodes } = this.options;
    const claim = await this.#connection.redis.hget(this.#key('dialog', id), 'claim').catch(readFailed);
    if (!claim || claim.startsWith(nodes.instance)) return;
    const holder = (await nodes.list().catch(readFailed)).find(({ instance }) => claim.startsWith(instance));
    // The claim of a node that does not answer runs out.
    if (holder) await nodes.ask(holder.name, { abort: id, code, message }).catch(() => {});
  }

  async lastReply(id: string): Promise<Reply | undefined> {
    const text = await this.#connection.redis.get(this.#key('last', id)).catch(readFailed);
    const last = text ? JSON.parse(text) : undefined;
    return last && { ...last, abend: last.abend && new NatrixError(last.abend.code, last.abend.message) };
  }

  count(): Promise<number> {
    return this.options.slots.count().catch(poolFailed);
  }

  async summary(id: string): Promise<DialogSummary | undefined> {
    return (await this.options.slots.read([id]).catch(poolFailed))[0];
  }

  /** A 3270 whose node has died may come back at another. */
  async #withDetached(found: Promise<Slot[]>): Promise<DialogSummary[]> {
    const slots = await found;
    const connected = slots.filter(({ terminal }) => terminal.face === 'tn3270');
    const nodes = connected.length > 0 ? await this.options.nodes.list() : [];
    const living = new Set([this.options.nodes, ...nodes].map(({ instance }) => instance));
    for (const slot of connected) slot.isDetached ||= !living.has(slot.instance);
    return slots;
  }

  list(): Promise<DialogSummary[]> {
    return this.#withDetached(this.options.slots.all()).catch(poolFailed);
  }

  named(terminal: string): Promise<DialogSummary[]> {
    return this.#withDetached(this.options.slots.named(terminal)).catch(poolFailed);
  }

  async facilities(): Promise<FacilityUse[]> {
    const { used, limit } = await memoryOf(this.#connection).catch(readFailed);
    const { reads, writes } = this.counts;
    const shared = {
      name: 'REDIS',
      kind: 'server',
      entries: await this.count(),
      bytes: used,
      capacity: limit,
      reads,
      writes,
    };
    return [...this.options.cache.usage(), shared];
  }

  /** Every dialog is in Redis already. */
  async close(): Promise<void> {}
}
