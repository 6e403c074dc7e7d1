import { expect, test } from 'vitest';
import { ByteSink, shortestReal } from '../../../src/io/exchange/exchange-text.js';

test('reals are printed as the engine prints them, across blocks', () => {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const values = [0, -0, 5e-324, Number.MAX_VALUE, 0.1 + 0.2, 1 / 3, 0.3, 25.4, 999999999999999.9, 1 - 2 ** -53];
  for (let k = -30; k <= 60; k++) {
    for (const x of [2 ** k, Number(`1e${k}`), Number(`9.5e${k}`)])
      values.push(x, x * (1 + 2 ** -52), -x * (1 - 2 ** -53));
  }
  for (let k = 0; k < 40_000; k++) {
    const x = (random() + random() * 1e-9 - 0.5) * 10 ** (24 * random() - 8);
    values.push(x, Number(x.toPrecision(1 + (k % 16))), Math.fround(x));
  }
  const sink = new ByteSink();
  for (const value of values) sink.real(value).write(' ');
  const printed = new TextDecoder().decode(sink.take()).split(' ');
  expect(values.filter((value, k) => printed[k] !== shortestReal(value))).toEqual([]);
  expect([1, -2.5, 1e21, 1.5e-7].map(shortestReal)).toEqual(['1.', '-2.5', '1.E+21', '1.5E-7']);
});

test('whole numbers', () => {
  const values = [0, 7, 10, 99, 100, 2 ** 31 - 1];
  const sink = values.reduce((all, value) => all.integer(value).write(','), new ByteSink());
  expect(new TextDecoder().decode(sink.take())).toBe(`${values},`);
});
