/** How screens and pages are stored, and sent between threads. `screenCodec` is part of the Roll Server's format. */

import { type Codec, dictionary, flag, json, list, type Members, number, record, text, word } from '../codec/codecs.js';
import type { Key, KeyLayer } from './keys.js';
import type { Message, View } from './layout.js';
import type { Place, Screen, ScreenField, TerminalInput } from './model.js';
import type { Item, PageField } from './page.js';
import type { Appearance, Settings } from './settings.js';

const placeCodec = record<Place>({ row: number, column: number });
const textsCodec = dictionary(text);

/** What a screen's field and a page's item both start with. */
const shownMembers: Members<Omit<ScreenField, 'name' | 'filler'>> = {
  row: number,
  column: number,
  width: number,
  text,
  style: word(),
  colour: word(),
};

export const screenFieldsCodec: Codec<readonly ScreenField[]> = list(
  record<ScreenField>({ ...shownMembers, name: text, filler: text }),
);

export const screenCodec: Codec<Screen> = record<Screen>({
  rows: number,
  columns: number,
  fields: screenFieldsCodec,
  cursor: placeCodec,
  message: text,
  keys: textsCodec,
  soundsAlarm: flag,
});

export const inputCodec: Codec<TerminalInput> = record<TerminalInput>({
  key: text,
  fields: textsCodec,
  cursor: placeCodec,
});

export const messageCodec: Codec<Message> = record<Message>({ text, style: word(), colour: word() });

const appearanceCodec = record<Appearance>({
  messageLine: number,
  keyFormat: word(),
  firstKey: number,
  frame: text,
  messageColour: word(),
  showsKeys: flag,
  keyLine: number,
  keyLook: json(),
  keysFollowCursor: flag,
  colourRules: json(),
  rulesOverride: flag,
});

const keyCodec = record<Key>({ use: word(), command: text, name: text, isOff: flag });

export const settingsCodec: Codec<Settings> = record<Settings>({
  appearance: appearanceCodec,
  keyLayers: list(record<KeyLayer>({ level: number, keys: dictionary(keyCodec) })),
  keepsCase: flag,
  once: record<Settings['once']>({ scroll: placeCodec, cursor: placeCodec, passing: word(), keepsStack: flag }),
  window: json(),
  inputMode: text,
});

/** Members have the order in which `page.ts` makes them, so that V8 takes the objects for one kind. */
const itemCodec = record<Item>({
  ...shownMembers,
  field: record<PageField>({
    index: number,
    name: text,
    letters: text,
    address: number,
    unshown: text,
    filler: text,
    isTyped: flag,
    isModified: flag,
    control: number,
    isProtected: flag,
    hasHelp: flag,
    marked: json(),
  }),
});

export const viewCodec: Codec<View> = record<View>({
  kind: word(),
  items: list(itemCodec),
  background: screenFieldsCodec,
  window: json(),
  scroll: placeCodec,
  appearance: appearanceCodec,
  keys: textsCodec,
  showsKeys: flag,
  hasHelp: flag,
  message: messageCodec,
  mark: record<NonNullable<View['mark']>>({ field: number, offset: number }),
  cursor: placeCodec,
  soundsAlarm: flag,
});
