/**
 * The thread's heap. Blocks come in powers of two, each size with its own free list.
 *
 *   | size class: 4 bytes | unused: 12 bytes | the caller's bytes, or the next free block's address ...
 */

import { Message, Session } from '../generated/thread';
import { fail } from './suspend';

const HEADER: usize = 16;
/** Text routines read whole vectors, and may pass the end of the last block. */
const SLACK: u64 = 256;
/** Above this class a block is not rounded up if only its exact size still fits the thread. */
const LARGE_CLASS = 20;

function extend(size: usize): usize {
  const block = Session.heapTop;
  const end = <u64>block + size;
  const missing = <i32>((end + SLACK + 0xffff) >> 16) - memory.size();
  if (end > Session.heapLimit) fail(Message.threadFull, size);
  // Growing by an eighth at least keeps the number of calls small.
  if (missing > 0 && memory.grow(max(missing, memory.size() >> 3)) < 0 && memory.grow(missing) < 0) {
    fail(Message.threadFull, size);
  }
  Session.heapTop = <usize>end;
  return block;
}

export function allocate(size: usize): usize {
  if (size > 0x7000_0000) fail(Message.threadFull, size);
  const total = (max<usize>(size, 16) + HEADER + 15) & ~15;
  const sizeClass = 32 - clz(<i32>total - 1);
  const list = Session.freeLists + (sizeClass << 2);
  const reused = load<usize>(list);
  if (reused) {
    store<usize>(list, load<usize>(reused));
    return reused;
  }
  const isExact = sizeClass > LARGE_CLASS && <u64>Session.heapTop + ((<u64>1) << sizeClass) > Session.heapLimit;
  const block = extend(isExact ? total : 1 << sizeClass);
  store<u32>(block, isExact ? sizeClass - 1 : sizeClass);
  return block + HEADER;
}

export function allocateZeroed(size: usize): usize {
  const address = allocate(size);
  memory.fill(address, 0, size);
  return address;
}

export function release(address: usize): void {
  if (!address) return;
  const list = Session.freeLists + (load<u32>(address - HEADER) << 2);
  store<usize>(address, load<usize>(list));
  store<usize>(list, address);
}

/** How many bytes the block at `address` can hold, which is at least what was asked for unless the heap is nearly full. */
export function capacityOf(address: usize): usize {
  return address ? (1 << load<u32>(address - HEADER)) - HEADER : 0;
}

/** Returns a block of at least `size` bytes that starts with the first `kept` bytes of the one at `address`. */
export function reallocate(address: usize, kept: usize, size: usize): usize {
  if (address && capacityOf(address) >= size) return address;
  // The last block grows where it lies, which spares a large sort its copies.
  while (
    address &&
    address + capacityOf(address) == Session.heapTop &&
    Session.heapTop + capacityOf(address) * 2 < Session.heapLimit
  ) {
    extend(capacityOf(address) + HEADER);
    store<u32>(address - HEADER, load<u32>(address - HEADER) + 1);
    if (capacityOf(address) >= size) return address;
  }
  const moved = allocate(size);
  memory.copy(moved, address, kept);
  release(address);
  return moved;
}

/** The kernel's own data lies below this address. */
export function staticDataEnd(): usize {
  return __heap_base;
}
