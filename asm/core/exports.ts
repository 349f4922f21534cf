/** What compiled code and the engine call of the core. An export takes no default arguments, so some are wrapped. */

import { Frame, LinkSlot, Session, SessionRequest } from '../generated/thread';
import { copyBytes, sameBytes, trimmedLength } from '../text/bytes';
import { accessNow } from './host';
import { fail, failWithText, pushRoutine, request } from './suspend';

export { allocate, allocateZeroed, reallocate, release, staticDataEnd } from './heap';
export * from './passing';

export function failNow(message: i32, first: i64, second: i64): void {
  fail(message, first, second);
}

export function failNowWithText(message: i32, text: usize, length: i32, first: i64): void {
  failWithText(message, text, length, first);
}

export function requestNow(kind: i32, first: usize, second: usize, third: usize, fourth: usize): void {
  request(kind, first, second, third, fourth);
}

/** The number of objects that are active. */
export function currentLevel(): i32 {
  let level = 0;
  for (let frame = Session.frame; frame; frame = Frame.at(frame).previous) level += <i32>!Frame.at(frame).routine;
  return level;
}

export function pushFrame(owner: usize, routine: i32): void {
  pushRoutine(Frame.at(owner), routine);
}

/** Under `retry`: fills the slot with the object of this name, for the caller's link number `link`. */
export function linkByName(slotAddress: usize, link: i32, name: usize, length: i32): bool {
  const slot = LinkSlot.at(slotAddress);
  const used = min(trimmedLength(name, length, Session.blank), 32);
  if (slot.object && slot.nameLength == used && sameBytes(slot.name, name, used)) return false;
  slot.object = 0;
  slot.nameLength = used;
  copyBytes(slot.name, name, used);
  return request(SessionRequest.link, slotAddress, link);
}

export function accessRecord(kind: i32, plan: i32, access: usize, view: usize): bool {
  return accessNow(kind, plan, access, view);
}
