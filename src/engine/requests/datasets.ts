/** Opens and closes streams, and fills and empties their caches. */

import { SetupError } from '../../messages/errors.js';
import { fileParameters } from '../../profile/files.js';
import { type Destination, datasetName, parseDestination } from '../../services/dataset-definition.js';
import type { StreamAttributes } from '../../services/datasets.js';
import { copyChunk, LEAST_SLOT_BYTES } from '../../services/slots.js';
import type { Chunk } from '../../services/text-dataset.js';
import { DatasetRequest, Datasets, RecordFormat, STREAM_COUNT, Stream, StreamState } from '../../thread/index.js';
import { storedValue, storeValue } from '../passing.js';
import { holdOutput, showPage } from '../screens/showing.js';
import type { RequestHandlers, RunningSession } from '../session.js';
import { divertsToHardcopy } from './hardcopy-state.js';
import { readAhead, takeReadAhead } from './read-ahead.js';
import { awaitWrites, writeBehind } from './write-behind.js';

/** Without a cache, a switch brings about one record. */
const LEAST_READ = 16;
/** Echoed input alone must not fill the thread. */
const PRINTED_BYTES = 1 << 16;

function isOnTerminal({ start }: RunningSession, number: number): boolean {
  return number === 0 && start.terminal !== undefined;
}

function streamAddress(number: number): number {
  return Datasets.streams + number * Stream.SIZE;
}

function destinationOf({ thread }: RunningSession, number: number): Destination {
  return storedValue(thread, streamAddress(number) + Stream.destination) ?? {};
}

function reopen(session: RunningSession, number: number, isWriting: boolean): Promise<void> {
  return session.services.datasets.reopen(number, destinationOf(session, number), isWriting);
}

function hasUnwritten({ thread }: RunningSession, number: number): boolean {
  const stream = streamAddress(number);
  return thread.get(stream + Stream.state) === StreamState.writing && thread.get(stream + Stream.used) > 0;
}

/** Report 0 of a session with a terminal waits in the thread until its page is shown. */
async function emptyCache(session: RunningSession, number: number): Promise<void> {
  const { thread, services } = session;
  const stream = streamAddress(number);
  if (!hasUnwritten(session, number)) return;
  const [cache, used] = [thread.get(stream + Stream.cache), thread.get(stream + Stream.used)];
  thread.set(stream + Stream.used, 0);
  if (number !== 0 && session.start.terminal) await reopen(session, number, true);
  const isFixed = thread.get(stream + Stream.recordFormat) === RecordFormat.fixed;
  const recordLength = isFixed ? thread.get(stream + Stream.recordLength) : 0;
  if (number !== 0 && used >= LEAST_SLOT_BYTES)
    return writeBehind(session, number, thread.bytes.subarray(cache, cache + used), recordLength);
  const bytes = thread.copy(cache, used);
  if (number === 0 && (await divertsToHardcopy(session, bytes))) return;
  if (isOnTerminal(session, number)) await holdOutput(session, bytes);
  else await services.datasets.write(number, bytes, recordLength);
}

/** Returns once all is written. */
export async function flush(session: RunningSession, number: number): Promise<void> {
  try {
    await emptyCache(session, number);
  } finally {
    await awaitWrites(session);
  }
}

async function close(session: RunningSession, number: number): Promise<void> {
  const { thread, services } = session;
  const stream = streamAddress(number);
  if (thread.get(stream + Stream.state) === StreamState.closed) return;
  void takeReadAhead(session, number);
  try {
    await flush(session, number);
  } finally {
    thread.set(stream + Stream.state, StreamState.closed);
    if (!isOnTerminal(session, number)) await services.datasets.close(number);
  }
}

function start(
  { thread }: RunningSession,
  number: number,
  state: number,
  { recordFormat, recordLength, label }: StreamAttributes,
): void {
  const stream = streamAddress(number);
  for (const member of [Stream.used, Stream.next, Stream.isExhausted, Stream.count]) thread.set(stream + member, 0);
  thread.bytes.writeDoubleLE(0, stream + Stream.position);
  thread.set(stream + Stream.state, state);
  thread.set(stream + Stream.recordFormat, recordFormat);
  thread.set(stream + Stream.recordLength, recordLength);
  storeValue(thread, stream + Stream.label, label);
}

function chunkSize({ profile }: RunningSession): number {
  return Math.max((profile.PWCSIZE[1] ?? 0) * 1024, LEAST_READ);
}

async function nextChunk(session: RunningSession, number: number): Promise<Chunk> {
  const { thread, services } = session;
  const stream = streamAddress(number);
  const size = chunkSize(session);
  if (thread.get(stream + Stream.state) === StreamState.reading) {
    const unread = thread.get(stream + Stream.used) - thread.get(stream + Stream.next);
    const wanted = Math.max(size, unread, thread.get(stream + Stream.recordLength));
    if (session.start.terminal) await reopen(session, number, false);
    const position = thread.bytes.readDoubleLE(stream + Stream.position);
    return takeReadAhead(session, number) ?? services.datasets.read(number, position, wanted);
  }
  await close(session, number);
  const { first, ...attributes } = await services.datasets.openInput(number, destinationOf(session, number), size);
  start(session, number, StreamState.reading, attributes);
  return first;
}

/** Adds the file's next bytes to those of the cache that have not been read. */
async function fill(session: RunningSession, number: number): Promise<void> {
  const chunk = await nextChunk(session, number);
  const { bytes, position, isExhausted } = chunk;
  const { thread } = session;
  const stream = streamAddress(number);
  const old = thread.get(stream + Stream.cache);
  const [next, used] = [thread.get(stream + Stream.next), thread.get(stream + Stream.used)];
  thread.bytes.copyWithin(old, old + next, old + used);
  const total = used - next + bytes.length;
  if (total > thread.get(stream + Stream.capacity)) {
    thread.set(stream + Stream.cache, thread.kernel.reallocate(old, used - next, total));
    thread.set(stream + Stream.capacity, total);
  }
  copyChunk(thread.bytes, thread.get(stream + Stream.cache) + used - next, bytes);
  thread.bytes.writeDoubleLE(position, stream + Stream.position);
  thread.set(stream + Stream.next, 0);
  thread.set(stream + Stream.used, total);
  thread.set(stream + Stream.isExhausted, Number(isExhausted));
  readAhead(session, number, chunk, chunkSize(session));
}

/** Writes what the caches still hold. One stream's failure does not keep the others from being written. */
export async function finishDatasets(session: RunningSession, first = 0): Promise<void> {
  const errors: unknown[] = [];
  const keep = (error: unknown): void => void errors.push(error);
  for (let number = first; number < STREAM_COUNT; number++)
    if (hasUnwritten(session, number)) await flush(session, number).catch(keep);
  await awaitWrites(session).catch(keep);
  if (errors.length > 0) throw errors[0];
}

async function openOutput(session: RunningSession, number: number): Promise<void> {
  const state = session.thread.get(streamAddress(number) + Stream.state);
  if (state === StreamState.reading) throw new SetupError('workFileBeingRead', datasetName(number));
  if (state === StreamState.closed)
    start(
      session,
      number,
      StreamState.writing,
      isOnTerminal(session, number)
        ? { recordFormat: RecordFormat.text, recordLength: 0 }
        : await session.services.datasets.openOutput(number, destinationOf(session, number), session.status),
    );
}

/** On the way to the next command. */
export async function closeStreams(session: RunningSession): Promise<void> {
  for (let number = 1; number < STREAM_COUNT; number++)
    if (!/^(FIN|USER)$/.test(fileParameters(session.profile, number).CLOSE ?? '')) await close(session, number);
}

/** Adds lines of the engine's own to a report, without any page processing. */
export async function printLines(session: RunningSession, lines: readonly string[], report = 0): Promise<void> {
  await openOutput(session, report);
  const { thread, page, profile } = session;
  if (thread.get(streamAddress(report) + Stream.used) > PRINTED_BYTES) await flush(session, report);
  for (const line of lines) {
    const text = thread.store(page.encode(line));
    thread.kernel.startLines(report, (profile.LS || 132) - 1, 0);
    thread.kernel.putFlowing(text, line.length, 1);
    thread.kernel.endLine();
    thread.kernel.release(text);
  }
}

export const datasetRequests: RequestHandlers = {
  [DatasetRequest.openOutput]: openOutput,
  [DatasetRequest.read]: fill,
  [DatasetRequest.close]: (session, number) =>
    fileParameters(session.profile, number).CLOSE === 'FIN' ? undefined : close(session, number),

  async [DatasetRequest.flush](session, number) {
    await emptyCache(session, number);
    if (isOnTerminal(session, number)) showPage(session, false);
  },

  async [DatasetRequest.define](session, number) {
    const [name = '', ...options] = session.passedTexts().map((text) => text.trim());
    const destination = parseDestination(name || destinationOf(session, number).name, options);
    await close(session, number);
    storeValue(session.thread, streamAddress(number) + Stream.destination, destination);
  },
};
