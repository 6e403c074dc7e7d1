import { expect, test } from 'vitest';
import { area, volume } from '../../../src/analysis/measure.js';
import { readCad } from '../../../src/entries/occt.js';
import { writeStep } from '../../../src/entries/step.js';
import { findFaults } from '../../../src/topology/validate.js';
import { CUT_DOME_VOLUME, cutDome } from '../step/solids.js';
import { faceOn, kernelMade } from './kernel-made.js';
import { areaOfFaces } from './measure-pieces.js';

/** A prism over a square of side 10, as a periodic spline whose weights are all 1. */
function closedSpline(oc) {
  const poles = new oc.TColgp_Array2OfPnt_2(1, 4, 1, 2);
  for (let i = 0; i < 4; i++) {
    for (const j of [0, 1]) poles.SetValue(i + 1, j + 1, new oc.gp_Pnt_3(i % 3 ? 10 : 0, i > 1 ? 10 : 0, 5 * j));
  }
  const array = (Type, values) =>
    values.reduce((all, x, k) => (all.SetValue(k + 1, x), all), new Type(1, values.length));
  const knots = [
    [0, 1, 2, 3, 4],
    [0, 1],
  ].map((values) => array(oc.TColStd_Array1OfReal_2, values));
  const repeats = [
    [1, 1, 1, 1, 1],
    [2, 2],
  ].map((values) => array(oc.TColStd_Array1OfInteger_2, values));
  return faceOn(oc, new oc.Geom_BSplineSurface_1(poles, ...knots, ...repeats, 2, 1, true, false), 0, 4, 0, 1);
}

test.each(['step', 'iges'] as const)('a closed, periodic, non-rational spline is read from %s', async (format) => {
  const { faces, brep } = await readCad((await kernelMade(format, closedSpline)).bytes, format);
  // Each side is the parabola from the middle of one side of the square to the next.
  const expected = 5 * 4 * 5 * (1 + Math.asinh(1) / Math.SQRT2);
  expect(faces.map(({ failure }) => failure)).toEqual([undefined]);
  expect(areaOfFaces(faces) / expected).toBeCloseTo(1, 3);
  expect(findFaults(brep!)).toEqual([]);
  expect(area(brep!) / expected).toBeCloseTo(1, 5);
});

async function readEdited(edit) {
  const text = new TextDecoder().decode((await kernelMade('step', closedSpline)).bytes);
  return readCad(new TextEncoder().encode(edit(text)), 'step', { only: 'faces' });
}

test('a fault in a style or a label is no warning, and one in the geometry is', async () => {
  const adding = (entities) => (text) => text.replace('DATA;', `DATA;\n${entities}`);
  const harmless = "#9001=STYLED_ITEM('',(#9002),#9002);\n#9002=DIRECTION($,(0.,0.,1.));";
  expect((await readEdited(adding(harmless))).warnings).toEqual([]);
  const { warnings } = await readEdited(adding("#9001=LINE('',#9002,#9002);\n#9002=DIRECTION('',(0.,0.,1.));"));
  expect(warnings).toEqual([expect.stringContaining('fault at #9001')]);
});

test('a spherical face along the seam and through both apexes is not taken for the rest of the sphere', async () => {
  for (const turn of [1, 2, 3]) {
    // As most CAD systems write it: without pcurves.
    const text = new TextDecoder().decode(await writeStep(cutDome(turn), { validationProperties: false }));
    const curves = new Map([...text.matchAll(/(#\d+)=SURFACE_CURVE\('',(#\d+)/g)].map(([, id, curve]) => [id, curve]));
    const bare = text.replace(/(EDGE_CURVE\(.*,)(#\d+)/g, (_, start, id) => start + (curves.get(id) ?? id));
    const { brep, faces, warnings } = await readCad(new TextEncoder().encode(bare), 'step');
    expect(warnings).toEqual([]);
    expect(volume(brep!) / CUT_DOME_VOLUME).toBeCloseTo(1, 4);
    expect(areaOfFaces(faces) / (74 * Math.PI)).toBeCloseTo(1, 2);
  }
});

test('IGES parameters that run into column 65 are refused with their line', async () => {
  const lines = new TextDecoder().decode((await kernelMade('iges', closedSpline)).bytes).split('\n');
  const first = lines.findIndex((line) => line.startsWith('128,'));
  const shifted = lines.map((line, k) =>
    k >= first && k < first + 3 ? line.slice(0, 64).trimEnd().padStart(65) + line.slice(65) : line,
  );
  await expect(readCad(new TextEncoder().encode(shifted.join('\n')), 'iges')).rejects.toMatchObject({
    code: 'malformed',
    message: expect.stringContaining(`line ${first + 1} of the IGES file run into column 65`),
  });
});
