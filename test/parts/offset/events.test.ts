import { describe, expect, it } from 'vitest';
import { PartDistance } from '../../support/part-distance.js';
import { placementAbout, WORLD } from '../../../src/geometry/placement.js';
import { offsetPart } from '../../../src/parts/offset/offset-part.js';
import { moveFaces } from '../../../src/parts/offset/move-faces.js';
import { verifyOffset } from '../../../src/parts/offset/verified.js';
import { buildBrep, draftOf } from '../../../src/topology/build-brep.js';
import { BOX, cone, prism, validVolume } from './local/bodies.js';

const outline = (text: string) => text.split(' ').map((pair) => pair.split(',').map(Number));

/** Two blocks of 10 by 10, joined by a neck that is 2 wide and 10 long. */
const DUMBBELL = prism(outline('0,0 10,0 10,4 20,4 20,0 30,0 30,10 20,10 20,6 10,6 10,10 0,10'), 10);

/** A solid of revolution of cylinders and rings, from the radius and height of each corner of its profile. */
function turned(corners: number[][]) {
  const at = (z: number) => placementAbout([0, 0, z], WORLD.axis, WORLD.reference);
  const profile = [[0, corners[0][1]], ...corners, [0, corners.at(-1)[1]]];
  return buildBrep({
    vertices: corners.map(([r, z]) => [r, 0, z]),
    edges: corners.map(([radius, z], k) => ({
      curve: { kind: 'circle', placement: at(z), radius, range: [0, 2 * Math.PI] },
      start: k,
      end: k,
    })),
    faces: profile.slice(1).map(([r, z], k) => ({
      surface:
        r === profile[k][0] ? { kind: 'cylinder', placement: WORLD, radius: r } : { kind: 'plane', placement: at(z) },
      reversed: r > profile[k][0],
      loops: [k - 1, k].filter((edge) => corners[edge]).map((edge) => [{ edge, reversed: edge === k }]),
    })),
  });
}

describe('what changes on the way', () => {
  it('fills a slot, and makes one face of those beside it', () => {
    const moved = offsetPart(prism(outline('0,0 30,0 30,10 16,10 16,5 15,5 15,10 0,10'), 10), 1);
    expect(moved.faces).toHaveLength(6);
    expect(validVolume(moved)).toBeCloseTo(32 * 12 * 12, 8);
  });

  it('fills a groove round a shaft', () => {
    const moved = offsetPart(turned(outline('31,0 31,10 29,10 29,12 31,12 31,20')), 1.3);
    expect(moved.faces).toHaveLength(3);
    expect(validVolume(moved)).toBeCloseTo(Math.PI * 32.3 ** 2 * 22.6, 4);
  });

  it('parts a solid at a neck that vanishes', () => {
    const moved = offsetPart(DUMBBELL, -1.5);
    expect(moved.solids).toHaveLength(2);
    expect(validVolume(moved)).toBeCloseTo(2 * 7 ** 3, 8);
  });

  it('drops a neck that is just twice the distance', () => {
    const moved = offsetPart(DUMBBELL, -1);
    expect(moved.solids).toHaveLength(2);
    expect(validVolume(moved) / (2 * 8 ** 3)).toBeCloseTo(1, 2);
  });

  it.each([1, -1])('moves the apex of a cone by %d', (d) => {
    // A cone grows about the centre of its inscribed ball, whose radius is 3 here.
    expect(validVolume(offsetPart(cone(6, 8), d))).toBeCloseTo(96 * Math.PI * ((3 + d) / 3) ** 3, 4);
  });

  it('bevels a knife edge in place of a long mitre', () => {
    const blade = prism(outline('0,-0.5 40,0 0,0.5'), 10);
    const moved = offsetPart(blade, 1);
    expect(moved.faces).toHaveLength(6);
    expect(moved.faces.filter(({ bevel }) => bevel).map(({ surface }) => surface.kind)).toEqual(['plane']);
    const xs = moved.vertices.map(({ point }) => point[0]);
    expect(Math.max(...xs)).toBeCloseTo(41.05, 6);
    expect(new PartDistance(moved).signedDistance([40, 0, 5])).toBeCloseTo(-1, 6);
  });
});

describe('verification', () => {
  const by = (d: number, part = BOX) => part.faces.map(() => d);

  it('refuses a body that is too near, too far or on the wrong side', () => {
    const verify = (made: number) => () => verifyOffset(moveFaces(BOX, by(made), 0.01), BOX, by(1), 0.01);
    expect(verify(1)).not.toThrow();
    expect(verify(0.9)).toThrow(/too near/);
    expect(verify(1.1)).toThrow(/too far/);
    expect(verify(-1)).toThrow(/passes through/);
  });

  it('refuses an offset that has lost one of its solids', () => {
    const half = draftOf(offsetPart(prism(outline('0,0 10,0 10,10 0,10'), 10), -1.5));
    expect(() => verifyOffset(half, DUMBBELL, by(-1.5, DUMBBELL), 0.015)).toThrow(/missing/);
  });
});
