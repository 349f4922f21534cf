/** Interrupts an INPUT statement for its helproutine, and takes it up again. */

import type { PageDescription } from '../../screens/description.js';
import type { View } from '../../screens/layout.js';
import { extentOf, fieldsOf, type Item } from '../../screens/page.js';
import { plainWindow, usualPosition, type Window } from '../../screens/window.js';
import { InputAction, Screens } from '../../thread/index.js';
import { deliver } from './data.js';
import type { Dialog } from './dialog.js';

/** Has the statement take what was typed, and call the field's helproutine or its own. Returns false if it has none. */
export function askForHelp({ session }: Dialog, view: View, item: Item | undefined): boolean {
  const hasOwn = item?.field?.hasHelp === true;
  if (!hasOwn && !view.hasHelp) return false;
  session.thread.set(Screens.helpField, hasOwn ? (item.field?.index ?? 0) : -1);
  deliver(session, view.items, InputAction.help);
  return true;
}

export function startHelp(dialog: Dialog): void {
  const { thread } = dialog.session;
  const { state, settings, cursor } = dialog;
  const { statement } = state;
  if (!statement) return;
  const [lastInput, field] = [thread.get(Screens.lastInput), thread.get(Screens.helpField)];
  state.interruptions.push({ statement, settings: structuredClone(settings), lastInput, field, cursor });
  state.statement = settings.window = undefined;
  thread.set(Screens.lastInput, 0);
}

export function endHelp(dialog: Dialog): void {
  const { thread } = dialog.session;
  const { state } = dialog;
  const interruption = state.interruptions.pop();
  if (!interruption) return;
  const { statement, settings, lastInput, field } = interruption;
  const address = fieldsOf(statement.view?.items ?? [])[field]?.field.address;
  const prompt = { marks: address ? [{ kind: 'field' as const, value: address }] : [] };
  state.statement = { ...statement, prompt, repetition: 'helped' };
  state.settings = settings;
  thread.set(Screens.lastInput, lastInput);
}

/** The variables have what was typed, and what the helproutine has given them counts as typed too. */
export function carryOver(before: readonly Item[], after: readonly Item[]): void {
  const earlier = fieldsOf(before);
  for (const item of fieldsOf(after)) {
    const { field } = item;
    const old = earlier[field.index];
    if (!old) continue;
    const isChanged = (field.unshown ?? item.text) !== (old.field.unshown ?? old.text);
    field.isModified = old.field.isModified || isChanged || undefined;
    if (field.unshown === undefined || !(field.isModified || old.field.isTyped)) continue;
    item.text = field.unshown;
    field.unshown = undefined;
  }
}

/** A help screen that FORMAT or its map makes smaller than the terminal comes up in a window beside its field. */
export function helpWindow(dialog: Dialog, description: PageDescription, items: readonly Item[]): Window | undefined {
  const { size } = dialog;
  const cursor = dialog.state.interruptions.at(-1)?.cursor;
  if (!cursor) return undefined;
  const page = extentOf(items);
  const rows = Math.max(description.pageSize ?? 0, page.rows) + 2;
  const columns = (description.lineSize || size.columns) + 3;
  if (rows > size.rows || columns >= size.columns) return undefined;
  const row = cursor.row + rows < size.rows ? cursor.row + 1 : cursor.row - rows;
  const place = { row, column: cursor.column, rows, columns };
  return { ...plainWindow, ...place, isFramed: true, holdsControls: false, position: usualPosition };
}
