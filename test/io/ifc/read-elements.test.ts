import { thicken } from 'pnsurf';
import { readIfc, writeIfc } from 'pnsurf/ifc';
import { describe, expect, test } from 'vitest';
import { area, volume } from '../../../src/analysis/measure.js';
import { buildBrep } from '../../../src/topology/build-brep.js';
import { brepBox } from '../../../src/topology/extent.js';
import { meshVolume } from '../../mesh/mesh-checks.js';
import { DRAFTS } from '../../topology/drafts.js';
import { hall } from './hall.js';
import { vault } from './vault.js';

const boxOf = ({ positions }) =>
  [Math.min, Math.max].flatMap((pick) => [0, 1, 2].map((c) => pick(...positions.filter((_, k) => k % 3 === c))));
const near = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));
const refusal = (code, message) => ({ code, message: expect.stringMatching(message) });

describe('advanced faces', () => {
  test.each(['a cylinder', 'a cone', 'an elbow', 'a hollow sphere'])(
    'of %s come back with their volume',
    async (name) => {
      const [draft, expected] = DRAFTS[name];
      const { elements, unit } = await readIfc(writeIfc(buildBrep(draft), { unit: 'ft', body: 'brep' }));
      expect(unit).toBe('ft');
      expect(volume(elements[0].brep) / expected).toBeCloseTo(1, 5);
    },
  );

  test('may spell out the ends of their oriented edges', async () => {
    const [draft, expected] = DRAFTS['a cylinder'];
    const text = new TextDecoder().decode(writeIfc(buildBrep(draft), { body: 'brep' }));
    const [vertex] = text.match(/#\d+(?= ?= ?IFCVERTEXPOINT)/);
    const spelt = text.replaceAll('IFCORIENTEDEDGE(*,*,', `IFCORIENTEDEDGE(${vertex},${vertex},`);
    expect(spelt).not.toBe(text);
    expect(volume((await readIfc(new TextEncoder().encode(spelt))).elements[0].brep) / expected).toBeCloseTo(1, 5);
  });

  test('keep their weights, and their place far from the origin', async () => {
    const solid = thicken(vault([512000, 6012000, 240], 4), -0.2);
    const { brep } = (await readIfc(writeIfc(solid, { unit: 'm', body: 'brep' }))).elements[0];
    expect(volume(brep) / volume(solid)).toBeCloseTo(1, 5);
    expect(brepBox(brep)[1]).toBeCloseTo(6012000, 1);
  });

  test.each(['spline', 'extrusion', 'revolution'])(
    'on a %s are read through the placements above them',
    async (kind) => {
      const { brep } = (await readIfc(hall(kind), { elements: ['Vault'] })).elements[0];
      expect(area(brep) / (2500 * Math.PI * 8000)).toBeCloseTo(1, 6);
      expect([...brepBox(brep)]).toEqual(near([2000, 20000, 3000, 10000, 25000, 8000], -1));
    },
  );
});

describe('elements', () => {
  test('of any other kind come as triangles in the unit of the file, with their openings cut', async () => {
    const { elements, unit, crs, mapConversion } = await readIfc(hall(), { elements: ['wall'] });
    expect(elements).toMatchObject([{ globalId: '0000000000000000000wal', name: 'Gable', type: 'IfcWall' }]);
    expect([unit, crs, mapConversion]).toEqual(['mm', 'EPSG:25832', near([500000, 5400000, 120, 90, 1], 9)]);
    expect(boxOf(elements[0].meshes[0])).toEqual(near([9900, 18000, 3000, 10100, 22000, 6000]));
    expect(meshVolume(elements[0].meshes[0]) / (200 * (4000 * 3000 - 1000 * 1000))).toBeCloseTo(1, 5);
  });

  test('are chosen by GlobalId, name or class, and a whole stands for its parts', async () => {
    const namesOf = async (...elements) => (await readIfc(hall(), { elements })).elements.map(({ name }) => name);
    expect(await namesOf('0000000000000000000wal', 'Gable')).toEqual(['Gable']);
    expect(await namesOf('IfcRoof')).toEqual(['Vault']);
    expect((await namesOf('IfcElement')).sort()).toEqual(['Gable', 'Vault']);
    await expect(namesOf()).rejects.toMatchObject(refusal('ambiguous', /2 elements[^]*IfcWall {2}"Gable"/));
    await expect(namesOf('IfcDoor')).rejects.toMatchObject(refusal('bad-option', /"IfcDoor"/));
  });

  test('are refused where a file is damaged, or where triangles would lose the weights', async () => {
    const edited = (from, to) => Buffer.from(hall().toString().replace(from, to));
    const read = (bytes) => readIfc(bytes, { elements: ['Vault'] });
    await expect(read(hall().subarray(0, 900))).rejects.toMatchObject(refusal('malformed', /cut short/));
    await expect(read(Buffer.from('PK'))).rejects.toMatchObject(refusal('unknown-format', /zipped/));
    await expect(read(edited('$,$,#60,#70', '$,$,#80,#70'))).rejects.toMatchObject(refusal('invalid-brep', /openings/));
  });

  test('are replaced under their own GlobalId and class', async () => {
    const { elements, ...place } = await readIfc(hall(), { elements: ['Vault'] });
    const again = await readIfc(writeIfc({ new: elements[0].brep }, { ...place, replaces: elements }));
    expect(again.elements).toMatchObject([{ globalId: '0000000000000000000vau', name: 'Vault', type: 'IfcSlab' }]);
    expect(again.mapConversion).toEqual(near(place.mapConversion, 9));
  });
});
