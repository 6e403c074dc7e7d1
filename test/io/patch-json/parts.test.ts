import { area, readPatches, volume, writePatches, type Brep } from 'pnsurf/brep';
import { convertBytes } from 'pnsurf/pipeline';
import { describe, expect, test } from 'vitest';
import { placementAbout, WORLD } from '../../../src/geometry/placement.js';
import { mergeBreps } from '../../../src/topology/assembly.js';
import { sphere } from '../../topology/exact-sheets.js';
import { solidOf, splineSquare } from '../step/solids.js';

const [cylinder, cone, hollow, elbow] = ['a cylinder', 'a cone', 'a hollow sphere', 'an elbow'].map(solidOf);
const pair: Brep = {
  ...mergeBreps([]),
  name: 'pair',
  instances: [
    { brep: cylinder, placement: WORLD },
    { brep: cylinder, placement: placementAbout([50, 0, 7], [1, 2, 2]), name: 'right', color: [0, 0, 1] },
  ],
};
const FORMS = [undefined, 'extruded', 'revolved', 'pipe', 'height', 'patch'];

test('every form comes back bit for bit, in version 2, beside a sheet', () => {
  const given = {
    cone,
    hollow,
    elbow,
    pair,
    ...Object.fromEntries(FORMS.map((form) => [`${form}`, splineSquare(form)])),
  };
  const text = writePatches({ ball: sphere(), ...given });
  const { bodies, parts } = readPatches(text);
  expect(text.startsWith('{"format":"pnsurf-patches","version":2,')).toBe(true);
  expect(parts).toEqual(given);
  expect(parts!.pair.instances![1].brep).toBe(parts!.pair.instances![0].brep);
  expect(writePatches({ ...bodies, ...parts })).toBe(text);
});

test('another unit scales a part and its safe range', () => {
  const { parts } = readPatches(writePatches({ pair, top: splineSquare('height') }, { unit: 'cm', outputUnit: 'mm' }));
  expect(volume(parts!.pair) / volume(pair)).toBeCloseTo(1000, 6);
  expect(area(parts!.top)).toBeCloseTo(100, 9);
  expect(parts!.top.faces[0].surface).toMatchObject({ exact: { safeOffset: { min: -20, max: null } } });
});

test('a stored part is offset, and passes through as it is', async () => {
  const convert = async (bytes, options) =>
    (await convertBytes({ name: 'in.json', bytes }, ['out.json'], options)).files[0].bytes;
  const grown = await convert(Buffer.from(writePatches({ pin: cylinder })), { offsets: [1] });
  expect(await convert(grown, {})).toEqual(grown);
  const { parts } = readPatches(Buffer.from(await convert(grown, { offsets: [-1], surface: false })).toString());
  expect(Object.values(parts!).map(volume)).toEqual([expect.closeTo(Math.PI * 1 ** 2 * 3, 5)]);
  const loose = Buffer.from(writePatches(splineSquare()));
  await expect(convert(loose, { offsets: [1] })).rejects.toThrow(/Face 1 has no form with exact offsets/);
});

test('a part that is not valid is not written', () => {
  const faces = cylinder.faces.map((face, k) => (k === 0 ? { ...face, reversed: !face.reversed } : face));
  expect(() => writePatches({ ...cylinder, faces })).toThrow(expect.objectContaining({ code: 'invalid-brep' }));
});

describe('a damaged part is refused, naming the place', () => {
  test.each([
    [([part]) => (part.faces[0].surface.kind = 'blob'), /parts\[0\].faces\[0\].surface.kind must be one of "plane"/],
    [([part]) => (part.faces[0].loops[0][0].edge = 99), /parts\[0\] is not sound. Face 1 uses edge 99/],
    [([part]) => part.vertices[0].point.pop(), /vertices\[0\].point must be a list of 3 finite numbers/],
    [([part]) => delete part.shells, /parts\[0\].shells is missing/],
    [([, top]) => (top.instances[0].part = 1), /parts\[1\] is not sound. It may place only parts that stand before/],
    [([, top]) => (top.instances[0].placement.axis[2] = 2), /not unit vectors/],
  ])('%s', (damage, message) => {
    const file = JSON.parse(writePatches(pair));
    damage(file.bodies[0].parts);
    const error = expect.objectContaining({ code: 'malformed', message: expect.stringMatching(message) });
    expect(() => readPatches(JSON.stringify(file))).toThrow(error);
  });
});
