import { readFileSync } from 'node:fs';
import { interpolate, thicken } from 'pnsurf';
import { area, readPatches, volume, writePatches } from 'pnsurf/brep';
import { describe, expect, test } from 'vitest';
import { toBrep } from '../../../src/topology/from-sheet/to-brep.js';
import { checkBrep } from '../../support/check-brep.js';
import { sphere, torus } from '../../topology/exact-sheets.js';
import { circle, SQUARE } from '../../topology/trims.js';

/** Stored as version 1 wrote it. Never write it again: it stands for the files that users keep. */
const VERSION_1 = readFileSync(new URL('../../fixtures/patches-v1.json', import.meta.url), 'utf8');

const steps = [-5, -1, 2, 5];
const saddle = interpolate({ points: steps.map((x) => steps.map((y) => [5e5 + x, 6e6 + y, (x * y) / 10])) });
const contentOf = ({ layout, distance, size, safeOffset, seamGap }) => ({
  layout,
  distance,
  size,
  safeOffset,
  seamGap,
});

test('sheets and solids come back bit for bit', () => {
  const holed = torus({ inwards: true, trim: [SQUARE, circle(0.3, 0.3, -0.2)] });
  const bodies = { 'skin "ü"\n': saddle, ['__proto__']: holed.offset(1 / 3), kind: thicken(saddle, [-0.1, 0.4]) };
  const text = writePatches(bodies, { unit: 'm' });
  const file = readPatches(text);
  expect(text.startsWith('{"format":"pnsurf-patches","version":1,')).toBe(true);
  expect(Object.keys(file.bodies)).toEqual(Object.keys(bodies));
  const sheetsOf = (all) => Object.values(all).flatMap((body) => (body.lower ? [body.lower, body.upper] : [body]));
  sheetsOf(file.bodies).forEach((sheet, i) => {
    expect(sheet.faces()).toEqual(sheetsOf(bodies)[i].faces());
    expect(contentOf(sheet)).toEqual(contentOf(sheetsOf(bodies)[i]));
  });
  expect(writePatches(file.bodies, file)).toBe(text);
});

test('a sheet that was read keeps its exact offsets and its safe range', () => {
  const { surface } = readPatches(writePatches(saddle)).bodies;
  expect(surface.offset(2).faces()).toEqual(saddle.offset(2).faces());
  expect(() => surface.offset(50)).toThrow(expect.objectContaining({ code: 'offset-folds' }));
});

test('another output unit scales every length', () => {
  const { unit, bodies } = readPatches(writePatches(thicken(sphere(), [1, 3]), { unit: 'cm', outputUnit: 'mm' }));
  expect(unit).toBe('mm');
  expect(bodies.solid).toMatchObject({ thickness: 20, lower: { distance: 10, safeOffset: { min: -110, max: null } } });
  expect(volume(bodies.solid) / ((4 / 3) * Math.PI * (130 ** 3 - 110 ** 3))).toBeCloseTo(1, 10);
});

test('a stored version 1 file opens', () => {
  const { unit, bodies } = readPatches(`\uFEFF${VERSION_1}`);
  expect(unit).toBe('in');
  expect(area(bodies.dome.offset(1))).toBeCloseTo(2 * Math.PI * 121, 7);
  expect(checkBrep(toBrep(bodies.dome))).toMatchObject({ faces: 2, euler: 1 });
  expect(checkBrep(toBrep(bodies.sleeve))).toMatchObject({ faces: 10, euler: 0 });
  expect(volume(bodies.sleeve)).toBeCloseTo(1.5 * (area(bodies.sleeve.lower) + area(bodies.sleeve.upper)), 7);
});

describe('a damaged file is refused, naming the place', () => {
  test.each([
    [(file) => (file.version = 3), 'unknown-format', /version 3.*Update pnsurf/],
    [(file) => delete file.format, 'unknown-format', /not a patch file/],
    [(file) => (file.unit = 'yd'), 'malformed', /unit must be one of "mm"/],
    [(file) => (file.bodies = []), 'malformed', /bodies must be a list that is not empty/],
    [(file) => (file.bodies[1].name = 'dome'), 'malformed', /bodies\[1\].name must be a name that no other/],
    [(_, dome) => dome.faces[1].poles.pop(), 'malformed', /bodies\[0\].faces\[1\].poles must be a list of 63/],
    [(_, dome) => (dome.faces[0].poles[2] = null), 'malformed', /poles must be a list of 27 finite/],
    [(_, dome) => (dome.faces[0].weights[2] = 0), 'malformed', /weights must all be positive/],
    [(_, dome) => dome.faces[0].knotsU.reverse(), 'malformed', /knotsU must ascend/],
    [(_, dome) => dome.faces[0].normals.fill(0), 'malformed', /unit vector/],
    [(_, dome) => dome.faces.pop(), 'malformed', /without gaps or overlaps/],
    [(_, dome) => dome.faces.push(dome.faces[0]), 'malformed', /without gaps or overlaps/],
    [(_, dome) => delete dome.safeOffset.min, 'malformed', /safeOffset.min is missing/],
    [(_, dome) => (dome.layout.pinched = ['top']), 'malformed', /layout.pinched\[0\] must be one of/],
    [(file) => (file.bodies[1].thickness = 4), 'malformed', /thickness must be positive, and equal/],
    [(file) => (file.bodies[1].upper.faces[0].weights[0] = 2), 'malformed', /upper must have the lower side's/],
  ])('%s', (damage, code, message) => {
    const file = JSON.parse(VERSION_1);
    damage(file, file.bodies[0]);
    const error = expect.objectContaining({ code, message: expect.stringMatching(message) });
    expect(() => readPatches(JSON.stringify(file))).toThrow(error);
  });

  test('a file cut short', () => {
    expect(() => readPatches(VERSION_1.slice(0, 500))).toThrow(/cut short/);
  });
});

test('nothing unsound is written', () => {
  const broken = sphere();
  broken.faces()[0].poles[0] = NaN;
  expect(() => writePatches(broken)).toThrow(/NaN/);
  expect(() => writePatches({})).toThrow(/nothing to write/);
  expect(() => writePatches({ grid: { points: [] } })).toThrow(/"grid" is neither/);
  expect(() => writePatches(sphere(), { unit: 'yd' })).toThrow(/"yd" is not one of/);
});
