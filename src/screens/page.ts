/** The logical page: where the texts and fields of an INPUT statement or a report lie, before a window shows them. */

import type { Attributes, FieldDescription, PageDescription } from './description.js';
import { type Look, lookOf, type Place, printable, type Size } from './model.js';

/** One occurrence of a field, as compiled code passes it. */
export interface FieldValue {
  readonly element: number;
  readonly address: number;
  /** The address of its control variable, or 0, and what that holds. */
  readonly control: number;
  readonly attributes: Attributes;
  readonly indexes: readonly number[];
  readonly text: string;
}

export interface PageField {
  /** Its place among the page's fields. */
  readonly index: number;
  readonly name: string;
  readonly letters: string;
  readonly address: number;
  readonly control?: number | undefined;
  readonly filler?: string | undefined;
  readonly hasHelp?: boolean | undefined;
  /** By its control variable. */
  readonly isProtected?: boolean | undefined;
  /** The variable's value, which a field of AD=A does not show. */
  unshown?: string | undefined;
  /** Whether its text must go to the variable, and whether its control variable then says MODIFIED. */
  isTyped?: boolean | undefined;
  isModified?: boolean | undefined;
  /** What the last REINPUT has laid over its attributes. */
  marked?: Attributes | undefined;
}

export interface Item extends Place, Look {
  readonly width: number;
  text: string;
  readonly field?: PageField | undefined;
}

export type FieldItem = Item & { readonly field: PageField };

export function fieldsOf(items: readonly Item[]): FieldItem[] {
  return items.filter((item): item is FieldItem => item.field !== undefined);
}

/** Whether the statement has code that reads a value for the field. */
export function isRead({ letters }: { readonly letters: string }): boolean {
  return !letters.startsWith('O');
}

export function takesInput(item: Item | undefined): item is FieldItem {
  const field = item?.field;
  return field !== undefined && isRead(field) && !field.isProtected && !field.marked?.isProtected;
}

/** Splits an output field at the characters of DY, each of which switches the look and shows as a blank. */
function switched(item: Item, switches: string): Item[] {
  const looks = new Map<string, Look>();
  for (const [, quoted, bare, written = ''] of switches.matchAll(/(?:'(.)'|([^A-Z']))([A-Z]*)/gi)) {
    const codes = written.toUpperCase();
    const [colourCode = ''] = /BL|GR|NE|PI|RE|TU|YE/.exec(codes) ?? [];
    const { style = item.style, colour = item.colour } = lookOf(codes.replace(colourCode, ''), colourCode);
    looks.set(quoted ?? bare ?? '', { style, colour });
  }
  const parts: Item[] = [];
  let part = { ...item, text: '' };
  for (const [index, character] of [...item.text].entries()) {
    const look = looks.get(character);
    if (look) {
      parts.push(part);
      part = { row: item.row, column: item.column + index + 1, width: 0, text: '', ...look };
    } else part.text += character;
  }
  return [...parts, part].map((each) => ({ ...each, width: each.text.length }));
}

function fieldItem(element: FieldDescription, value: FieldValue, index: number, { row, column, width }: Slot): Item {
  const { name, letters, filler, hasHelp } = element;
  const { address, control, attributes, indexes } = value;
  const text = printable(value.text).trimEnd();
  const isBlanked = letters.startsWith('A') && !attributes.isProtected;
  return {
    row,
    column,
    width,
    text: isBlanked ? '' : text,
    style: attributes.style ?? element.style,
    colour: attributes.colour ?? element.colour,
    field: {
      index,
      name: indexes.length > 0 ? `${name}(${indexes.join()})` : name,
      letters,
      address,
      unshown: isBlanked ? text : undefined,
      filler,
      isTyped: undefined,
      isModified: undefined,
      control: control || undefined,
      isProtected: attributes.isProtected,
      hasHelp,
      marked: undefined,
    },
  };
}

type Slot = Place & { readonly width: number };

/** Elements follow one another with one blank between them, and one that does not fit its line starts the next. */
class Cursor {
  #row = 0;
  #column = 0;
  #gap = 0;

  constructor(readonly lineWidth: number) {}

  get restOfLine(): number {
    return Math.max(this.lineWidth - this.#column - this.#gap, 1);
  }

  newLine(): void {
    this.#row++;
    this.#column = this.#gap = 0;
  }

  skip(count: number, addsUp: boolean): void {
    this.#gap = (addsUp ? this.#gap : 0) + count;
  }

  moveTo(column: number, row?: number): void {
    if (row !== undefined) this.#row = row;
    else if (column < this.#column) this.#row++;
    this.#column = column;
    this.#gap = 0;
  }

  take(width: number): Slot {
    // An element that has been given its column keeps it.
    if (this.#column > 0 && this.#gap > 0 && width > this.lineWidth - this.#column - this.#gap) this.newLine();
    const column = this.#column + this.#gap;
    this.#column = column + width;
    this.#gap = 1;
    return { row: this.#row, column, width };
  }
}

/** `columns` is the line size of a statement that has none of its own. */
export function layOut(description: PageDescription, values: readonly FieldValue[], columns: number): Item[] {
  const { elements, lineSize } = description;
  const cursor = new Cursor((lineSize || columns) - 1);
  const items: Item[] = [];
  let next = 0;
  for (const [index, element] of elements.entries()) {
    if (element.kind === 'new-line') cursor.newLine();
    else if (element.kind === 'tab') cursor.moveTo(element.column - 1, element.line && element.line - 1);
    else if (element.kind === 'spaces') cursor.skip(element.count, elements[index - 1]?.kind === 'spaces');
    else if (element.kind === 'text') {
      const { text, style, colour } = element;
      const { row, column, width } = cursor.take(text.length);
      items.push({ row, column, width, text: printable(text), style, colour, field: undefined });
    } else {
      for (let value = values[next]; value?.element === index; value = values[++next]) {
        const width = Math.max(value.text.length, element.isOpenEnded ? cursor.restOfLine : 0);
        const item = fieldItem(element, value, next, cursor.take(width));
        if (element.switches && !takesInput(item)) items.push(...switched(item, element.switches));
        else items.push(item);
      }
    }
  }
  return items;
}

export function itemsOfLines(lines: readonly string[]): Item[] {
  return lines.flatMap((line, row) => (line ? [{ row, column: 0, width: line.length, text: printable(line) }] : []));
}

/** How many rows and columns the items take. */
export function extentOf(items: readonly Item[]): Size {
  let [rows, columns] = [0, 0];
  for (const { row, column, width, text, field } of items) {
    if (!field && !text.trim()) continue;
    rows = Math.max(rows, row + 1);
    columns = Math.max(columns, column + width);
  }
  return { rows, columns };
}
