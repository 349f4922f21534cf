/** A single-byte code page: the form in which a session holds all alphanumeric data. */

import { ebcdicControls, ebcdicGraphics } from './ebcdic.js';

const asciiPages: Readonly<Record<string, string>> = {
  ASCII: 'windows-1252',
  'ISO-8859-1': 'latin1',
  'ISO-8859-2': 'iso-8859-2',
  'ISO-8859-15': 'iso-8859-15',
  'WINDOWS-1250': 'windows-1250',
  'WINDOWS-1251': 'windows-1251',
  'WINDOWS-1252': 'windows-1252',
};

export const codePageNames: readonly string[] = [...Object.keys(ebcdicGraphics), ...Object.keys(asciiPages)];

/** A call takes only so many arguments. */
const DECODED_AT_ONCE = 4096;

export class CodePage {
  readonly blank: number;
  /** The upper half of a digit's byte, and of the last byte of a negative unpacked number. */
  readonly digitZone: number;
  readonly minusZone: number;
  readonly #bytes = new Map<string, number>();

  constructor(
    readonly name: string,
    /** The character of each of the 256 bytes. */
    readonly characters: string,
    readonly isEbcdic: boolean,
  ) {
    for (let byte = 255; byte >= 0; byte--) this.#bytes.set(characters.charAt(byte), byte);
    this.blank = isEbcdic ? 0x40 : 0x20;
    this.digitZone = isEbcdic ? 0xf0 : 0x30;
    this.minusZone = isEbcdic ? 0xd0 : 0x70;
  }

  /** The first character of `text` that the page lacks. */
  missingCharacter(text: string): string | undefined {
    for (const character of text) if (!this.#bytes.has(character)) return character;
    return undefined;
  }

  /** A character that the page lacks becomes its substitute: ask `missingCharacter` first where that matters. */
  byteOf(character: string): number {
    return this.#bytes.get(character) ?? (this.isEbcdic ? 0x3f : 0x1a);
  }

  encode(text: string): Uint8Array {
    const bytes = new Uint8Array(text.length);
    let length = 0;
    for (const character of text) bytes[length++] = this.byteOf(character);
    return length < text.length ? bytes.slice(0, length) : bytes;
  }

  decode(bytes: Uint8Array, start = 0, end = bytes.length): string {
    let text = '';
    for (let from = start; from < end; from += DECODED_AT_ONCE) {
      const codes = new Array<number>(Math.min(end - from, DECODED_AT_ONCE));
      for (let index = 0; index < codes.length; index++)
        codes[index] = this.characters.charCodeAt(bytes[from + index] ?? 0);
      text += String.fromCharCode(...codes);
    }
    return text;
  }

  /** For each byte, the byte of the converted character, or the same byte if the page has none. */
  translation(convert: (character: string) => string): Uint8Array {
    return Uint8Array.from(this.characters, (character, byte) => this.#bytes.get(convert(character)) ?? byte);
  }
}

/** Accepts the usual spellings, such as `1140`, `IBM-1140`, `cp1252` and `ISO_8859-1:1987`. */
export function canonicalCodePageName(spelling: string): string | undefined {
  const essence = (name: string): string => name.toUpperCase().replace(/^(IBM|CP|WINDOWS)?[-_]?0*|:\d+$|[-_]/g, '');
  return codePageNames.find((name) => essence(name) === essence(spelling));
}

function asciiCharacters(encoding: string): string {
  const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  // Without `stream`, Node 20 decodes windows-1252 as Latin-1.
  return encoding === 'latin1' ? bytes.toString('latin1') : new TextDecoder(encoding).decode(bytes, { stream: true });
}

const pages = new Map<string, CodePage>();

/** `name` is one of `codePageNames`. */
export function codePage(name: string): CodePage {
  let page = pages.get(name);
  if (!page) {
    const graphics = ebcdicGraphics[name];
    page = graphics
      ? new CodePage(name, `${ebcdicControls}${graphics.join('')}\x9f`, true)
      : new CodePage(name, asciiCharacters(asciiPages[name] ?? name), false);
    pages.set(name, page);
  }
  return page;
}
