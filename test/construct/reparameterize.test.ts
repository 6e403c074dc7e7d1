import { describe, expect, test } from 'vitest';
import { degeneracyOf } from '../../src/construct/face/degeneracy.js';
import { nurbsSource } from '../../src/construct/source/continuous-source.js';
import { fitFace } from '../../src/construct/face/fit-face.js';
import { reparameterize } from '../../src/construct/face/reparameterize.js';
import { nurbsOf, restingCorner } from './degenerate-faces.js';

const { cos, sin, PI } = Math;
const revolved = (angle: number, height: (r: number) => number) => ({
  surface: nurbsOf((u, v) => [40 * u * cos(angle * v), 40 * u * sin(angle * v), height(40 * u)], 7, 8),
});

const kindOf = (face, tolerance) => degeneracyOf(nurbsSource(face, false, tolerance))?.kind;

describe('new parameters for a face', () => {
  test('are not sought for a regular face, a smooth apex or a sharp tip', () => {
    const regular = { surface: nurbsOf((u, v) => [u, v, u * v], 2) };
    const faces = [regular, revolved(2, (r) => (r * r) / 100), revolved(2, (r) => r / 2)];
    expect(faces.map((face) => kindOf(face, 0.01))).toEqual([undefined, undefined, 'tip']);
    expect(fitFace(faces[2], { tolerance: 0.05, offsets: [-1] }).reparameterized).toBe(false);
  });

  test('are not found for a face that is no height field', () => {
    const surface = nurbsOf((u, v) => [cos(4 * v), sin(4 * v), u * u], 7, 4);
    expect(kindOf({ surface }, 0.001)).toBe('full');
    expect(reparameterize({ surface }, 0.001)).toBeUndefined();
  });

  test('drop the seam and the apex of a dome whose normals nearly agree there', () => {
    const dome = revolved(2 * PI, (r) => (r * r) / 100 + r / 200);
    expect(kindOf(dome, 0.05)).toBe('full');
    expect(reparameterize(dome, 0.05).face.trim.map((loop) => loop.length)).toEqual([1]);
  });

  test('keep the normal side, and count in the deviation', () => {
    const { surface, maxDeviation } = fitFace({ surface: restingCorner, reversed: true }, { tolerance: 0.01 });
    expect(surface.normal(0.5, 0.5)[2]).toBeLessThan(-0.5);
    const { deviation } = reparameterize({ surface: restingCorner }, 0.01);
    expect(deviation).toBeGreaterThan(0);
    expect(maxDeviation).toBe(surface.maxDeviation + deviation);
  });
});
