/** A session's dialog with its terminal. Its state goes into the thread at each roll-out. */

import { decode, encode } from '../../codec/codecs.js';
import type { Keys } from '../../screens/keys.js';
import type { Place, Size } from '../../screens/model.js';
import { initialSettings, type Settings } from '../../screens/settings.js';
import { Screens } from '../../thread/index.js';
import { storedText, storeText } from '../passing.js';
import type { Attachment, RunningSession } from '../session.js';
import { type State, stateCodec } from './state.js';

const MAX_NOTES = 32;

export class Dialog implements Attachment {
  state: State;

  constructor(readonly session: RunningSession) {
    this.state = this.#stored();
  }

  #stored(): State {
    const { thread, profile } = this.session;
    const address = thread.get(Screens.dialog);
    if (address) return decode(stateCodec, storedText(thread, address, 'latin1'));
    return { settings: initialSettings(profile.ML === 'T', profile.LC), interruptions: [], covered: [], unshown: '' };
  }

  save(): void {
    storeText(this.session.thread, Screens.dialog, encode(stateCodec, this.state), 'latin1');
  }

  restore(): void {
    this.state = this.#stored();
  }

  detach(): void {}

  /** No screen can follow the session's end, so the rest of the report goes where it would in batch. */
  finish(): Promise<void> {
    return this.print(this.state.unshown.length);
  }

  /** Prints the first characters of the report instead of showing them. */
  async print(count: number): Promise<void> {
    const { state } = this;
    const { datasets } = this.session.services;
    // A page that follows a screen needs nothing to part it from the one before.
    const text = state.unshown.slice(Number(state.view !== undefined && state.unshown.startsWith('\f')), count);
    state.unshown = state.unshown.slice(count);
    if (!text) return;
    await datasets.openOutput(0, {});
    await datasets.write(0, new TextEncoder().encode(text));
  }

  /** Reports each feature once. */
  async noteInert(feature: string): Promise<void> {
    const { noted = [] } = this.state;
    if (noted.includes(feature) || noted.length >= MAX_NOTES) return;
    this.state.noted = [...noted, feature];
    await this.session.services.terminal.noteInert(feature);
  }

  get hasTerminal(): boolean {
    return this.session.thread.get(Screens.rows) > 0;
  }

  get size(): Size {
    const { thread } = this.session;
    return { rows: thread.get(Screens.rows), columns: thread.get(Screens.columns) };
  }

  /** On the screen, at the terminal's last answer. */
  get cursor(): Place {
    const place = this.session.thread.get(Screens.cursor);
    const columns = this.size.columns || 1;
    return { row: Math.floor(place / columns), column: place % columns };
  }

  /** Without the keys of the program levels that have ended. */
  get settings(): Settings {
    const { thread } = this.session;
    const { settings } = this.state;
    const ended = thread.get(Screens.endedLevel);
    if (ended) settings.keyLayers = settings.keyLayers.filter(({ level }) => level < ended);
    thread.set(Screens.endedLevel, 0);
    return settings;
  }

  get keys(): Keys {
    return this.settings.keyLayers.at(-1)?.keys ?? {};
  }
}

export function dialogOf(session: RunningSession): Dialog {
  return session.attachment(Dialog);
}
