import { expect } from 'vitest';
import { volume } from '../../../../src/analysis/measure.js';
import { placementAbout, WORLD } from '../../../../src/geometry/placement.js';
import { add, cross } from '../../../../src/math/vec3.js';
import { lineFrom } from '../../../../src/parts/offset/local/curves.js';
import { buildBrep } from '../../../../src/topology/build-brep.js';
import { findFaults } from '../../../../src/topology/validate.js';

export function validVolume(brep) {
  expect(findFaults(brep)).toEqual([]);
  return volume(brep);
}

/** A solid or a sheet of flat faces, each a list of vertices. */
export function polyhedron(vertices, polygons: number[][]) {
  const edges = [];
  const faces = polygons.map((polygon) => {
    const sides = polygon.map((start, k) => [start, polygon[(k + 1) % polygon.length]]);
    const loop = sides.map(([start, end]) => {
      const twin = edges.findIndex((edge) => edge.start === end && edge.end === start);
      if (twin < 0) edges.push({ start, end, curve: lineFrom([vertices[start], vertices[end]]) });
      return { edge: twin < 0 ? edges.length - 1 : twin, reversed: twin >= 0 };
    });
    const normal = sides.map(([start, end]) => cross(vertices[start], vertices[end])).reduce(add);
    const surface = { kind: 'plane', placement: placementAbout(vertices[polygon[0]], normal) } as const;
    return { surface, reversed: false, loops: [loop] };
  });
  return buildBrep({ vertices, edges, faces });
}

/** Its sides come first, one after each corner, and then the top and the bottom. */
export function prism(corners: number[][], height: number) {
  const ring = [...corners.keys()];
  const [next, above] = [(k) => (k + 1) % ring.length, (k) => k + ring.length];
  return polyhedron(
    [0, height].flatMap((z) => corners.map(([x, y]) => [x, y, z])),
    [...ring.map((k) => [k, next(k), above(next(k)), above(k)]), ring.map(above), ring.toReversed()],
  );
}

const pairs = (text: string) => text.split(' ').map((pair) => pair.split(',').map(Number));

/** 30 by 20 by 10. */
export const BOX = prism(pairs('0,0 30,0 30,20 0,20'), 10);
/** A square of 30 without one of 20, and 10 high. Faces 3 and 4 meet at the concave edge. */
export const ANGLE = prism(pairs('0,0 30,0 30,10 10,10 10,30 0,30'), 10);
/** A bar 30 long and 10 by 10, which is 0.5 higher over half of its length. */
export const STEP = prism(pairs('0,0 30,0 30,10 15,10 15,10.5 0,10.5'), 10);

/** A cone on its tip, whose base is face 2. */
export function cone(radius: number, height: number) {
  const base = { kind: 'circle', placement: WORLD, radius, range: [0, 2 * Math.PI] } as const;
  const side = { kind: 'cone', placement: WORLD, radius, angle: Math.atan2(radius, height) } as const;
  return buildBrep({
    vertices: [[radius, 0, 0]],
    edges: [{ curve: base, start: 0, end: 0 }],
    faces: [side, { kind: 'plane', placement: WORLD } as const].map((surface, k) => ({
      surface,
      reversed: false,
      loops: [[{ edge: 0, reversed: k === 0 }]],
    })),
  });
}

/** The volume of a box with every edge rounded, whose flat faces are those of BOX. */
export const roundedBoxVolume = (r: number) => 6000 + 2200 * r + 60 * Math.PI * r ** 2 + (4 * Math.PI * r ** 3) / 3;
