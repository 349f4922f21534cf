/**
 * Numbers and texts as bytes, which a string of Latin-1 characters carries.
 *
 *   count     7 bits in each byte, the lowest first. The high bit says that another follows.
 *   number    a count: 1 + twice a whole number from 0 up, or twice the size of a negative one; or 0 and a double
 *   text      a count: twice its length, and then a byte for each character; or 1 more, and UTF-16
 *
 * Doubles and UTF-16 are little-endian.
 */

const LARGEST_WHOLE = 2 ** 51;
const double = Buffer.alloc(8);

export class Writer {
  #bytes = Buffer.allocUnsafe(4096);
  #length = 0;

  #reserve(size: number): Buffer {
    if (this.#length + size > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * (this.#length + size));
    return this.#bytes;
  }

  count(value: number): void {
    const bytes = this.#reserve(8);
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[this.#length++] = 128 | (rest & 127);
    bytes[this.#length++] = rest;
  }

  number(value: number): void {
    const isWhole = Number.isInteger(value) && Math.abs(value) <= LARGEST_WHOLE;
    this.count(isWhole ? (value < 0 ? -2 * value : 2 * value + 1) : 0);
    if (!isWhole) this.#length = this.#reserve(8).writeDoubleLE(value, this.#length);
  }

  text(value: string): void {
    if (typeof value !== 'string') throw new TypeError(`a ${typeof value} stands in the place of a text`);
    const start = this.#length;
    this.count(2 * value.length);
    const bytes = this.#reserve(2 * value.length);
    const first = this.#length;
    let allBits = 0;
    for (let index = 0; index < value.length; index++) {
      const code = value.charCodeAt(index);
      bytes[first + index] = code;
      allBits |= code;
    }
    if (allBits > 255) bytes.writeUInt8(bytes.readUInt8(start) | 1, start);
    this.#length += allBits > 255 ? bytes.write(value, first, 'utf16le') : value.length;
  }

  /** Returns what has been written, and starts anew. */
  take(): string {
    const written = this.#bytes.toString('latin1', 0, this.#length);
    this.#length = 0;
    return written;
  }
}

export class Reader {
  #next = 0;

  constructor(readonly bytes: string) {}

  #take(size: number): string {
    const start = this.#next;
    this.#next += size;
    if (this.#next > this.bytes.length) throw new RangeError('the value is cut off');
    return this.bytes.slice(start, this.#next);
  }

  count(): number {
    let value = 0;
    for (let weight = 1; this.#next < this.bytes.length; weight *= 128) {
      const byte = this.bytes.charCodeAt(this.#next++);
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw new RangeError('the value is cut off');
  }

  number(): number {
    const code = this.count();
    if (code > 0) return code & 1 ? (code - 1) / 2 : code / -2;
    double.write(this.#take(8), 'latin1');
    return double.readDoubleLE();
  }

  text(): string {
    const code = this.count();
    return code & 1 ? Buffer.from(this.#take(code - 1), 'latin1').toString('utf16le') : this.#take(code / 2);
  }
}
