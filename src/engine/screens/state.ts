/** What a session keeps of its dialog from one screen to the next, and how that lies in the thread. */

import { type Codec, flag, json, list, number, record, text, word } from '../../codec/codecs.js';
import { messageCodec, screenFieldsCodec, settingsCodec, viewCodec } from '../../screens/codecs.js';
import type { Attributes, MarkKind } from '../../screens/description.js';
import type { Message, View } from '../../screens/layout.js';
import type { Place, ScreenField } from '../../screens/model.js';
import type { Settings } from '../../screens/settings.js';
import type { Window } from '../../screens/window.js';

/** What INPUT or REINPUT asks of the next screen. */
export interface Prompt {
  readonly window?: Window | undefined;
  readonly message?: Message | undefined;
  readonly marks: readonly (Attributes & { readonly kind: MarkKind; readonly value: number | string })[];
  /** In the first marked field, from 1. */
  readonly position?: number | undefined;
  readonly soundsAlarm?: boolean | undefined;
  readonly keepsScreen?: boolean | undefined;
  readonly usesHelp?: boolean | undefined;
  readonly attributes?: Attributes | undefined;
}

/** The INPUT statement that ran last. */
export interface Statement {
  /** Where REINPUT goes back to. */
  readonly anchor: {
    readonly frame: number;
    readonly object: number;
    readonly routine: number;
    readonly resume: number;
  };
  readonly level: number;
  prompt: Prompt;
  /** Its screen, even if the stack has answered for the user. */
  view?: View | undefined;
  /** The lines of a report that share the screen with it. */
  reportLines?: readonly string[] | undefined;
  /** Why it runs again: to show what was typed, to show its variables anew, or because its helproutine has ended. */
  repetition?: 'typed' | 'full' | 'helped' | undefined;
}

/** A statement that waits for its helproutine, and all that the helproutine must not change. */
interface Interruption {
  readonly statement: Statement;
  readonly settings: Settings;
  readonly lastInput: number;
  /** The index of the field that help was asked for, and where the cursor was. */
  readonly field: number;
  readonly cursor: Place;
}

export interface State {
  settings: Settings;
  statement?: Statement | undefined;
  /** What the terminal shows. */
  view?: View | undefined;
  interruptions: Interruption[];
  /** What the terminal showed before each program level opened its first window. */
  covered: { readonly level: number; readonly fields: readonly ScreenField[] }[];
  /** The text of report 0 that the terminal has not shown yet. */
  unshown: string;
  /** The features without effect that have been reported. */
  noted?: string[] | undefined;
}

const statementCodec = record<Statement>({
  anchor: record<Statement['anchor']>({ frame: number, object: number, routine: number, resume: number }),
  level: number,
  prompt: record<Prompt>({
    window: json(),
    message: messageCodec,
    marks: list(json()),
    position: number,
    soundsAlarm: flag,
    keepsScreen: flag,
    usesHelp: flag,
    attributes: json(),
  }),
  view: viewCodec,
  reportLines: list(text),
  repetition: word(),
});

const withoutView = record<Omit<State, 'view'>>({
  settings: settingsCodec,
  statement: statementCodec,
  interruptions: list(json()),
  covered: list(record<State['covered'][number]>({ level: number, fields: screenFieldsCodec })),
  unshown: text,
  noted: list(text),
});

/** The terminal most often shows the statement's view, which is then stored only once. */
const Shown = { nothing: 0, statement: 1, other: 2 };

export const stateCodec: Codec<State> = {
  write(to, state) {
    const { view, statement } = state;
    const shown = !view ? Shown.nothing : view === statement?.view ? Shown.statement : Shown.other;
    withoutView.write(to, state);
    to.count(shown);
    if (view && shown === Shown.other) viewCodec.write(to, view);
  },
  read(from) {
    const state: State = withoutView.read(from);
    const shown = from.count();
    if (shown !== Shown.nothing) state.view = shown === Shown.other ? viewCodec.read(from) : state.statement?.view;
    return state;
  },
};
