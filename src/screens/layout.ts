/** Shares out the screen among a window, its page, the message line and the key lines. */

import { type Area, clamp } from './canvas.js';
import { KEY_ROWS } from './keys.js';
import type { Look, Place, ScreenField, Size } from './model.js';
import { extentOf, type Item, takesInput } from './page.js';
import type { Appearance } from './settings.js';
import { type Excerpt, insideOf, outlineOf, type Window } from './window.js';

export type Message = Look & { readonly text: string };

/** All that a screen is made of. It is kept until the next one, which may show it again or lie over it. */
export interface View {
  /** An INPUT statement, a page of a report, or the command line. */
  readonly kind: 'input' | 'more' | 'next';
  readonly items: Item[];
  /** What the terminal showed before, where a window leaves it visible. */
  background: readonly ScreenField[];
  window?: Window | undefined;
  /** The page's row and column that the window starts at. */
  scroll?: Place | undefined;
  appearance: Appearance;
  keys: Readonly<Record<string, string>>;
  /** KD. */
  showsKeys?: boolean | undefined;
  hasHelp?: boolean | undefined;
  message?: Message | undefined;
  /** The index of the field that gets the cursor, and the position in it from 0. */
  mark?: { readonly field: number; readonly offset: number } | undefined;
  cursor?: Place | undefined;
  soundsAlarm?: boolean | undefined;
}

export interface Layout extends Excerpt {
  /** The window with its frame. */
  readonly outline: Area;
  /** Where the page is shown. */
  readonly visible: Area;
  /** The window or screen that has the message line and the key lines, and their rows if they are shown. */
  readonly controls: Area;
  readonly messageRow: number | undefined;
  readonly keyRow: number | undefined;
}

function rowOf({ row, rows }: Area, line: number): number | undefined {
  const offset = line > 0 ? line - 1 : rows + line;
  return offset >= 0 && offset < rows ? row + offset : undefined;
}

function keyRowOf(controls: Area, { keyLine, messageLine }: Appearance): number | undefined {
  const line = keyLine ?? (messageLine === -1 ? -KEY_ROWS - 1 : -KEY_ROWS);
  const first = rowOf(controls, line === 1 && messageLine === 1 ? 2 : line);
  return first === undefined ? undefined : Math.min(first, controls.row + controls.rows - KEY_ROWS);
}

/** A page that just fills its window lies under the message line, as long as that hides nothing that is needed. */
function leavesTopFree(view: View, page: Size, room: number, inner: Area): boolean {
  if (view.kind !== 'input' || page.rows < room || page.rows > inner.rows) return true;
  return Boolean(view.message?.text.trim()) && view.items.some((item) => item.row === 0 && takesInput(item));
}

export function layoutOf(view: View, size: Size): Layout {
  const { window, appearance } = view;
  const page = extentOf(view.items);
  const keyRows = view.kind !== 'next' && (view.showsKeys || appearance.showsKeys) ? KEY_ROWS : 0;
  const whole = { row: 0, column: 1, rows: size.rows, columns: size.columns - 1 };
  const content = { rows: page.rows + (window?.holdsControls ? keyRows + 1 : 0), columns: page.columns };
  const outline = window ? outlineOf(window, content, size) : whole;
  const inner = window ? insideOf(window, outline) : whole;
  const controls = window?.holdsControls ? inner : whole;
  const messageRow = rowOf(controls, appearance.messageLine);
  const keyRow = keyRows && controls.rows > KEY_ROWS + 1 ? keyRowOf(controls, appearance) : undefined;

  let [top, end] = [inner.row, inner.row + inner.rows];
  if (controls === inner) {
    if (messageRow === top && leavesTopFree(view, page, inner.rows - keyRows, inner)) top++;
    if (keyRow === top) top += KEY_ROWS;
    // A report is cut into pages that fit, but a statement's own lines may lie under those at the bottom.
    if (view.kind === 'more' && messageRow === end - 1) end--;
    if (view.kind === 'more' && keyRow === end - KEY_ROWS) end -= KEY_ROWS;
  }
  const visible = { row: top, column: inner.column, rows: Math.max(end - top, 1), columns: inner.columns };
  const scroll = {
    row: clamp(view.scroll?.row ?? 0, 0, Math.max(page.rows - 1, 0)),
    column: clamp(view.scroll?.column ?? 0, 0, Math.max(page.columns - 1, 0)),
  };
  return { page, scroll, outline, visible, controls, messageRow, keyRow };
}
