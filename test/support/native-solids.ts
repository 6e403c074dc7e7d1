import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { area, volume } from 'pnsurf/brep';
import { writeIges, writeStep } from 'pnsurf/occt';
import { expect } from 'vitest';
import { MILLIMETRES_PER } from '../../src/base/units.js';
import { toBrep } from '../../src/topology/from-sheet/to-brep.js';
import { checkBrep, shellVolumes } from './check-brep.js';
import { readNatively, runDraw } from './native-reader.js';

/** Calls `check` with the path of the body as STEP, and then as IGES. */
async function withFiles(body, unit, check) {
  const folder = mkdtempSync(join(tmpdir(), 'pnsurf-solid-'));
  try {
    for (const [name, write] of Object.entries({ 'body.step': writeStep, 'body.igs': writeIges })) {
      writeFileSync(join(folder, name), await write(body, { unit }));
      check(join(folder, name));
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Readers heal a solid that is inside out, so its orientation is checked before it is written. */
function soundBrep(body) {
  const brep = toBrep(body);
  checkBrep(brep);
  if (body.kind === 'solid') {
    const volumes = shellVolumes(brep, 1);
    for (const own of brep.solids) own.forEach((shell, i) => expect(Math.sign(volumes[shell])).toBe(i === 0 ? 1 : -1));
    expect(volumes.reduce((sum, part) => sum + part) / volume(body)).toBeCloseTo(1, 1);
  }
  return brep;
}

/** Expects the native reader to find a body valid and whole, and its area or volume to be pnsurf's to 1e-7. */
export async function expectMeasuredNatively(body, unit = 'mm') {
  const { faces, solids } = soundBrep(body);
  const isSolid = body.kind === 'solid';
  const expected = isSolid ? volume(body) * MILLIMETRES_PER[unit] ** 3 : area(body) * MILLIMETRES_PER[unit] ** 2;
  await withFiles(body, unit, (path) => {
    const read = readNatively(path);
    const counts = { faces: faces.length, solids: solids.length, ...(isSolid && { freeEdges: 0 }) };
    expect(read, `${path}: ${read.check}`).toMatchObject({ valid: true, ...counts });
    expect(Math.abs((isSolid ? read.volume : read.area) / expected - 1), path).toBeLessThan(1e-7);
  });
}

/**
 * Expects the native reader to find a solid valid, without adding an edge to heal it. It is not asked for the volume,
 * which takes it minutes on faces of many spans.
 */
export async function expectValidNatively(solid, shells) {
  const { faces, edges } = soundBrep(solid);
  await withFiles(solid, 'mm', (path) => {
    const read = path.endsWith('.igs') ? 'testreadiges' : 'testreadstep';
    const output = runDraw(`${read} {${path}} s; puts [checkshape s]; puts [nbshapes s]`);
    const count = (type) => Number(new RegExp(`\\b${type}\\s*:\\s*(\\d+)`).exec(output)[1]);
    expect(output, path).toContain('This shape seems to be valid');
    expect(['SOLID', 'SHELL', 'FACE', 'EDGE'].map(count), path).toEqual([1, shells, faces.length, edges.length]);
  });
}
