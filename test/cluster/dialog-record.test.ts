/** Version 1 of the Roll Server's record. These bytes must stay readable. */

import { expect, test } from 'vitest';
import { bytesOf, recordIn } from '../../src/cluster/dialog-record.js';

const dialog = {
  version: 1,
  id: 'id',
  step: 2,
  terminal: { name: 'T1', user: 'U1', face: 'http', rows: 24, columns: 40 },
  openedAt: 3,
  usedAt: 4,
  screen: {
    rows: 25,
    columns: 41,
    fields: [{ row: 5, column: 6, width: 7, text: 'x', style: 'hidden', colour: 'red', name: '#F', filler: '_' }],
    cursor: { row: 8, column: 9 },
    message: 'm',
    keys: { PF3: 'End' },
    soundsAlarm: true,
  },
  session: {
    ...{ key: 'k', build: 'b', transaction: 'NAT', parameters: 'LC=ON', user: 'U2', group: 'G', stack: ['s'] },
    ...{ startedAt: 10, thread: 'G.1', library: 'L', program: 'P', screens: 11, databaseCalls: 12 },
    ...{ runMilliseconds: 13, waitMilliseconds: 14, rollIns: 15, largestImage: 16, facility: 'POOL' },
  },
  state: [1],
  cancelledBy: ['A', 'T2'],
  isDetached: false,
};

/** For numbers and lengths below 64. */
const plain = (...values) =>
  values.map((each) => (each.length ? String.fromCharCode(2 * each.length) + each : String.fromCharCode(2 * each + 1)));
const bytes = [
  ['\x01', '\xff\x0f', plain(1, 'id', 2)],
  ['\x1f', plain('T1', 'U1', 'http', 24, 40)],
  [plain(3, 4), '\x7f', plain(25, 41)],
  ['\x01', '\xff\x01', plain(5, 6, 7, 'x', 'hidden', 'red', '#F', '_')],
  ['\x03', plain(8, 9, 'm'), '\x01', plain('PF3', 'End'), '\x01'],
  ['\xff\xff\x0f', plain('k', 'b', 'NAT', 'LC=ON', 'U2', 'G'), '\x01', plain('s')],
  plain(10, 'G.1', 'L', 'P', 11, 12, 13, 14, 15, 16, 'POOL'),
  [plain('[1]', '["A","T2"]'), '\x00'],
]
  .flat(2)
  .join('');

test('a record is written and read in this form', () => {
  expect(bytesOf(dialog)).toBe(bytes);
  expect(recordIn(bytes)).toEqual(dialog);
});
