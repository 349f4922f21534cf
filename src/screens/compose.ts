/** Makes the physical screen: the part of a page that its window shows, the frame, the key lines and the message line. */

import { Canvas, clamp } from './canvas.js';
import { keyLines } from './keys.js';
import { type Layout, layoutOf, type View } from './layout.js';
import type { Look, Place, Screen, ScreenField, Size } from './model.js';
import { type Item, takesInput } from './page.js';
import { drawFrame } from './window.js';

export interface Composition {
  readonly screen: Screen;
  readonly layout: Layout;
  /** The item that each field of the screen shows. */
  readonly items: ReadonlyMap<ScreenField, Item>;
}

/** The name of the field after MORE and NEXT. */
export const COMMAND_FIELD = '*COMMAND';
const MORE = 'MORE';
/** The command field's width where a message shares its line. */
const SHORT_COMMAND = 12;

function lookOfItem(item: Item, isOpen: boolean, { appearance, window }: View): Look {
  const { marked } = item.field ?? {};
  const style = item.style === 'hidden' ? item.style : (marked?.style ?? item.style);
  const own = marked?.colour ?? item.colour;
  const kind = isOpen ? 'M' : item.field ? 'O' : 'T';
  const ruled = appearance.colourRules?.findLast(
    (rule) => rule.kinds.includes(kind) && (!rule.style || rule.style === (style ?? 'normal')),
  )?.colour;
  const colour = appearance.rulesOverride ? (ruled ?? own) : (own ?? ruled);
  if (!window?.reversed || isOpen || style === 'hidden') return { style, colour };
  return { style: 'reverse', colour: window.reversed.colour ?? colour };
}

class Composer {
  readonly #canvas: Canvas;
  readonly #layout: Layout;
  readonly #items = new Map<ScreenField, Item>();
  readonly #names = new Set<string>();

  constructor(
    readonly view: View,
    readonly size: Size,
  ) {
    this.#canvas = new Canvas(size, view.background);
    this.#layout = layoutOf(view, size);
  }

  #uniqueName(name: string): string {
    let unique = name;
    for (let count = 2; this.#names.has(unique); count++) unique = `${name}/${count}`;
    this.#names.add(unique);
    return unique;
  }

  #item(item: Item): void {
    const { visible, scroll } = this.#layout;
    const [row, column] = [item.row - scroll.row, item.column - scroll.column];
    const [from, to] = [Math.max(-column, 0), Math.min(item.width, visible.columns - column)];
    if (row < 0 || row >= visible.rows || to <= from) return;
    // A field that shows only a part of its value would lose the rest.
    const input = from === 0 && item.text.length <= to && takesInput(item) ? item.field : undefined;
    const { style, colour } = lookOfItem(item, input !== undefined, this.view);
    const field: ScreenField = {
      row: visible.row + row,
      column: visible.column + column + from,
      width: to - from,
      text: item.style === 'hidden' ? '' : item.text.slice(from, to).trimEnd(),
      style,
      colour,
      name: input && this.#uniqueName(input.name),
      filler: input?.filler,
    };
    this.#canvas.put(field);
    this.#items.set(field, item);
  }

  /** Puts a text in place of all that a row of the window or screen has. */
  #line(row: number, text: string, look?: Look): void {
    const { column, columns } = this.#layout.controls;
    this.#canvas.erase(row, column, column + columns);
    this.#canvas.write(row, column, text.slice(0, columns).trimEnd(), look);
  }

  #messageLine(row: number): void {
    const { kind, message, appearance } = this.view;
    const text = message?.text.trimEnd() ?? '';
    const look = { style: message?.style ?? 'intense', colour: message?.colour ?? appearance.messageColour };
    if (kind !== 'more') {
      if (text) this.#line(row, text, look);
      return;
    }
    const { column, columns } = this.#layout.controls;
    const room = columns - MORE.length - 1;
    const width = text ? Math.min(SHORT_COMMAND, room) : room;
    this.#line(row, `${MORE.padEnd(MORE.length + width + 2)}${text}`, look);
    this.#canvas.put({ row, column: column + MORE.length + 1, width, text: '', name: COMMAND_FIELD });
  }

  #cursor(fields: readonly ScreenField[]): Place {
    const { mark, cursor } = this.view;
    const marked = mark && fields.find((field) => this.#items.get(field)?.field?.index === mark.field);
    if (marked) return { row: marked.row, column: marked.column + clamp(mark.offset, 0, marked.width - 1) };
    const { row, column } = cursor ?? fields.find(({ name }) => name) ?? this.#layout.visible;
    return { row: clamp(row, 0, this.size.rows - 1), column: clamp(column, 0, this.size.columns - 1) };
  }

  #window(): void {
    const { window, appearance } = this.view;
    const { outline } = this.#layout;
    if (!window) return;
    this.#canvas.eraseAround(outline);
    if (window.reversed)
      for (let row = outline.row; row < outline.row + outline.rows; row++)
        this.#canvas.write(row, outline.column, ' '.repeat(outline.columns), { ...window.reversed, style: 'reverse' });
    if (window.isFramed) drawFrame(this.#canvas, window, outline, this.#layout, appearance.frame);
  }

  compose(): Composition {
    const { view, size } = this;
    const { keyRow, messageRow } = this.#layout;
    const { keyFormat, firstKey, keyLook } = view.appearance;
    this.#window();
    for (const item of view.items) this.#item(item);
    if (keyRow !== undefined)
      for (const [index, line] of keyLines(view.keys, keyFormat, firstKey).entries())
        if (line) this.#line(keyRow + index, line, keyLook);
    if (messageRow !== undefined) this.#messageLine(messageRow);
    const { fields } = this.#canvas;
    const screen: Screen = {
      rows: size.rows,
      columns: size.columns,
      fields,
      cursor: this.#cursor(fields),
      message: view.message?.text.trim() || undefined,
      keys: view.keys,
      soundsAlarm: view.soundsAlarm || undefined,
    };
    return { screen, layout: this.#layout, items: this.#items };
  }
}

export function compose(view: View, size: Size): Composition {
  return new Composer(view, size).compose();
}
