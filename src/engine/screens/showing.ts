/** Puts screens on the terminal. The session then waits, and `receive` takes the answer. */

import { protectedPart } from '../../screens/canvas.js';
import { COMMAND_FIELD, compose } from '../../screens/compose.js';
import { keyNames } from '../../screens/keys.js';
import { layoutOf, type View } from '../../screens/layout.js';
import { linesOf, type ScreenField } from '../../screens/model.js';
import { type Item, itemsOfLines } from '../../screens/page.js';
import type { Window } from '../../screens/window.js';
import { Environment, Screens, Waiting } from '../../thread/index.js';
import type { RunningSession } from '../session.js';
import { type Dialog, dialogOf } from './dialog.js';

const FORM_FEED = '\f';

/** What the terminal shows now, without its message and with no field that takes input. */
export function currentFields({ state: { view }, size }: Dialog): ScreenField[] {
  if (!view || view.kind === 'next') return [];
  return compose({ ...view, message: undefined }, size).screen.fields.flatMap((field) => protectedPart(field));
}

export function currentLines({ state: { view }, size }: Dialog): string[] {
  return view ? linesOf(compose(view, size).screen) : [];
}

/** A window leaves earlier ones visible, except those of the objects that its program level has called. */
export function backgroundFor(dialog: Dialog, window: Window | undefined, level: number): readonly ScreenField[] {
  const { state } = dialog;
  const fields = window ? (state.covered.find((each) => each.level > level)?.fields ?? currentFields(dialog)) : [];
  state.covered = window ? state.covered.filter((each) => each.level <= level) : [];
  if (window && level > (state.covered.at(-1)?.level ?? 1)) state.covered.push({ level, fields });
  return fields;
}

/** A view without a window, under the settings of the moment. */
export function plainView(dialog: Dialog, kind: View['kind'], items: Item[]): View {
  return { kind, items, background: [], appearance: dialog.settings.appearance, keys: {} };
}

/** Takes up the settings that count for one screen. Returns whether the terminal gets the screen. */
export function show(dialog: Dialog, view: View): boolean {
  const { session, settings, size } = dialog;
  const { thread } = session;
  const { scroll = view.scroll, cursor, passing } = settings.once;
  settings.once = {};
  view.scroll = scroll;
  view.appearance = settings.appearance;
  view.keys = keyNames(dialog.keys);
  dialog.state.view = view;
  if (cursor) {
    const { visible } = layoutOf(view, size);
    view.cursor = { row: visible.row + cursor.row, column: visible.column + cursor.column };
  }
  const { screen, layout } = compose(view, size);
  thread.set(Screens.windowRows, layout.visible.rows);
  thread.set(Screens.windowColumns, layout.visible.columns);
  thread.set(Screens.windowPosition, layout.outline.row * size.columns + layout.outline.column);
  thread.set(Screens.pageRows, layout.page.rows);
  thread.set(Screens.pageColumns, layout.page.columns);
  if (passing === 'unshown') return false;
  thread.set(Screens.waiting, passing ? Waiting.passing : Waiting.answer);
  session.screen = screen;
  return true;
}

/** Keeps bytes of report 0 until their page is shown. */
export async function holdOutput(session: RunningSession, bytes: Uint8Array): Promise<void> {
  const dialog = dialogOf(session);
  const { state } = dialog;
  state.unshown += Buffer.from(bytes).toString();
  if (session.isOver) await dialog.finish();
  else if (isPrinting(dialog)) await dialog.print(startOfLastScreen(state.unshown, dialog.size.rows));
}

function isPrinting({ session, state }: Dialog): boolean {
  return session.start.terminal?.printsReports === true && !state.view;
}

/** Where the last page begins, or if that is long, as many of its last lines as a screen has room for. */
function startOfLastScreen(text: string, rows: number): number {
  const start = Math.max(text.lastIndexOf(FORM_FEED), 0);
  const kept = text.slice(start).split('\n').slice(-rows);
  return text.length - kept.join('\n').length;
}

/** The lines of the first page that is still to be shown. */
export function firstPage({ state }: Dialog): string[] {
  const [page = ''] = state.unshown.slice(Number(state.unshown.startsWith(FORM_FEED))).split(FORM_FEED, 1);
  return page.split('\n').slice(0, -1);
}

/** Shows the next page of report 0 if it is complete, or with `all` whatever there is. Returns whether it did. */
export function showPage(session: RunningSession, all: boolean): boolean {
  const dialog = dialogOf(session);
  const { state, size } = dialog;
  if (!state.unshown || (!all && isPrinting(dialog))) return false;
  const { window } = dialog.settings;
  const lines = firstPage(dialog);
  const showsKeys = session.thread.get(Screens.reportShowsKeys) !== 0;
  const whole = { ...plainView(dialog, 'more', itemsOfLines(lines)), window, showsKeys };
  const shown = lines.slice(0, layoutOf(whole, size).visible.rows);
  const end = shown.reduce((length, line) => length + line.length + 1, Number(state.unshown.startsWith(FORM_FEED)));
  if (!all && end >= state.unshown.length) return false;
  state.unshown = state.unshown.slice(end);
  if (!state.unshown) session.thread.set(Screens.reportShowsKeys, 0);
  const items = itemsOfLines(shown);
  // Empty lines alone are not worth a key press.
  if (items.length === 0) return showPage(session, all);
  const background = backgroundFor(dialog, window, session.thread.kernel.currentLevel());
  return show(dialog, { ...whole, items, background }) || showPage(session, all);
}

/** Shows a page that the programs have left behind. Returns whether there was one. */
export function showLastPage(session: RunningSession): boolean {
  return !session.start.terminal?.printsReports && showPage(session, true);
}

/** The keys that programs have made sensitive, and their windows, end here. */
export function showCommandLine(session: RunningSession, text: string): void {
  const dialog = dialogOf(session);
  const { settings, state, size } = dialog;
  if (!session.profile.CM) {
    if (session.notice) state.unshown += `${session.notice}\n`;
    session.isOver = true;
    return;
  }
  const keys = Object.entries(dialog.keys).filter(([, key]) => key?.use === 'command' || key?.use === 'data');
  Object.assign(settings, { window: undefined, once: {}, keyLayers: [{ level: 1, keys: Object.fromEntries(keys) }] });
  Object.assign(state, { statement: undefined, interruptions: [], covered: [] });
  const library = `LIB=${session.name(Environment.library)}`;
  const field = { index: 0, name: COMMAND_FIELD, letters: 'AW', address: 0 };
  const items: Item[] = [
    { row: 0, column: 0, width: 4, text: 'NEXT', style: 'intense' },
    { row: 0, column: 5, width: size.columns - 20, text: '', field },
    { row: 0, column: size.columns - 14, width: library.length, text: library },
  ];
  show(dialog, { ...plainView(dialog, 'next', items), message: { text } });
}
