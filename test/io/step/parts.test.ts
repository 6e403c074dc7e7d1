import { describe, expect, test } from 'vitest';
import { volume } from '../../../src/analysis/measure.js';
import { readCad, writeIges, writeStep as throughKernel } from '../../../src/entries/occt.js';
import { fit, thicken } from '../../../src/entries/index.js';
import { streamStep, writeStep as direct } from '../../../src/entries/step.js';
import { placementAbout, WORLD } from '../../../src/geometry/placement.js';
import { flatten, mergeBreps, placeBrep, reverseBrep, scaleBrep } from '../../../src/topology/assembly.js';
import type { Brep } from '../../../src/topology/brep.js';
import { findFaults } from '../../../src/topology/validate.js';
import { cut, drill, kernelMade } from '../occt/kernel-made.js';

const VOLUME = 6000 - 270 * Math.PI;
const drilled = (oc) => cut(oc, new oc.BRepPrimAPI_MakeBox_2(10, 20, 30).Shape(), drill(oc, [5, 10, -1], [0, 0, 1], 3));

async function read(bytes, format: 'step' | 'iges' = 'step') {
  const model = await readCad(bytes, format, { only: 'brep' });
  expect(model.brepFailure).toBeUndefined();
  expect(findFaults(model.brep!)).toEqual([]);
  return { ...model, brep: model.brep! };
}

const block = (await read((await kernelMade('step', drilled)).bytes)).brep;

test('a part is read with its analytic faces, numbered as the loose ones', () => {
  expect(block.faces.map(({ surface }) => surface.kind).sort()).toEqual(['cylinder', ...Array(6).fill('plane')]);
  expect(block.faces.map(({ source }) => source)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  expect(volume(block) / VOLUME).toBeCloseTo(1, 7);
});

test('loose IGES faces are sewn into a solid', async () => {
  const { brep, sewingTolerance } = await read((await kernelMade('iges', drilled)).bytes, 'iges');
  expect(sewingTolerance).toBeLessThan(0.01);
  expect(volume(brep) / VOLUME).toBeCloseTo(1, 5);
});

test('a part written as IGES is the same solid, with the digits and flags that the specification asks for', async () => {
  const bytes = await writeIges(block);
  expect(volume((await read(bytes, 'iges')).brep) / VOLUME).toBeCloseTo(1, 5);
  const text = new TextDecoder().decode(bytes);
  expect(text).toMatch(/^ {5}406.{56}00010000D/m);
  expect(text.replace(/ *G +\d+\n/g, '')).toContain(',308,15,');
});

test('the direct writer writes a thickened sheet with its volume', async () => {
  const wall = thicken(
    fit((u, v) => [40 * u, 40 * v, 8 * (u * u + v * v)], { tolerance: 0.1 }),
    2,
  );
  const { brep } = await read(await direct(wall));
  expect(volume(brep) / volume(wall)).toBeCloseTo(1, 5);
});

describe.each([
  ['the kernel', throughKernel],
  ['the direct writer', direct],
])('%s', (_, write) => {
  test('writes a void, in inches with a typed length and in AP242', async () => {
    const hollow = reverseBrep(placeBrep(scaleBrep(block, 0.05), { ...WORLD, origin: [1, 1, 1] }));
    const part: Brep = { ...mergeBreps([block, hollow]), solids: [[0, 1]] };
    const bytes = await write(part, { outputUnit: 'in', schema: 'AP242' });
    const { brep, unit } = await read(bytes);
    expect([unit, brep.solids]).toEqual(['in', [[0, 1]]]);
    expect((volume(brep) * 25.4 ** 3) / VOLUME).toBeCloseTo(1 - 0.05 ** 3, 6);
    const text = new TextDecoder().decode(bytes);
    expect(text).toContain('LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4)');
    expect(text).toContain('_MIM_LF { 1 0 10303 442');
  });

  test('writes an assembly with its names, colours and placements, and a shared part once', async () => {
    const faces = block.faces.map((face, k) => (k === 2 ? { ...face, color: [0, 1, 0] as const } : face));
    const part: Brep = { ...block, faces, name: "Bob's 翼", color: [1, 0, 0] };
    const placement = placementAbout([50, 0, 7], [1, 2, 2]);
    const instances = [
      { brep: part, placement: WORLD, name: 'left' },
      { brep: part, placement, name: 'right', color: [0, 0, 1] as const },
    ];
    const { brep } = await read(await write({ ...mergeBreps([]), name: 'pair', instances }));
    const [left, right] = brep.instances!;
    expect([brep.name, left.name, right.name, left.brep.name]).toEqual(['pair', 'left', 'right', "Bob's 翼"]);
    expect(right.brep).toBe(left.brep);
    expect(flatten(brep).map(({ color }) => String(color))).toEqual(['1,0,0', '0,0,1']);
    expect(left.brep.faces.flatMap(({ color }) => color ?? [])).toEqual([0, 1, 0]);
    const numbers = (where) => Object.values<number[]>(where).flat();
    expect(numbers(right.placement)).toEqual(numbers(placement).map((x) => expect.closeTo(x, 10)));
  });

  test('gives the colour of a placed assembly to its parts', async () => {
    const holding = (name, instances) => ({ ...mergeBreps([]), name, instances });
    const inner = holding('inner', [{ brep: { ...block, name: 'block', color: [1, 0, 0] }, placement: WORLD }]);
    const apart = placementAbout([50, 0, 0], [0, 0, 1]);
    const outer = holding('outer', [
      { brep: inner, placement: WORLD },
      { brep: inner, placement: apart, color: [0, 1, 0] },
    ]);
    const { brep } = await read(await write(outer));
    expect(flatten(brep).map(({ color }) => String(color))).toEqual(['1,0,0', '0,1,0']);
  });

  test('refuses a solid that is open', async () => {
    const open = { ...block, faces: block.faces.slice(0, 6), shells: [[0, 1, 2, 3, 4, 5]] };
    await expect(write(open)).rejects.toMatchObject({ code: 'invalid-brep' });
  });
});

test('a small file fills its buffer', async () => {
  const bytes = await direct(block);
  expect(bytes.buffer.byteLength).toBe(bytes.length);
});

test('the direct writer states the area, the volume and the centroid', () => {
  const text = Buffer.concat([...streamStep(block)]).toString();
  expect(Number(/VOLUME_MEASURE\((.*?)\)/.exec(text)![1])).toBeCloseTo(VOLUME, 1);
  expect(Number(/AREA_MEASURE\((.*?)\)/.exec(text)![1])).toBeCloseTo(2200 + 162 * Math.PI, 1);
  const centroid = /'centre point',\((.*?)\)/.exec(text)![1].split(',').map(Number);
  expect(centroid).toEqual([5, 10, 15].map((x) => expect.closeTo(x, 3)));
});
