/** Reads what screen statements pass with their requests, in the order that `screens/description.ts` gives. */

import { message } from '../../messages/catalogue.js';
import type { Attributes, PromptDescription, WindowDescription } from '../../screens/description.js';
import type { Message } from '../../screens/layout.js';
import { lookOf, printable } from '../../screens/model.js';
import type { FieldValue } from '../../screens/page.js';
import type { Window } from '../../screens/window.js';
import type { LoadedObject } from '../../services/buffer-pool.js';
import { Colour, Frame, IS_PROTECTED, Representation, Session } from '../../thread/index.js';
import { applicationText } from '../calls/interfaces.js';
import { passedSpans, type Span, storedText } from '../passing.js';
import type { RunningSession } from '../session.js';
import { dialogOf } from './dialog.js';
import type { Prompt } from './state.js';

const representations = Object.keys(Representation);
const colourCodes = Object.keys(Colour);

/** By their place in the object's block. */
const descriptions = new WeakMap<LoadedObject, Map<number, unknown>>();

/** It is a constant of the running object. All sessions of the engine share the result. */
export function described<Description>(session: RunningSession, address: number): Description {
  const { thread } = session;
  const frame = thread.get(Session.frame);
  const [object, place] = [session.objectOf(frame), address - thread.get(frame + Frame.object)];
  const known = descriptions.get(object) ?? new Map<number, unknown>();
  if (!known.has(place)) {
    const description = JSON.parse(storedText(thread, address, 'utf8'), (_, value) => Object.freeze(value));
    descriptions.set(object, known.set(place, description));
  }
  return known.get(place) as Description;
}

const NO_ATTRIBUTES: Attributes = {};
const NO_VALUE: Span = [0, 0];

/** It reads them where they lie in the thread. */
export class PassedValues {
  /** The next is the last. */
  readonly #passed: Span[];

  constructor(readonly session: RunningSession) {
    this.#passed = passedSpans(session.thread).reverse();
  }

  #text(): string {
    const [address, length] = this.#passed.pop() ?? NO_VALUE;
    return this.session.text(address, length);
  }

  #integers(): number[] {
    const [address, length] = this.#passed.pop() ?? NO_VALUE;
    const integers: number[] = [];
    for (let offset = 0; offset < length; offset += 4) integers.push(this.session.thread.get(address + offset));
    return integers;
  }

  #integer(): number {
    return this.#integers()[0] ?? 0;
  }

  window(description: WindowDescription): Window {
    const [rows = 0, columns = 0, line = 0, column = 0] = this.#integers();
    // The base is where the window's attributes lie, one column before its corner.
    const base = description.base === 'CURSOR' ? dialogOf(this.session).cursor : { row: line - 1, column };
    return { ...description, rows, columns, ...base, title: printable(this.#text()).trim() };
  }

  async #message({
    isNumbered,
    inserts: count,
    style,
    colour,
  }: NonNullable<PromptDescription['text']>): Promise<Message> {
    let text = this.#text();
    const inserts = Array.from({ length: count }, () => this.#text().trim());
    if (isNumbered) {
      const number = Math.abs(Number(text));
      const stored = number ? await applicationText(this.session, number) : '';
      text = stored ?? message('messageMissing', [number]).text;
    }
    return {
      text: printable(text.replace(/:([1-7]):/g, (_, number) => inserts[number - 1] ?? '')).trimEnd(),
      style,
      colour,
    };
  }

  async prompt(description: PromptDescription): Promise<Prompt> {
    const { soundsAlarm, keepsScreen, usesHelp, attributes } = description;
    const window = description.window && this.window(description.window);
    const message = description.text && (await this.#message(description.text));
    const position = this.#integer();
    const marks: Prompt['marks'][number][] = [];
    while (this.#passed.length > 0) {
      const mark = description.marks[this.#integer()] ?? { kind: 'field' };
      marks.push({ ...mark, value: mark.kind === 'name' ? this.#text().trim().toUpperCase() : this.#integer() });
    }
    return { window, message, marks, position, soundsAlarm, keepsScreen, usesHelp, attributes };
  }

  /** `thread/screens.ts` draws a control variable. */
  #attributesAt(address: number): Attributes {
    if (!address) return NO_ATTRIBUTES;
    const [look = 0, flags = 0] = this.session.thread.bytes.subarray(address, address + 2);
    const isProtected = (flags & IS_PROTECTED) !== 0 || undefined;
    return { ...lookOf(representations[look >> 4] ?? '', colourCodes[look & 15]), isProtected };
  }

  fields(): FieldValue[] {
    const fields: FieldValue[] = [];
    while (this.#passed.length > 0) {
      const [element = 0, address = 0, control = 0, ...indexes] = this.#integers();
      fields.push({ element, address, control, indexes, attributes: this.#attributesAt(control), text: this.#text() });
    }
    return fields;
  }
}
