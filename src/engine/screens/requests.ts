/** The requests of screen statements. `screens/description.ts` says what is passed with each. */

import { SetupError } from '../../messages/errors.js';
import type { KeyDescription, PromptDescription } from '../../screens/description.js';
import { assignKey, isKeyName } from '../../screens/keys.js';
import { printable } from '../../screens/model.js';
import { Frame, ScreenRequest, Screens, Session } from '../../thread/index.js';
import { flush } from '../requests/datasets.js';
import type { RequestHandlers, RunningSession } from '../session.js';
import { dialogOf } from './dialog.js';
import { endHelp, startHelp } from './help.js';
import { input } from './input.js';
import { described, PassedValues } from './passed.js';
import { showPage } from './showing.js';
import type { Statement } from './state.js';

function anchorAt({ thread }: RunningSession, frame: number): Statement['anchor'] {
  const member = (offset: number): number => thread.get(frame + offset);
  return { frame, object: member(Frame.object), routine: member(Frame.routine), resume: member(Frame.resume) };
}

function isActive(session: RunningSession, { anchor }: Statement): boolean {
  if (!session.thread.get(Screens.lastInput) || ![...session.frames()].includes(anchor.frame)) return false;
  const { object, routine } = anchorAt(session, anchor.frame);
  return object === anchor.object && routine === anchor.routine;
}

export const screenRequests: RequestHandlers = {
  async [ScreenRequest.prompt](session, address) {
    const { thread } = session;
    const { state } = dialogOf(session);
    const level = thread.kernel.currentLevel();
    const prompt = await new PassedValues(session).prompt(described(session, address));
    state.statement = { anchor: anchorAt(session, thread.get(Session.frame)), level, prompt };
    // A helproutine may have been left by FETCH or an error.
    state.interruptions = state.interruptions.filter(({ statement }) => statement.level < level);
    thread.set(Screens.lastInput, address);
  },

  [ScreenRequest.show]: input,

  async [ScreenRequest.reinput](session, address) {
    const dialog = dialogOf(session);
    const { statement } = dialog.state;
    const description = described<PromptDescription>(session, address);
    const prompt = await new PassedValues(session).prompt(description);
    if (!statement || !isActive(session, statement)) throw new SetupError('reinputWithoutInput');
    if (!dialog.hasTerminal) throw new SetupError('reinputWithoutTerminal', prompt.message?.text ?? '');
    const { frame, resume } = statement.anchor;
    statement.prompt = prompt;
    statement.repetition = description.isFull ? 'full' : 'typed';
    session.unwind(frame);
    session.thread.set(frame + Frame.resume, resume);
  },

  [ScreenRequest.startHelp]: (session) => startHelp(dialogOf(session)),

  async [ScreenRequest.endHelp](session) {
    // What the helproutine has written is shown under its own settings, and then the request is served again.
    await flush(session, 0);
    if (showPage(session, true)) session.thread.set(Session.request, ScreenRequest.endHelp);
    else endHelp(dialogOf(session));
  },

  [ScreenRequest.setKey](session, address) {
    const [written = '', command = '', name = ''] = session.passedTexts().map((text) => printable(text).trimEnd());
    const key = written.trim().toUpperCase();
    if (!isKeyName(key)) throw new SetupError('unknownKey', written);
    const assignment = { ...described<KeyDescription>(session, address), key, command, name };
    assignKey(dialogOf(session).settings.keyLayers, session.thread.kernel.currentLevel(), assignment);
  },

  [ScreenRequest.setWindow](session, address) {
    dialogOf(session).settings.window = address
      ? new PassedValues(session).window(described(session, address))
      : undefined;
  },
};
