/** A session while an engine has it. All that must last lies in the thread: the members here are settings and caches. */

import { type CodePage, codePage } from '../codepage/code-page.js';
import type { Link } from '../compiler/compiled-object.js';
import { SetupError } from '../messages/errors.js';
import type { Profile } from '../profile/parameters.js';
import type { Screen } from '../screens/model.js';
import type { LoadedObject } from '../services/buffer-pool.js';
import type { RemoteServices, SessionStatus } from '../services/services.js';
import { inLanguage } from '../source/object.js';
import { Editing, Environment, FRAMES_START, Frame, ObjectHeader, Screens, Session } from '../thread/index.js';
import { storedValue, storeValue, takePassed } from './passing.js';
import { prepareThread } from './preparation.js';
import { type SessionStart, type Urgency, urgencies } from './start.js';
import { Thread } from './thread.js';

export type { SessionStart, Terminal } from './start.js';

/** A subject's state that is too intricate to work on in the thread. It goes there whenever the session is rolled out. */
export interface Attachment {
  save(): void;
  restore(): void;
  /** Gives up what the engine keeps open for it. */
  detach(): void;
  programEnded?(hasFailed: boolean): Promise<void>;
  terminalInput?(): Promise<void>;
  /** Before the blocks of all objects are freed. */
  unloading?(): void;
  /** At the session's end. */
  finish?(): Promise<void>;
}

/** Serves one kind of request. The values are the request's arguments. */
export type RequestHandler = (
  session: RunningSession,
  first: number,
  second: number,
  third: number,
  fourth: number,
) => Promise<void> | void;
export type RequestHandlers = Readonly<Record<number, RequestHandler>>;

/** An engine keeps the objects that it has seen, so that rolling a session in takes no switch. */
const knownObjects = new Map<string, LoadedObject>();
const MAX_KNOWN_OBJECTS = 4096;

export class RunningSession {
  thread = Thread.take();
  profile: Profile;
  /** The screen to show before the session can go on. */
  screen: Screen | undefined;
  /** A message for the next command line. */
  notice = '';
  /** Set by FIN and TERMINATE. */
  isOver = false;
  readonly page: CodePage;
  readonly objects = new Map<string, LoadedObject>();
  readonly attachments = new Map<unknown, Attachment>();
  #usedMilliseconds = 0;
  /** By the address of their block. */
  readonly #loaded = new Map<number, LoadedObject>();
  /** The blocks of the objects that calls have reached, by name and link. */
  readonly #linked = new Map<Link, Map<string, number>>();

  constructor(
    readonly start: SessionStart,
    readonly services: RemoteServices,
    isResumed = false,
  ) {
    this.profile = start.profile;
    this.page = codePage(start.profile.CP);
    if (!isResumed) prepareThread(this.thread, this.page, start);
  }

  /** Counts processor time towards MT. */
  countTime(milliseconds: number): void {
    this.#usedMilliseconds += milliseconds;
    if (!this.profile.MT || this.#usedMilliseconds <= this.profile.MT * 1000) return;
    this.#usedMilliseconds = 0;
    throw new SetupError('timeLimit', this.profile.MT);
  }

  /** MT, MADIO and MAXCL count from a terminal I/O or a command. */
  restartLimits(): void {
    this.#usedMilliseconds = 0;
    this.thread.set(Environment.objectCalls, 0);
    this.thread.set(Environment.databaseCalls, 0);
  }

  isUrged(urgency: Urgency): boolean {
    return (this.start.urgency[0] ?? 0) >= urgencies.indexOf(urgency);
  }

  get status(): SessionStatus {
    const frame = this.thread.get(Session.frame);
    return {
      library: this.name(Environment.library),
      program: frame ? this.objectOf(frame).name : '',
      databaseCalls: this.thread.get(Environment.databaseCalls),
    };
  }

  /** Ends the session with an error that no program can handle. */
  cancel(): never {
    this.isOver = true;
    this.thread.set(Environment.skipsErrorProcessing, 1);
    this.thread.set(Screens.readingResume, 0);
    throw new SetupError('sessionCancelled');
  }

  /** Made on first use. */
  attachment<Kind extends Attachment>(kind: new (session: RunningSession) => Kind): Kind {
    if (!this.attachments.has(kind)) this.attachments.set(kind, new kind(this));
    return this.attachments.get(kind) as Kind;
  }

  async programEnded(hasFailed: boolean): Promise<void> {
    for (const attachment of this.attachments.values()) await attachment.programEnded?.(hasFailed);
  }

  /** A name of eight characters in the session block. */
  name(address: number): string {
    return this.text(address, 8).trim().toUpperCase();
  }

  setName(address: number, name: string): void {
    this.thread.bytes.set(this.page.encode(name.padEnd(8).slice(0, 8)), address);
  }

  /** A folder may give a library a longer name than *LIBRARY-ID can show, so the whole name is kept too. */
  logOn(library: string): void {
    this.setName(Environment.library, library);
    storeValue(this.thread, Environment.libraryName, library);
    this.forgetLinks();
  }

  get keptSettings(): Readonly<Partial<Record<string, string>>> {
    return storedValue(this.thread, Environment.settings) ?? {};
  }

  set keptSettings(settings: Readonly<Partial<Record<string, string>>>) {
    storeValue(this.thread, Environment.settings, settings);
  }

  get globals(): Partial<Profile> {
    return storedValue(this.thread, Environment.globals) ?? {};
  }

  /** Objects are compiled under them, so those that calls have reached must be linked anew. */
  set globals(globals: Partial<Profile>) {
    storeValue(this.thread, Environment.globals, globals);
    this.profile = { ...this.start.profile, ...globals };
    this.forgetLinks();
  }

  /** Only while no program runs. The blocks go too, because they remember what their calls reached. */
  forgetLinks(): void {
    this.#linked.clear();
    for (const attachment of this.attachments.values()) attachment.unloading?.();
    for (const block of [...this.blocks()]) this.thread.kernel.release(block);
    this.thread.set(Session.objects, 0);
    this.#loaded.clear();
  }

  passedTexts(): string[] {
    return takePassed(this.thread).map((bytes) => this.page.decode(bytes));
  }

  text(address: number, length: number): string {
    return this.page.decode(this.thread.bytes, address, address + length);
  }

  /** The blocks of all loaded objects. */
  *blocks(): Generator<number> {
    for (let block = this.thread.get(Session.objects); block; block = this.thread.get(block + ObjectHeader.next))
      yield block;
  }

  /** The active frames, from the top down. */
  *frames(): Generator<number> {
    for (let frame = this.thread.get(Session.frame); frame; frame = this.thread.get(frame + Frame.previous))
      yield frame;
  }

  hashOf(block: number): string {
    return this.thread.bytes.toString('hex', block + ObjectHeader.hash, block + ObjectHeader.hash + 16);
  }

  objectOf(frame: number): LoadedObject {
    const block = this.thread.get(frame + Frame.object);
    const known = this.#loaded.get(block);
    if (known) return known;
    const object = this.objects.get(this.hashOf(block));
    if (!object) throw new SetupError('engineFault', 'a frame has no object');
    this.#loaded.set(block, object);
    return object;
  }

  #know(object: LoadedObject): LoadedObject {
    if (knownObjects.size >= MAX_KNOWN_OBJECTS) knownObjects.clear();
    knownObjects.set(object.hash, object);
    this.objects.set(object.hash, object);
    return object;
  }

  /** The object of a block that has been rolled in. */
  async objectByHash(hash: string): Promise<LoadedObject> {
    return this.#know(this.objects.get(hash) ?? knownObjects.get(hash) ?? (await this.services.objects.byHash(hash)));
  }

  /** Gives the object a block in the thread, unless it has one. */
  load(object: LoadedObject): number {
    const { thread } = this;
    if (this.objects.has(object.hash))
      for (const block of this.blocks()) if (this.hashOf(block) === object.hash) return block;
    const block = thread.store(object.block);
    this.#know(object);
    thread.set(block + ObjectHeader.entry, thread.entryOf(object));
    thread.set(block + ObjectHeader.next, thread.get(Session.objects));
    thread.set(Session.objects, block);
    return block;
  }

  /** The block of the object that a call reaches under this name. */
  async link(written: string, link: Link, callerLibrary?: string): Promise<number> {
    const name = inLanguage(written, this.thread.get(Editing.language));
    const library = storedValue<string>(this.thread, Environment.libraryName) ?? '';
    const blocks = this.#linked.get(link) ?? new Map<string, number>();
    const block =
      blocks.get(name) ?? this.load(await this.services.objects.link(name, link, library, callerLibrary, this.globals));
    this.#linked.set(link, blocks.set(name, block));
    return block;
  }

  /** Has an object's body run next, above the active frames. */
  push(block: number): void {
    const { thread } = this;
    const top = thread.get(Session.frame);
    const frame = top ? top + thread.get(top + Frame.size) : FRAMES_START;
    thread.bytes.fill(0, frame, frame + Frame.SIZE);
    thread.set(frame + Frame.previous, top);
    thread.set(frame + Frame.object, block);
    thread.set(Session.frame, frame);
  }

  /** Runs the top frame's routine from `resume`. Returns whether it suspended. */
  enter(frame: number, resume: number): boolean {
    const { thread } = this;
    const entry = thread.get(thread.get(frame + Frame.object) + ObjectHeader.entry);
    return thread.routine(entry + thread.get(frame + Frame.routine))(frame, resume) !== 0;
  }

  /** Ends all routines above the frame `keep`. Their objects copy parameters back and free their data. */
  unwind(keep = 0): void {
    const { thread } = this;
    for (let frame = thread.get(Session.frame); frame > keep; frame = thread.get(Session.frame)) {
      if (thread.get(frame + Frame.routine) === 0 && thread.get(frame + Frame.data) !== 0) {
        try {
          this.enter(frame, thread.get(thread.get(frame + Frame.object) + ObjectHeader.exit));
        } catch {
          // A result that cannot be copied back must not hide the reason for unwinding.
        }
      }
      thread.set(Session.frame, thread.get(frame + Frame.previous));
    }
    thread.set(Session.escape, 0);
  }
}
