import { curveToNurbs } from '../../../src/geometry/curve.js';
import { placementAbout, WORLD } from '../../../src/geometry/placement.js';
import { lineBetween } from '../../../src/geometry/trim/pcurve.js';
import type { Brep } from '../../../src/topology/brep.js';
import { buildBrep } from '../../../src/topology/build-brep.js';
import { DRAFTS } from '../../topology/drafts.js';

/** One of `DRAFTS`, by its name. */
export const solidOf = (name: string): Brep => buildBrep(DRAFTS[name][0], { tolerance: 1e-6 });

/** The unit square as one spline face, which claims a form with exact offsets if one is given. */
export function splineSquare(form?): Brep {
  const corners = [
    [0, 0],
    [1, 0],
    [1, 1],
    [0, 1],
  ] as const;
  const sides = corners.map((corner, k) => lineBetween(corner, corners[(k + 1) % 4]));
  const normals = Float64Array.from(corners.flatMap(() => [0, 0, 1]));
  const surface = {
    ...{ degreeU: 1, degreeV: 1, knotsU: [0, 0, 1, 1], knotsV: [0, 0, 1, 1], weights: Float64Array.of(1, 1, 1, 1) },
    poles: Float64Array.of(0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0),
    ...(form && { exact: { form, normals, safeOffset: { min: -2, max: null } } }),
  };
  const loop = sides.map((pcurve, edge) => ({ edge, reversed: false, pcurve }));
  return {
    kind: 'brep',
    vertices: corners.map(([x, y]) => ({ point: [x, y, 0], tolerance: 0 })),
    edges: sides.map((curve, k) => ({ curve, start: k, end: (k + 1) % 4, tolerance: 0 })),
    faces: [{ surface, reversed: false, loops: [loop], source: 1, color: [0, 0.5, 1] }],
    shells: [[0]],
    solids: [],
  };
}

export const CUT_DOME_VOLUME = (236 * Math.PI) / 3;

/**
 * Half a ball of radius 5 over x > 0, cut flat at x = 4. Its two spherical faces meet along the sphere's seam, and
 * their loops pass both apexes. Each loop starts `turn` edges on, since what OpenCascade reads depends on that.
 */
export function cutDome(turn: number): Brep {
  const arc = (origin, axis, reference, radius, range) => ({
    kind: 'circle',
    placement: { origin, axis, reference },
    radius,
    range,
  });
  const [rise, Z] = [Math.asin(0.6), [0, 0, -1]];
  const meridian = (range) => arc([0, 0, 0], [0, -1, 0], [1, 0, 0], 5, range);
  const half = (x, side, radius) => curveToNurbs(arc([x, 0, 0], [side, 0, 0], Z, radius, [0, Math.PI]));
  const vertices = [
    [0, 0, -5],
    [0, 0, 5],
    [4, 0, -3],
    [4, 0, 3],
  ];
  const edges = [
    [half(0, 1, 5), 0, 1],
    [half(0, -1, 5), 0, 1],
    [half(4, 1, 3), 2, 3],
    [half(4, -1, 3), 2, 3],
    [meridian([-Math.PI / 2, -rise]), 0, 2],
    [meridian([rise, Math.PI / 2]), 3, 1],
  ].map(([curve, start, end]) => ({ curve, start, end }));
  const sphere = { kind: 'sphere', placement: WORLD, radius: 5 };
  const plane = (x, side) => ({ kind: 'plane', placement: placementAbout([x, 0, 0], [side, 0, 0]) });
  // Edges are numbered from 1, and negative if they are run backwards.
  const faces = [
    [sphere, [-3, -5, 1, -6]],
    [sphere, [4, 6, -2, 5]],
    [plane(0, -1), [2, -1]],
    [plane(4, 1), [3, -4]],
  ].map(([surface, loop]) => ({
    surface,
    reversed: false,
    loops: [loop.map((k) => ({ edge: Math.abs(k) - 1, reversed: k < 0 }))],
  }));
  const brep = buildBrep({ vertices, edges, faces });
  const turned = (loop) => loop.map((_, k) => loop[(k + turn) % loop.length]);
  return { ...brep, faces: brep.faces.map((face) => ({ ...face, loops: face.loops.map(turned) })) };
}
