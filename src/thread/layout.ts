/** The vocabulary in which the thread's layout is described. The build turns it into AssemblyScript as well. */

/** A number stands for that many bytes, whose address the member gives. */
export type MemberKind = 'i32' | 'i64' | 'f64' | 'address' | number;
type Members = Readonly<Record<string, MemberKind>>;

export type Description =
  { kind: 'record'; members: Members } | { kind: 'area'; members: Members; slice: number } | { kind: 'enumeration' };

export type Offsets<Names extends PropertyKey> = Readonly<Record<Names | 'SIZE', number>>;

export const descriptions: WeakMap<object, Description> = new WeakMap();

/*
 * 0                 180 K           192 K          8 M                    12 M
 * | kernel data ... | session block | frames ...  | non-Natural programs | heap ...
 *
 * The session block has 16 slices. Each subject keeps its state in one, which is zero when a session starts.
 * They leave little room unused, because every roll reads or clears them all.
 */
const sliceSizes = [0x800, 0x1300, 0x800, ...Array<number>(13).fill(0x100)];
export const FRAMES_START = 0x3_0000;
export const SESSION_START = sliceSizes.reduce((address, size) => address - size, FRAMES_START);
/** Programs with 24-bit addresses must lie below 16 MB, however large the heap is. */
export const BELOW_START = 0x80_0000;
export const HEAP_START = 0xc0_0000;

function place<M extends Members>(members: M, start: number): Offsets<keyof M> {
  const offsets: Record<string, number> = {};
  let size = 0;
  for (const [name, kind] of Object.entries(members)) {
    offsets[name] = start + size;
    size += typeof kind === 'number' ? kind : kind.endsWith('64') ? 8 : 4;
  }
  return { ...offsets, SIZE: size } as Offsets<keyof M>;
}

/** A structure that can lie anywhere. Its members are offsets. */
export function record<M extends Members>(members: M): Offsets<keyof M> {
  const offsets = place(members, 0);
  descriptions.set(offsets, { kind: 'record', members });
  return offsets;
}

/** One slice of the session block. Its members are addresses. */
export function area<M extends Members>(slice: number, members: M): Offsets<keyof M> {
  const start = sliceSizes.slice(0, slice).reduce((address, size) => address + size, SESSION_START);
  const addresses = place(members, start);
  if (addresses.SIZE > (sliceSizes[slice] ?? 0)) throw new Error(`Slice ${slice} of the session block is too large`);
  descriptions.set(addresses, { kind: 'area', members, slice });
  return addresses;
}

export function enumeration<const Name extends string>(
  first: number,
  ...names: Name[]
): Readonly<Record<Name, number>> {
  const values = Object.fromEntries(names.map((name, index) => [name, first + index])) as Record<Name, number>;
  descriptions.set(values, { kind: 'enumeration' });
  return values;
}
