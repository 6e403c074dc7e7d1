import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromShape, offsetShape, readCad, thickenShape, writeIges } from 'pnsurf/occt';
import { convertPart, offsetPart, thickenPart } from 'pnsurf/parts';
import { writeStep } from 'pnsurf/step';
import { expect, test } from 'vitest';
import { Modeller } from '../../samples/modeller.js';
import { readInOcct8 } from '../../scripts/occt8.js';
import { area, volume } from '../../src/analysis/measure.js';
import { readShapeText } from '../../src/io/occt/replicad/shape-text.js';
import { PartDistance } from '../support/part-distance.js';
import { vectorAt } from '../../src/math/vec3.js';
import { meshBrep } from '../../src/mesh/mesh-brep.js';
import { pickFaces } from '../../src/topology/build/pick-faces.js';
import { openKernel } from '../../wasm/kernel.js';
import { cli } from '../cli/run-cli.js';
import { roundedBoxVolume } from '../parts/offset/local/bodies.js';
import { bottle, randomPart } from '../parts/offset/local/kernel-parts.js';
import { sample, scratch } from '../support/scratch.js';

const { PI } = Math;
const kernel = await openKernel();
const modelled = (build) => kernel.run((oc) => fromShape(oc, build(new Modeller(oc))));

/** The number of the flat face at a height. */
const levelFace = ({ faces }, z: number) =>
  faces.find(
    ({ surface: { kind, placement } }) =>
      kind === 'plane' && Math.abs(placement.axis[2]) === 1 && placement.origin[2] === z,
  ).source;

/** The volumes that OpenCascade 8 finds in files, each of which must be one valid solid without wide gaps. */
function volumesIn(paths: string[]) {
  return readInOcct8(paths).map(({ valid, faults, solids, tolerance, volume }, k) => {
    expect({ k, valid, faults, solids, isTight: tolerance < 0.02 }).toEqual({
      k,
      valid: true,
      faults: [],
      solids: 1,
      isTight: true,
    });
    return volume;
  });
}

async function volumesOf(bodies) {
  const folder = scratch();
  for (const [k, body] of bodies.entries()) writeFileSync(join(folder, `${k}.step`), await writeStep({ body }));
  return volumesIn(bodies.map((_, k) => join(folder, `${k}.step`)));
}

/** By Pappus's theorem: what a fillet of `radius` fills in the corner at `distance` from the axis, on one side of it. */
const filletVolume = (radius: number, distance: number, side: number) =>
  2 * PI * (distance + (side * radius * (10 - 3 * PI)) / (12 - 3 * PI)) * radius ** 2 * (1 - PI / 4);

const bottleVolume = (d: number) =>
  PI * (20 + d) ** 2 * (50 + 2 * d) +
  PI * (7 + d) ** 2 * (20 - d) +
  filletVolume(Math.max(0, 4 - d), 7 + d, 1) -
  2 * filletVolume(Math.max(0, 4 + d), 20 + d, -1);

test('a bottle with its neck open holds what it should, before and after its fillets vanish', async () => {
  const solid = modelled(bottle);
  const thicknesses = [-2, -5, 2, 5];
  const found = await volumesOf(thicknesses.map((d) => thickenPart(solid, d, { open: [levelFace(solid, 70)] })));
  thicknesses.forEach((d, k) => expect(found[k] / Math.abs(bottleVolume(d) - bottleVolume(0))).toBeCloseTo(1, 5));
});

test('random parts are grown with round joins, hollowed and thickened', async () => {
  const bodies = [1, 3, 8, 10].flatMap((seed) => {
    const { brep: part } = convertPart(
      modelled((make) => randomPart(make, seed)),
      { offsets: [-2, 1.5] },
    );
    const grown = offsetPart(part, 1.5, { join: 'round' });
    const [{ positions }, measure] = [meshBrep(grown, 0.3), new PartDistance(part)];
    for (let k = 0; k < positions.length / 3; k += 7) {
      expect(Math.abs(measure.signedDistance(vectorAt(positions, k)) - 1.5)).toBeLessThan(0.015);
    }
    const open = [levelFace(part, 0)];
    const hollow = thickenPart(part, -2, { open, join: seed % 2 ? 'round' : 'sharp' });
    const sheet = pickFaces(
      part,
      [...part.faces.keys()].filter((face) => part.faces[face].source !== open[0]),
    );
    const panel = thickenPart(sheet, 0.2);
    expect(volume(panel) / (0.2 * area(sheet))).toBeCloseTo(1, 1);
    return [grown, hollow, panel];
  });
  (await volumesOf(bodies)).forEach((found, k) => expect(found / volume(bodies[k])).toBeCloseTo(1, 3));
});

test('the command line grows a part, hollows the sample and thickens a skin', async () => {
  const part = modelled((make) => randomPart(make, 3));
  const skin = pickFaces(
    part,
    [...part.faces.keys()].filter((face) => face + 1 !== levelFace(part, 0)),
  );
  const folder = scratch({ 'part.step': await writeStep({ part }), 'skin.igs': await writeIges({ skin }) });
  for (const line of [
    'convert part.step --whole --offset 0.2 --no-surface -o grown.step',
    'convert samples/housing.step --whole --thickness -2 --open 22 -o hollow.step',
    'convert skin.igs --whole --thickness 1.5 -o panel.step',
  ]) {
    expect(await cli(line, folder)).toMatchObject({ status: 0 });
  }
  const [grown, hollow, panel] = volumesIn(['grown', 'hollow', 'panel'].map((name) => join(folder, `${name}.step`)));
  expect((grown - volume(part)) / (0.2 * area(part))).toBeCloseTo(1, 1);
  // The wall is a little less than its outside's area times its thickness, and the panel a little more.
  const { brep: housing } = await readCad(readFileSync(sample('housing.step')), 'step', { only: 'brep' });
  expect(hollow / (2 * (area(housing) - (90 * 56 - (4 - PI) * 16 ** 2)))).toBeCloseTo(0.95, 1);
  expect(panel / (1.5 * area(skin))).toBeCloseTo(1.04, 1);
});

test("shapes of the caller's own kernel are offset and hollowed", () => {
  kernel.run((oc) => {
    const measured = (shape) => {
      const properties = new oc.GProp_GProps_1();
      oc.BRepGProp.VolumeProperties_2(shape, properties, 1e-9, false, false);
      expect(new oc.BRepCheck_Analyzer(shape, true, false).IsValid_2()).toBe(true);
      return properties.Mass();
    };
    const maker = new oc.BRepPrimAPI_MakeBox_2(30, 20, 10);
    const box = maker.Shape();
    expect(measured(offsetShape(oc, box, 2, { join: 'round' })) / roundedBoxVolume(2)).toBeCloseTo(1, 5);
    expect(measured(thickenShape(oc, box, -2, { open: [maker.TopFace(), 1] }))).toBeCloseTo(6000 - 28 * 16 * 8, 6);
    const stranger = new oc.BRepPrimAPI_MakeBox_2(30, 20, 10).TopFace();
    expect(() => thickenShape(oc, box, -2, { open: [stranger] })).toThrow(/Entry 1 of "open" is no face of the shape/);
    expect(measured(box)).toBeCloseTo(6000, 9);
  });
});

test.each([
  ['a bottle', bottle],
  ['a random part', (modeller) => randomPart(modeller, 3)],
])("%s passes through a kernel that, like replicad's, only gives it as text", (_, build) => {
  kernel.run((oc) => {
    const Write = (shape) => {
      oc.BRepTools.Write_3(shape, '/shape.brep', new oc.Message_ProgressRange_1());
      return oc.FS.readFile('/shape.brep', { encoding: 'utf8' });
    };
    const narrow = Object.create(oc, {
      BRepToolsWrapper: { value: Object.assign(() => {}, { Write }) },
      BRep_Builder: { value: undefined },
    });
    const turn = new oc.gp_Trsf_1();
    turn.SetRotation_1(new oc.gp_Ax1_2(new oc.gp_Pnt_3(1, 2, 3), new oc.gp_Dir_4(1, 1, 0)), 0.7);
    const upright = build(new Modeller(oc));
    const shape = upright.Moved(new oc.TopLoc_Location_2(turn), false);
    const number = levelFace(fromShape(oc, upright), 0);
    const faces = new oc.TopExp_Explorer_2(shape, oc.TopAbs_ShapeEnum.TopAbs_FACE, oc.TopAbs_ShapeEnum.TopAbs_SHAPE);
    for (let k = 1; k < number; k++) faces.Next();
    const hollow = thickenShape(narrow, shape, -0.5, { open: [faces.Current()] });
    expect(new oc.BRepCheck_Analyzer(hollow, true, false).IsValid_2()).toBe(true);
    const direct = thickenPart(fromShape(oc, shape), -0.5, { open: [number] });
    expect(volume(readShapeText(Write(shape))) / volume(fromShape(oc, shape))).toBeCloseTo(1, 8);
    // The STEP reader draws the pcurves anew, anywhere within the gaps of the edges, which a thin wall's volume shows.
    expect(volume(fromShape(oc, hollow)) / volume(direct)).toBeCloseTo(1, 3);
  });
});
