import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fit, interpolate, thicken } from 'pnsurf';
import { toBrep, volume } from 'pnsurf/brep';
import { writeIges, writeStep } from 'pnsurf/occt';
import { writeStep as writeDirectly } from 'pnsurf/step';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { readInOcct8 } from '../../scripts/occt8.js';
import { placementAbout, WORLD } from '../../src/geometry/placement.js';
import { flatten, mergeBreps } from '../../src/topology/assembly.js';
import { CUT_DOME_VOLUME, cutDome, solidOf } from '../io/step/solids.js';
import { runDraw } from '../support/native-reader.js';
import { gridOf, shapes } from '../support/shapes.js';
import { DRAFTS } from '../topology/drafts.js';
import { cylinder, hemisphere, sphere, torus } from '../topology/exact-sheets.js';
import { circle, SQUARE } from '../topology/trims.js';

const folder = mkdtempSync(join(tmpdir(), 'pnsurf-writers-'));
afterAll(() => rmSync(folder, { recursive: true }));

const pin = { ...solidOf('a cylinder'), name: 'pin' };
const pair = {
  ...mergeBreps([]),
  name: 'pair',
  instances: [WORLD, placementAbout([9, 0, 0], [1, 2, 2])].map((placement) => ({ brep: pin, placement })),
};
const nested = { ...solidOf('a cone'), instances: [{ brep: pair, placement: placementAbout([0, 30, 0], [0, 1, 0]) }] };
const withVolume = (solid, options = {}) => [solid, volume(solid), options];

/** Each body with its volume in mm³, in closed form for the parts, and the options to write it with. */
const CASES = Object.entries({
  ...Object.fromEntries(Object.entries(DRAFTS).map(([name, [, expected]]) => [name, [solidOf(name), expected]])),
  ...Object.fromEntries(
    [0, 1, 2, 3].map((turn) => [`a cut dome, from edge ${turn}`, [cutDome(turn), CUT_DOME_VOLUME]]),
  ),
  'an assembly in an assembly, in feet': [nested, 49 * Math.PI, { outputUnit: 'ft', schema: 'AP242' }],
  'a thickened interpolation': withVolume(thicken(interpolate(gridOf(shapes.wave, 4)), 1)),
  'a thickened fit, in metres': withVolume(thicken(fit(shapes.bowl, { tolerance: 0.1 }), -2), { outputUnit: 'm' }),
  'a closed sheet with a hole': withVolume(thicken(cylinder({ trim: [SQUARE, circle(0.4, 0.5, -0.1)] }), 1)),
  'a sheet with an apex': withVolume(thicken(hemisphere(), 1)),
  'a sheet with a void and two apexes': withVolume(thicken(sphere(), 1)),
  'a sheet closed both ways': withVolume(thicken(torus(), 1)),
});
const WRITERS = { 'kernel.step': writeStep, 'direct.step': writeDirectly, 'kernel.igs': writeIges };
const pathOf = (k: number, file: string) => join(folder, `${k}-${file}`);
const PATHS = CASES.flatMap((_, k) => Object.keys(WRITERS).map((file) => pathOf(k, file)));

/** As `readInOcct8` does, in Debian's OpenCascade 7.6. */
function readInOcct7(paths: string[]) {
  const scripts = paths.map(
    (path) => `${path.endsWith('.igs') ? 'testreadiges' : 'testreadstep'} {${path}} s
      puts "@file [checkshape s] [nbshapes s -t] [tolerance s] [vprops s 1e-7 -full]"`,
  );
  const reports = runDraw(scripts.join('\n')).split('@file').slice(1);
  return reports.map((report) => {
    const [solids, shells, faces, tolerance, volume] = ['SOLID', 'SHELL', 'FACE', 'MAX', 'Mass'].map((word) =>
      Number(new RegExp(`\\b${word}\\s*[:=]\\s*(\\S+)`).exec(report)![1]),
    );
    return { valid: report.includes('seems to be valid'), solids, shells, faces, tolerance, volume };
  });
}

beforeAll(async () => {
  for (const [k, [, [body, , options]]] of CASES.entries()) {
    for (const [file, write] of Object.entries(WRITERS)) writeFileSync(pathOf(k, file), await write(body, options));
  }
}, 300_000);

describe.each([
  ['8', readInOcct8],
  ['7.6', readInOcct7],
])('in OpenCascade %s', (_, read) => {
  let readings;
  beforeAll(() => void (readings = read(PATHS)), 300_000);

  test.each(CASES.map(([name], k) => [name, k] as const))('every writer gives the same solid for %s', (_, k) => {
    const [body, expected] = CASES[k][1];
    const parts = flatten(toBrep(body)).map(({ brep }) => brep);
    const count = (key) => parts.reduce((sum, part) => sum + part[key].length, 0);
    for (const file of Object.keys(WRITERS)) {
      const found = readings[PATHS.indexOf(pathOf(k, file))];
      expect
        .soft(found, file)
        .toMatchObject({ valid: true, solids: count('solids'), shells: count('shells'), faces: count('faces') });
      // A reader mends a wrong file by widening its tolerances. On a part it draws its own pcurves, through 23 points.
      const [digits, tolerance] = body.kind === 'brep' ? [4, 5e-3] : [6, 2e-4];
      expect.soft(found.volume / expected, file).toBeCloseTo(1, digits);
      expect.soft(found.tolerance, file).toBeLessThan(tolerance);
    }
  });
});

test.each(['kernel.step', 'direct.step'])('%s marks at most one outer bound a face, and has short lines', (file) => {
  for (const k of CASES.keys()) {
    const text = readFileSync(pathOf(k, file), 'latin1');
    expect(text).not.toMatch(/^.{257}/m);
    const flat = text.replaceAll('\n', '');
    const outer = new Set([...flat.matchAll(/(#\d+)=FACE_OUTER_BOUND/g)].map((match) => match[1]));
    const faces = [...flat.matchAll(/ADVANCED_FACE\('',\((.*?)\)/g)].map((match) => match[1].split(','));
    expect(faces.flatMap((bounds) => bounds.slice(1)).filter((bound) => outer.has(bound))).toEqual([]);
    expect(outer.size).toBeGreaterThanOrEqual(faces.length - flat.split('VERTEX_LOOP').length + 1);
  }
});
