/** The page of an INPUT statement on its way to the stack, the batch input or the terminal. */

import type { PageDescription } from '../../screens/description.js';
import { layoutOf, type View } from '../../screens/layout.js';
import { type FieldItem, fieldsOf, type Item, itemsOfLines, layOut, takesInput } from '../../screens/page.js';
import { Report, Reports, ScreenRequest, Screens, Session } from '../../thread/index.js';
import { endHardcopy, logScreen } from '../commands/hardcopy.js';
import { flush } from '../requests/datasets.js';
import type { RunningSession } from '../session.js';
import { Stack } from '../stack.js';
import { inputInBatch } from './batch-input.js';
import { deliver, enterDelimited } from './data.js';
import { type Dialog, dialogOf } from './dialog.js';
import { askForHelp, carryOver, helpWindow } from './help.js';
import { described, PassedValues } from './passed.js';
import { backgroundFor, currentFields, currentLines, firstPage, plainView, show, showPage } from './showing.js';
import type { Prompt, Statement } from './state.js';

const BATCH_LINE_SIZE = 132;

/** Lays the prompt's attributes over the fields. Returns where the cursor goes. */
function applyPrompt(items: readonly Item[], { marks, position = 0, attributes }: Prompt): View['mark'] {
  const fields = fieldsOf(items);
  for (const { field } of fields) field.marked = undefined;
  const open = fields.filter(takesInput);
  for (const { field } of open) field.marked = attributes;
  let first: number | undefined;
  for (const { kind, value, ...own } of marks) {
    const isMeant = ({ field }: FieldItem): boolean => (kind === 'name' ? field.name : field.address) === value;
    // A number that is too large for a field's is one that POS has given.
    const numbered = kind === 'number' ? open[Number(value) - 1] : undefined;
    const item = numbered ?? open.find(isMeant) ?? fields.find(isMeant);
    if (!item) continue;
    item.field.marked = { ...attributes, isProtected: undefined, ...own };
    first ??= item.field.index;
  }
  return first === undefined ? undefined : { field: first, offset: Math.max(position - 1, 0) };
}

/** Moves the window down the page until it shows the marked field. */
function scrollToMark(dialog: Dialog, view: View): void {
  const row = view.mark && fieldsOf(view.items)[view.mark.field]?.row;
  const rows = row ? layoutOf(view, dialog.size).visible.rows : 0;
  view.scroll = row && row >= rows ? { row: row - (row % rows), column: 0 } : undefined;
}

function withReportLines({ reportLines = [] }: Statement, items: Item[]): Item[] {
  if (reportLines.length === 0) return items;
  return [...itemsOfLines(reportLines), ...items.map((item) => ({ ...item, row: item.row + reportLines.length }))];
}

function firstView(dialog: Dialog, statement: Statement, description: PageDescription, items: Item[]): View {
  const { prompt, level } = statement;
  const window = prompt.window ?? dialog.settings.window ?? helpWindow(dialog, description, items);
  const view = plainView(dialog, 'input', withReportLines(statement, items));
  view.background = prompt.keepsScreen && !window ? currentFields(dialog) : backgroundFor(dialog, window, level);
  view.window = window;
  view.showsKeys = description.showsKeys;
  view.hasHelp = description.hasHelp;
  return view;
}

function viewOf(dialog: Dialog, statement: Statement, description: PageDescription, items: Item[]): View {
  const { view: last, repetition, prompt } = statement;
  let view: View;
  if (!last || !repetition) view = firstView(dialog, statement, description, items);
  else view = { ...last, items: repetition === 'typed' ? last.items : withReportLines(statement, items) };
  if (last && repetition === 'helped') carryOver(last.items, view.items);
  view.message = prompt.message;
  view.soundsAlarm = prompt.soundsAlarm;
  view.mark = applyPrompt(view.items, prompt);
  view.cursor = undefined;
  scrollToMark(dialog, view);
  statement.view = view;
  statement.repetition = undefined;
  return view;
}

/** Whether the statement stands in a block such as AT END OF PAGE. */
function isInPageBlock({ thread }: RunningSession): boolean {
  const report = Reports.reports;
  return thread.get(report + Report.step) !== 0 && thread.get(Session.frame) > thread.get(report + Report.frame);
}

/** INPUT starts a page, except in a page's own blocks, where it shares the screen. Returns whether a page is shown. */
async function showReportFirst(dialog: Dialog, statement: Statement): Promise<boolean> {
  const { session, state } = dialog;
  const sharesScreen = isInPageBlock(session);
  await flush(session, 0);
  if (statement.prompt.keepsScreen && state.unshown && !sharesScreen) {
    if (showPage(session, false)) return true;
    dialog.settings.once.passing = 'unshown';
  }
  if (showPage(session, !sharesScreen)) return true;
  if (state.unshown) statement.reportLines = firstPage(dialog);
  state.unshown = '';
  session.thread.set(Screens.reportShowsKeys, 0);
  return false;
}

function takeStacked(dialog: Dialog, items: readonly Item[]): boolean {
  const { session, settings } = dialog;
  const stack = new Stack(session);
  const { top } = stack;
  if (!top || top.command !== undefined) return false;
  if (settings.once.keepsStack) settings.once.keepsStack = false;
  else stack.pop();
  enterDelimited(session, items, top);
  return true;
}

/** Serves `ScreenRequest.show`. */
export async function input(session: RunningSession, address: number): Promise<void> {
  const { thread, profile } = session;
  const dialog = dialogOf(session);
  const { statement } = dialog.state;
  const description = described<PageDescription>(session, address);
  const columns = dialog.size.columns || profile.LS || BATCH_LINE_SIZE;
  const items = layOut(description, new PassedValues(session).fields(), columns);
  if (!statement?.repetition && takeStacked(dialog, items)) {
    // REINPUT may yet bring the screen up.
    if (statement && dialog.hasTerminal) viewOf(dialog, statement, description, items);
    return deliver(session, items);
  }
  if (items.some(takesInput)) await endHardcopy(session);
  if (!isInPageBlock(session)) thread.set(Reports.reports + Report.isPageOpen, 0);
  if (!statement || !dialog.hasTerminal) return inputInBatch(session, items);
  for (const name of description.inert ?? []) await dialog.noteInert(`The field parameter ${name}`);
  // The request is served again once the page has been seen.
  if (await showReportFirst(dialog, statement)) return thread.set(Session.request, ScreenRequest.show);
  const view = viewOf(dialog, statement, description, items);
  if (statement.prompt.usesHelp && askForHelp(dialog, view, fieldsOf(view.items)[view.mark?.field ?? -1])) return;
  if (show(dialog, view)) await logScreen(session, () => currentLines(dialog));
  else deliver(session, view.items);
}
