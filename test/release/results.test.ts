import { readFileSync } from 'node:fs';
import * as core from 'pnsurf';
import * as brep from 'pnsurf/brep';
import { expect, test } from 'vitest';
import { resultsOf } from './results.mjs';

const read = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');
const nearly = (_, value) =>
  typeof value === 'number' ? expect.closeTo(value, 9 - Math.log10(1 + Math.abs(value))) : value;

test('the samples give the numbers that the release gave', () => {
  expect(resultsOf({ ...core, ...brep })).toEqual(JSON.parse(read('results.json'), nearly));
});

test('a patch file that the release wrote opens whole, and is written again as it was', () => {
  const text = read('patches-1.json');
  const { bodies, unit } = brep.readPatches(text);
  expect(Object.keys(bodies)).toEqual(['surface', 'offset 0.001', 'solid']);
  expect(JSON.parse(brep.writePatches(bodies, { unit }))).toEqual(JSON.parse(text, nearly));
});
