/** One WebAssembly memory, with the kernel and the objects that have been instantiated on it. */

import { readFileSync } from 'node:fs';
import type { Kernel } from '../generated/kernel.js';
import { type MessageKey, messageKeys } from '../messages/catalogue.js';
import { addon } from '../native/addon.js';
import type { LoadedObject } from '../services/buffer-pool.js';
import { BELOW_START, Dynamic, FRAMES_START, HEAP_START, NonNatural, SESSION_START, Session } from '../thread/index.js';

/** What the kernel throws to raise a runtime error. */
export class Raised {
  constructor(
    readonly key: MessageKey,
    readonly values: readonly bigint[],
    readonly text: Uint8Array,
  ) {}
}

export type RoutineFunction = (frame: number, resume: number) => number;

const PAGE_SIZE = 0x1_0000;
/** Neither a memory nor a table can shrink, so a thread that has grown past these is dropped after its session. */
const MAX_REUSED_BYTES = 64 << 20;
const MAX_REUSED_ROUTINES = 100_000;
const LEAST_HUGE_BYTES = HEAP_START + (8 << 20);
const MAX_IDLE_THREADS = 32;
/** A routine that calls none may use this much above the guard. */
const UNGUARDED_BYTES = 8192;

const clocks = {
  localTime(): number {
    const now = new Date();
    return now.getTime() - now.getTimezoneOffset() * 60_000;
  },
  /** The finer of the two timers does not follow when the system's clock is set. */
  universalTime(): number {
    const [coarse, fine] = [Date.now(), performance.timeOrigin + performance.now()];
    return Math.abs(fine - coarse) < 100 ? fine : coarse;
  },
  engineTime: (): number => performance.now(),
};

/** The kernel's static data, as it is before any session has run. */
let kernelData: Uint8Array | undefined;
let kernelModule: WebAssembly.Module | undefined;
const idle: Thread[] = [];

export class Thread {
  readonly kernel: Kernel;
  readonly memory = new WebAssembly.Memory({ initial: HEAP_START / PAGE_SIZE + 16 });
  readonly #table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });
  readonly #entries = new Map<string, number>();
  readonly kernelExports: WebAssembly.Exports;
  #framesReach = FRAMES_START;
  #buffer = Buffer.from(this.memory.buffer);

  /** Set by the engine, for the session that it runs. */
  accessNow: (request: number, plan: number, access: number, view: number) => boolean = () => false;

  static take(): Thread {
    return idle.pop() ?? new Thread();
  }

  private constructor() {
    kernelModule ??= new WebAssembly.Module(readFileSync(new URL('kernel.wasm', import.meta.url)));
    const raise = (key: number, first: bigint, second: bigint, text: number, length: number): never => {
      throw new Raised(messageKeys[key] ?? 'engineFault', [first, second], this.copy(text, length));
    };
    const accessNow: Thread['accessNow'] = (request, plan, access, view) => this.accessNow(request, plan, access, view);
    const imports = { env: { memory: this.memory }, host: { raise, accessNow, ...clocks } };
    this.kernelExports = new WebAssembly.Instance(kernelModule, imports).exports;
    this.kernel = this.kernelExports as unknown as Kernel;
    kernelData ??= this.copy(0, this.kernel.staticDataEnd());
  }

  /** Frames may grow to this address before one suspends. */
  guardFrames(address: number): void {
    this.set(Session.guard, address);
    this.#framesReach = Math.max(this.#framesReach, address + UNGUARDED_BYTES);
  }

  /** The next session must find nothing of this one, not even in free blocks. */
  #scrub(): void {
    const { bytes } = this;
    const framesEnd = Math.max(this.#framesReach, this.get(Session.guard) + UNGUARDED_BYTES);
    bytes.fill(0, HEAP_START, Math.min(Math.max(this.get(Session.heapTop), HEAP_START) + 256, bytes.length));
    bytes.fill(0, BELOW_START, Math.min(BELOW_START + this.get(NonNatural.belowUsed), HEAP_START));
    bytes.fill(0, SESSION_START, Math.min(framesEnd, BELOW_START));
    bytes.set(kernelData ?? []);
    this.#framesReach = FRAMES_START;
  }

  release(): void {
    this.accessNow = () => false;
    const isSmall = this.bytes.length <= MAX_REUSED_BYTES && this.#table.length <= MAX_REUSED_ROUTINES;
    if (!isSmall || idle.length >= MAX_IDLE_THREADS) return;
    this.#scrub();
    idle.push(this);
  }

  /** All of the memory. Growing detaches a view, so do not keep this across a call of the kernel or an `await`. */
  get bytes(): Buffer {
    return this.#buffer.length === 0 ? this.#renewView() : this.#buffer;
  }

  #renewView(): Buffer {
    this.#buffer = Buffer.from(this.memory.buffer);
    if (this.#buffer.length >= LEAST_HUGE_BYTES) addon().preferHugePages(this.#buffer);
    return this.#buffer;
  }

  get(address: number): number {
    return this.bytes.readInt32LE(address);
  }

  set(address: number, value: number): void {
    this.bytes.writeInt32LE(value, address);
  }

  copy(address: number, length: number): Uint8Array {
    return new Uint8Array(this.bytes.subarray(address, address + length));
  }

  /** Copies bytes into a new block of the heap. */
  store(content: Uint8Array): number {
    const address = this.kernel.allocate(content.length);
    this.bytes.set(content, address);
    return address;
  }

  /** Gives a dynamic variable the bytes that a string of Latin-1 characters stands for. */
  setDynamic(address: number, bytes: string): void {
    this.kernel.reserveDynamic(address, bytes.length);
    this.bytes.write(bytes, this.get(address + Dynamic.address), 'latin1');
    this.set(address + Dynamic.length, bytes.length);
  }

  growTo(size: number): void {
    // The kernel counts on a little room past the heap's top.
    const missing = Math.ceil(size / PAGE_SIZE) + 1 - this.bytes.length / PAGE_SIZE;
    if (missing > 0) this.memory.grow(missing);
  }

  /** Where the object's routines start in the function table. */
  entryOf(object: LoadedObject): number {
    let entry = this.#entries.get(object.hash);
    if (entry === undefined) {
      entry = this.#table.grow(object.routineCount);
      new WebAssembly.Instance(object.module, {
        kernel: this.kernelExports,
        thread: { memory: this.memory, table: this.#table, entry },
      });
      this.#entries.set(object.hash, entry);
    }
    return entry;
  }

  routine(index: number): RoutineFunction {
    return this.#table.get(index);
  }
}
