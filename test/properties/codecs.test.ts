import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, dictionary, encode, flag, json, list, number, record, text } from '../../src/codec/codecs.js';

const codec = record({ count: number, name: text, isOn: flag, others: list(dictionary(text)), rest: json() });
const anyText = fc.oneof(
  fc.string({ unit: 'binary' }),
  fc.string({ unit: fc.nat(0xffff).map((code) => String.fromCharCode(code)) }),
  fc.string({ unit: fc.nat(255).map((code) => String.fromCharCode(code)), size: 'xlarge' }),
);
const anyValue = fc.record(
  {
    count: fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.double()).filter((value) => !Object.is(value, -0)),
    name: anyText,
    isOn: fc.boolean(),
    others: fc.array(fc.dictionary(fc.oneof(fc.string(), fc.constant('__proto__')), anyText, { maxKeys: 3 })),
    rest: fc.array(fc.string()),
  },
  { requiredKeys: [] },
);

test.each([
  [0, '01'],
  [-1, '02'],
  [63, '7f'],
  [64, '8101'],
  [2 ** 32, '8180808020'],
  [0.5, '00000000000000e03f'],
  ['é', '02e9'],
  ['€1', '05ac203100'],
])('%s is written as %s', (value, bytes) => {
  expect(Buffer.from(encode(typeof value === 'string' ? text : number, value), 'latin1').toString('hex')).toBe(bytes);
});

test('any value comes back as it was, and none comes of bytes that are cut off', () => {
  const property = fc.property(anyValue, fc.nat(), (value, place) => {
    const bytes = encode(codec, value);
    expect(decode(codec, bytes)).toEqual(value);
    expect(() => decode(codec, bytes.slice(0, place % bytes.length))).toThrow('cut off');
  });
  fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: 200 });
});

test('a value that is refused leaves nothing behind for the next', () => {
  expect(() => encode(codec, { count: 1, name: 5 })).toThrow('a number stands in the place of a text');
  expect(encode(number, 0)).toBe('\x01');
});
