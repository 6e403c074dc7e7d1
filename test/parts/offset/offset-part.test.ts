import { describe, expect, it } from 'vitest';
import { placementAbout, WORLD } from '../../../src/geometry/placement.js';
import { cross, distance, normalize, subtract, type Vec3 } from '../../../src/math/vec3.js';
import { offsetPart, thickenPart } from '../../../src/parts/offset/offset-part.js';
import { buildBrep } from '../../../src/topology/build-brep.js';
import type { Brep } from '../../../src/topology/brep.js';
import { findFaults } from '../../../src/topology/validate.js';
import { volume as measureVolume } from '../../../src/analysis/measure.js';
import { lineBetween } from '../../../src/geometry/trim/pcurve.js';

function solid(vertices: Vec3[], loops: number[][]) {
  const sides = loops.map((loop) => loop.map((from, k) => [from, loop[(k + 1) % loop.length]]));
  const edges = sides
    .flat()
    .filter(([a, b]) => a < b)
    .map(([start, end]) => {
      const [origin, target] = [vertices[start], vertices[end]];
      const direction = normalize(subtract(target, origin));
      return { curve: { kind: 'line', origin, direction, range: [0, distance(origin, target)] } as const, start, end };
    });
  const faces = loops.map((loop, k) => {
    const [a, b, c] = loop.map((i) => vertices[i]);
    const placement = placementAbout(a, cross(subtract(b, a), subtract(c, b)));
    const coedges = sides[k].map((side) => ({
      edge: edges.findIndex(({ start, end }) => side.includes(start) && side.includes(end)),
      reversed: side[0] > side[1],
    }));
    return { surface: { kind: 'plane', placement } as const, reversed: false, loops: [coedges] };
  });
  return buildBrep({ vertices, edges, faces });
}

/** Face 1 is the top and face 2 the bottom. The outline is x, y, x, y and so on, and convex near its ends. */
function prism(outline: number[], height: number) {
  const n = outline.length / 2;
  const ring = [...Array(n).keys()];
  const points = [0, height].flatMap((z) => ring.map((k): Vec3 => [outline[2 * k], outline[2 * k + 1], z]));
  const sides = ring.map((k) => [k, (k + 1) % n, ((k + 1) % n) + n, k + n]);
  return solid(points, [ring.map((k) => k + n), [...ring].reverse(), ...sides]);
}

function volume(brep: Brep) {
  expect(findFaults(brep)).toEqual([]);
  return measureVolume(brep);
}

function rod(radius: number, height: number): Brep {
  const turn = 2 * Math.PI;
  const at = (z: number) => ({ ...WORLD, origin: [0, 0, z] as const });
  const circle = (z: number) => ({ kind: 'circle', placement: at(z), radius, range: [0, turn] }) as const;
  const seam = { kind: 'line', origin: [radius, 0, 0], direction: [0, 0, 1], range: [0, height] } as const;
  const side = [
    { edge: 0, reversed: false, pcurve: lineBetween([0, 0], [turn, 0], 0, turn) },
    { edge: 2, reversed: false, pcurve: lineBetween([turn, 0], [turn, height], 0, height) },
    { edge: 1, reversed: true, pcurve: lineBetween([0, height], [turn, height], 0, turn) },
    { edge: 2, reversed: true, pcurve: lineBetween([0, 0], [0, height], 0, height) },
  ];
  const caps = [0, height].map((z, edge) => ({
    surface: { kind: 'plane', placement: at(z) } as const,
    reversed: z === 0,
    loops: [[{ edge, reversed: false, pcurve: circle(0) }]],
  }));
  return {
    kind: 'brep',
    vertices: [0, height].map((z) => ({ point: [radius, 0, z], tolerance: 1e-7 })),
    edges: [circle(0), circle(height), seam].map((curve, k) => ({
      curve,
      start: k % 2,
      end: Math.min(k, 1),
      tolerance: 1e-7,
    })),
    faces: [...caps, { surface: { kind: 'cylinder', placement: WORLD, radius }, reversed: false, loops: [side] }],
    shells: [[0, 1, 2]],
    solids: [[0]],
  };
}

const box = prism([0, 0, 30, 0, 30, 20, 0, 20], 10);

describe('offsetPart', () => {
  it.each([1, -1, 3])('moves the convex and concave edges of an L by %d', (d) => {
    const part = prism([0, 0, 30, 0, 30, 10, 10, 10, 10, 30, 0, 30], 10);
    expect(volume(offsetPart(part, d))).toBeCloseTo(((30 + 2 * d) ** 2 - 400) * (10 + 2 * d), 8);
  });

  it.each([1, -2])('keeps the circles and the seam of a rod at %d', (d) => {
    const moved = offsetPart(rod(5, 20), d);
    expect(moved.edges.map(({ curve }) => curve?.kind)).toEqual(['circle', 'circle', 'line']);
    expect(volume(moved)).toBeCloseTo(Math.PI * (5 + d) ** 2 * (20 + 2 * d), 5);
  });

  it('refuses a radius that vanishes', () => {
    expect(() => offsetPart(rod(5, 20), -6)).toThrow(/nothing is left.*One by -3 was tried/);
  });

  it.each([-1, -6])('shrinks a chamfer by %d, until it vanishes', (d) => {
    const leg = Math.max(0, 2 + d * (2 - Math.SQRT2));
    const moved = offsetPart(prism([0, 0, 30, 0, 30, 18, 28, 20, 0, 20], 20), d);
    expect(moved.faces).toHaveLength(leg > 0 ? 7 : 6);
    expect(volume(moved)).toBeCloseTo(((30 + 2 * d) * (20 + 2 * d) - leg ** 2 / 2) * (20 + 2 * d), 8);
  });

  it('keeps an assembly, its names and its shared parts', () => {
    const instances = Array(2).fill({ brep: { ...box, name: 'box' }, placement: WORLD });
    const root: Brep = { kind: 'brep', vertices: [], edges: [], faces: [], shells: [], solids: [], instances };
    const [first, second] = offsetPart(root, 1).instances!;
    expect(first.brep).toBe(second.brep);
    expect(first.brep.name).toBe('box');
    expect(volume(first.brep)).toBeCloseTo(32 * 22 * 12, 8);
  });

  it('refuses to shrink a box to nothing, and names a distance that works', () => {
    expect(() => offsetPart(box, -6)).toThrow(/fails, as .*One by -3 was tried/);
  });

  it('closes the mouth of a clip, where distant faces meet', () => {
    const clip = prism([0, 0, 30, 0, 30, 30, 16, 30, 25, 5, 5, 5, 14, 30, 0, 30], 10);
    expect(offsetPart(clip, 1.5).faces.map(({ loops }) => loops.length)).toEqual([2, 2, 1, 1, 1, 1, 1, 1, 1]);
  });

  it('splits an uneven apex into a ridge, and refuses a distance that is no number', () => {
    const base: Vec3[] = [
      [0, 0, 0],
      [30, 0, 0],
      [30, 10, 0],
      [0, 10, 0],
    ];
    const pyramid = solid([...base, [8, 4, 10]], [[3, 2, 1, 0], ...[0, 1, 2, 3].map((k) => [k, (k + 1) % 4, 4])]);
    for (const d of [1, -1]) {
      // The solid is convex, so it is the common part of its faces' half spaces: slice it.
      const span = (reach: number, z: number) => reach * (1 - z / 10) + d * Math.hypot(1, reach / 10);
      const slices = Array.from({ length: 20000 }, (_, k) => -d + (k + 0.5) / 1000);
      const expected = slices.reduce(
        (sum, z) => sum + (Math.max(0, span(8, z) + span(22, z)) * Math.max(0, span(4, z) + span(6, z))) / 1000,
        0,
      );
      const moved = offsetPart(pyramid, d);
      expect(moved.vertices).toHaveLength(6);
      expect(volume(moved)).toBeCloseTo(expected, 3);
    }
    expect(() => offsetPart(box, NaN)).toThrow(/NaN/);
  });
});

describe('thickenPart', () => {
  it.each([
    [-2, [], 6000 - 26 * 16 * 6, 2],
    [-2, [1], 6000 - 26 * 16 * 8, 1],
    [-2, [1, 2], 6000 - 26 * 16 * 10, 1],
    [2, [1], 34 * 24 * 12 - 6000, 1],
    [[-1, 1] as const, [1], 32 * 22 * 11 - 28 * 18 * 9, 1],
  ])('hollows a box by %j with the faces %j open', (thickness, open, expected, shells) => {
    const hollow = thickenPart(box, thickness, { open });
    expect(volume(hollow)).toBeCloseTo(expected, 8);
    expect(hollow.shells).toHaveLength(shells);
    expect(hollow.solids).toHaveLength(1);
  });

  it('makes a cup of a rod', () => {
    expect(volume(thickenPart(rod(5, 20), -1, { open: [2] }))).toBeCloseTo(Math.PI * (25 * 20 - 16 * 19), 5);
  });

  it('refuses open faces that do not exist', () => {
    expect(() => thickenPart(box, -2, { open: [9] })).toThrow(/no face 9/);
  });
});
