/**
 * Writes values of a known type without the names of their members, and reads them back. A dialog step in a
 * cluster does so for its state, its input, its screen and its record, where JSON and structured cloning are too slow.
 */

import { Reader, Writer } from './streams.js';

export interface Codec<Value> {
  write(to: Writer, value: Value): void;
  read(from: Reader): Value;
}

/** Every member must be named, so that none that is added to a type is lost. */
export type Members<Value> = { readonly [Name in keyof Required<Value>]: Codec<Exclude<Value[Name], undefined>> };

const MAX_MEMBERS = 30;

export const number: Codec<number> = { write: (to, value) => to.number(value), read: (from) => from.number() };
export const text: Codec<string> = { write: (to, value) => to.text(value), read: (from) => from.text() };
export const flag: Codec<boolean> = { write: (to, value) => to.count(value ? 1 : 0), read: (from) => from.count() > 0 };

/** For a type of a few fixed texts. */
export function word<Word extends string>(): Codec<Word> {
  return text as Codec<Word>;
}

/** For what is seldom there, or has no fixed members. */
export function json<Value>(): Codec<Value> {
  return { write: (to, value) => to.text(JSON.stringify(value)), read: (from) => JSON.parse(from.text()) };
}

/** | count | item ... | */
export function list<Item>(item: Codec<Item>): Codec<Item[]> {
  return {
    write(to, items) {
      to.count(items.length);
      for (const each of items) item.write(to, each);
    },
    read(from) {
      const items: Item[] = [];
      for (let count = from.count(); count > 0; count--) items.push(item.read(from));
      return items;
    },
  };
}

/** | count | name | value | name | value ... | */
export function dictionary<Value>(entry: Codec<Value>): Codec<Record<string, Value>> {
  const entries = list<[string, Value]>({
    write(to, [name, value]) {
      to.text(name);
      entry.write(to, value);
    },
    read: (from) => [from.text(), entry.read(from)],
  });
  return {
    write: (to, values) => entries.write(to, Object.entries(values)),
    read: (from) => Object.fromEntries(entries.read(from)),
  };
}

/** A loop over the names would look each up anew, whereas V8 knows the objects of code that spells them out. */
function spelledOut<Value>(members: Members<Value>): Codec<Value> {
  const names = Object.keys(members);
  const each = (code: (name: string, index: number, bit: number) => string, separator: string): string =>
    names.map((name, index) => code(JSON.stringify(name), index, 1 << index)).join(separator);
  const source = `return {
    write(to, value) {
      const ${each((name, index) => `value${index} = value[${name}]`, ',')};
      to.count(${each((_, index, bit) => `(value${index} === undefined ? 0 : ${bit})`, '|')});
      ${each((_, index) => `if (value${index} !== undefined) codec${index}.write(to, value${index});`, '')}
    },
    read(from) {
      const present = from.count();
      return { ${each((name, index, bit) => `${name}: present & ${bit} ? codec${index}.read(from) : undefined`, ',')} };
    },
  }`;
  return new Function(...names.map((_, index) => `codec${index}`), source)(...Object.values(members));
}

/**
 * | count, with a bit for each member that is not undefined, the first lowest | those members |
 *
 * It is compiled when it is first used, since most runs show no screen.
 */
export function record<Value>(members: Members<Value>): Codec<Value> {
  if (Object.keys(members).length > MAX_MEMBERS) throw new RangeError('a record has too many members');
  const compile = (): Codec<Value> => Object.assign(codec, spelledOut(members));
  const codec: Codec<Value> = {
    write: (to, value) => compile().write(to, value),
    read: (from) => compile().read(from),
  };
  return codec;
}

/** One that has failed, or has grown large, is not used again. */
let spare: Writer | undefined;
const MAX_SPARE_BYTES = 1 << 16;

/** Returns Latin-1 characters. */
export function encode<Value>(codec: Codec<Value>, value: Value): string {
  const writer = spare ?? new Writer();
  spare = undefined;
  codec.write(writer, value);
  const bytes = writer.take();
  if (bytes.length <= MAX_SPARE_BYTES) spare = writer;
  return bytes;
}

export function decode<Value>(codec: Codec<Value>, bytes: string): Value {
  return codec.read(new Reader(bytes));
}
