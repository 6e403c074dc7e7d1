import { expect } from 'vitest';
import { endOf, gapBetween, startOf } from '../../src/geometry/trim/pcurve.js';
import { edgeUses } from '../../src/topology/adjacency.js';
import { areaOfFaces, shellVolume } from '../../src/topology/face-integral.js';
import { findFaults } from '../../src/topology/validate.js';

/** The signed volume within each shell: negative if its faces point inwards. */
export const shellVolumes = (brep) => brep.shells.map((shell) => shellVolume(brep, shell, 1e-8));

export const brepArea = (brep) => areaOfFaces(brep.faces, 1e-8);

const isOfSheet = ({ surface }) => 'region' in surface;

/** The validator lets a loop close within its vertices' tolerances. Those of a sheet's own faces close to rounding. */
function isAjar(loop) {
  const ends = loop.map(({ pcurve, reversed }) =>
    reversed ? [endOf(pcurve), startOf(pcurve)] : [startOf(pcurve), endOf(pcurve)],
  );
  return ends.some(([, head], k) => gapBetween(head, ends[(k + 1) % ends.length][0]) > 1e-14);
}

/** Expects a valid Brep with no unused edge, and returns its counts. */
export function checkBrep(brep) {
  expect(findFaults(brep).map(({ message }) => message)).toEqual([]);
  if (brep.faces.some(isOfSheet)) expect(brep.faces.flatMap(({ loops }) => loops).filter(isAjar)).toEqual([]);
  const uses = edgeUses(brep).filter((_, edge) => brep.edges[edge].curve);
  expect(uses.filter(({ length }) => length === 0)).toEqual([]);
  const holes = brep.faces.reduce((sum, { loops }) => sum + loops.length - 1, 0);
  return {
    faces: brep.faces.length,
    shells: brep.shells.length,
    freeEdges: uses.filter(({ length }) => length === 1).length,
    euler: brep.vertices.length - uses.length + brep.faces.length - holes,
  };
}
