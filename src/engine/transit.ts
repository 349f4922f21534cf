/**
 * A dialog step on its way to a worker and back. Structured cloning pays for each member of each object, so what has
 * many travels as bytes, and a worker reads a profile only once.
 */

import { deserialize, serialize } from 'node:v8';
import { decode, encode, flag, json, list, number, record, text } from '../codec/codecs.js';
import type { Profile } from '../profile/parameters.js';
import { inputCodec, screenCodec } from '../screens/codecs.js';
import type { Screen, TerminalInput } from '../screens/model.js';
import type { SessionStatus } from '../services/services.js';
import type { Resumption, SessionEnd } from './engine.js';
import type { SessionStart, Terminal } from './start.js';

type PlainStart = Omit<SessionStart, 'profile' | 'program' | 'cancellation' | 'urgency'>;

interface Step {
  readonly services: number;
  readonly start: PlainStart;
  readonly profileNumber: number;
  readonly input: TerminalInput | undefined;
  readonly goesOn: boolean;
}

interface Pause {
  readonly screen: Screen;
  readonly isPassing: boolean;
  readonly status: SessionStatus;
}

export type SentStep = readonly [
  step: string,
  image: Uint8Array,
  profile: string,
  signals: ArrayBufferLike,
  program: SessionStart['program'],
];
export type SentEnd = [pause: string, image: Uint8Array] | SessionEnd;

const originMembers = { name: text, monitor: text, transaction: text };

const stepCodec = record<Step>({
  services: number,
  start: record<PlainStart>({
    takesCalls: flag,
    library: text,
    terminal: record<Terminal>({
      ...originMembers,
      rows: number,
      columns: number,
      isConversational: flag,
      printsReports: flag,
    }),
    asynchronous: json(),
    fault: json(),
    stack: list(text),
    clock: number,
    user: text,
    data: text,
    hasPartners: flag,
    isStoreWrapped: flag,
  }),
  profileNumber: number,
  input: inputCodec,
  goesOn: flag,
});

const pauseCodec = record<Pause>({
  screen: screenCodec,
  isPassing: flag,
  status: record<SessionStatus>({ library: text, program: text, databaseCalls: number }),
});

const MAX_KNOWN_PROFILES = 256;

/** The TCB's. */
const sent = new WeakMap<Profile, readonly [number: number, bytes: string]>();
let profileCount = 0;
/** A worker's. */
const known = new Map<number, Profile>();

export function sentStep(start: SessionStart, services: number, { image, input }: Resumption): SentStep {
  let profile = sent.get(start.profile);
  if (!profile) {
    profile = [++profileCount, serialize(start.profile).toString('latin1')];
    sent.set(start.profile, profile);
  }
  const goesOn = input === 'goOn';
  const step = { services, start, profileNumber: profile[0], input: goesOn ? undefined : input, goesOn };
  return [encode(stepCodec, step), image, profile[1], start.cancellation.buffer, start.program];
}

function profileOf(number: number, bytes: string): Profile {
  let profile = known.get(number);
  if (!profile) {
    if (known.size >= MAX_KNOWN_PROFILES) known.clear();
    profile = deserialize(Buffer.from(bytes, 'latin1')) as Profile;
    known.set(number, profile);
  }
  return profile;
}

export function receivedStep(step: SentStep): [start: SessionStart, services: number, resumption: Resumption] {
  const [bytes, image, profile, signals, program] = step;
  const { services, start: plain, profileNumber, input, goesOn } = decode(stepCodec, bytes);
  const start = Object.assign(plain, {
    profile: profileOf(profileNumber, profile),
    program,
    cancellation: new Uint8Array(signals, 0, 1),
    urgency: new Uint8Array(signals, 1, 1),
  });
  return [start, services, { image, input: goesOn ? 'goOn' : input }];
}

export function sentEnd(end: SessionEnd): SentEnd {
  const { paused, status, measurements } = end;
  if (!paused || measurements) return end;
  return [encode(pauseCodec, { screen: paused.screen, isPassing: paused.isPassing, status }), paused.image];
}

export function receivedEnd(end: SentEnd): SessionEnd {
  if (!Array.isArray(end)) return end;
  const { screen, isPassing, status } = decode(pauseCodec, end[0]);
  return { returnCode: 0, failure: undefined, status, paused: { image: end[1], screen, isPassing } };
}
