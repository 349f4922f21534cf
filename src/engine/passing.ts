/** Values that the engine keeps in a thread, and the texts that compiled code passes with a request. */

import { Dynamic, Session } from '../thread/index.js';
import type { Thread } from './thread.js';

export type Span = readonly [address: number, length: number];

/** Where the passed texts lie in the thread. `asm/core/passing.ts` draws the list. */
export function passedSpans(thread: Thread): Span[] {
  const spans: Span[] = [];
  const start = thread.get(Session.passed + Dynamic.address);
  const end = start + thread.get(Session.passed + Dynamic.length);
  for (let entry = start; entry < end; entry += 4 + thread.get(entry)) spans.push([entry + 4, thread.get(entry)]);
  return spans;
}

export function takePassed(thread: Thread): Uint8Array[] {
  return passedSpans(thread).map(([address, length]) => thread.copy(address, length));
}

export function reply(thread: Thread, texts: readonly (Uint8Array | undefined)[]): void {
  thread.kernel.reserveDynamic(
    Session.passed,
    texts.reduce((size, text) => size + 4 + (text?.length ?? 0), 0),
  );
  let entry = thread.get(Session.passed + Dynamic.address);
  for (const text of texts) {
    thread.set(entry, text?.length ?? -1);
    if (text) thread.bytes.set(text, entry + 4);
    entry += 4 + (text?.length ?? 0);
  }
  thread.set(Session.replyOffset, 0);
}

type Encoding = 'utf8' | 'latin1';

/**
 * Keeps a text in the heap, where it survives a roll, and its address at `pointer`. Undefined frees it.
 *
 *   | length: 4 bytes | the text |
 */
export function storeText(thread: Thread, pointer: number, text: string | undefined, encoding: Encoding): void {
  thread.kernel.release(thread.get(pointer));
  thread.set(pointer, 0);
  if (text === undefined) return;
  const length = Buffer.byteLength(text, encoding);
  const address = thread.kernel.allocate(4 + length);
  thread.set(address, length);
  thread.bytes.write(text, address + 4, length, encoding);
  thread.set(pointer, address);
}

export function storedText(thread: Thread, address: number, encoding: Encoding): string {
  return thread.bytes.toString(encoding, address + 4, address + 4 + thread.get(address));
}

/** As JSON. */
export function storeValue(thread: Thread, pointer: number, value: unknown): void {
  storeText(thread, pointer, JSON.stringify(value), 'utf8');
}

export function storedValue<Value>(thread: Thread, pointer: number): Value | undefined {
  const address = thread.get(pointer);
  return address ? JSON.parse(storedText(thread, address, 'utf8')) : undefined;
}
