import { curveAt, curveToNurbs } from '../../src/geometry/curve.js';
import { placementAbout, WORLD } from '../../src/geometry/placement.js';

const { PI } = Math;
const Z = [0, 0, 1];
const circle = (origin, axis, radius, from = 0) => ({
  kind: 'circle',
  placement: placementAbout(origin, axis),
  radius,
  range: [from, from + 2 * PI],
});
const plane = (origin, axis) => ({ kind: 'plane', placement: placementAbout(origin, axis) });
const sphere = (radius) => ({ kind: 'sphere', placement: WORLD, radius });
const torus = (major, minor) => ({ kind: 'torus', placement: WORLD, major, minor });

/** Faces as [surface, ...loops], where each loop is one whole circle, numbered from 1 and negative if run backwards. */
const draft = (circles, faces) => ({
  vertices: circles.map((curve) => curveAt(curve, curve.range[0]).point),
  edges: circles.map((curve, k) => ({ curve, start: k, end: k })),
  faces: faces.map(([surface, ...loops]) => ({
    surface,
    reversed: false,
    loops: loops.map((k) => [{ edge: Math.abs(k) - 1, reversed: k < 0 }]),
  })),
});

const can = (side) =>
  draft(
    [circle([0, 0, 0], Z, 2, 1), circle([0, 0, 5], Z, 2, 2.5)],
    [
      [side, 1, -2],
      [plane([0, 0, 0], [0, 0, -1]), -1],
      [plane([0, 0, 5], Z), 2],
    ],
  );

/** A ball of radius 5 without the cap of height 2 along a unit axis. */
function cutBall(axis) {
  const centre = axis.map((x) => 3 * x);
  return [
    draft(
      [circle(centre, axis, 4, 0.3)],
      [
        [sphere(5), -1],
        [plane(centre, axis), 1],
      ],
    ),
    (500 * PI) / 3 - (52 * PI) / 3,
  ];
}

const ring = curveToNurbs(circle([0, 0, 0], Z, 2));
const splineTube = {
  degreeU: 2,
  degreeV: 1,
  knotsU: ring.knots,
  knotsV: [0, 0, 1, 1],
  poles: Float64Array.from(
    [...ring.weights].flatMap((_, k) => [-1, 6].flatMap((z) => [ring.poles[3 * k], ring.poles[3 * k + 1], z])),
  ),
  weights: Float64Array.from([...ring.weights].flatMap((weight) => [weight, weight])),
};

const hollow = draft([], [[sphere(4)], [sphere(5)]]);
hollow.faces[0].reversed = true;

/** Drafts without seams, each with its volume. */
export const DRAFTS = {
  'a sphere': [draft([], [[sphere(5)]]), (500 * PI) / 3],
  'a hollow sphere': [hollow, (244 * PI) / 3],
  'a torus': [draft([], [[torus(5, 2)]]), 40 * PI * PI],
  'a cylinder': [can({ kind: 'cylinder', placement: WORLD, radius: 2 }), 20 * PI],
  'a cylinder on a closed spline': [can(splineTube), 20 * PI],
  'a cone': [
    draft(
      [circle([0, 0, 3], Z, 3, 1)],
      [
        [{ kind: 'cone', placement: WORLD, radius: 0, angle: PI / 4 }, -1],
        [plane([0, 0, 3], Z), 1],
      ],
    ),
    9 * PI,
  ],
  'a ball cut below its apex': cutBall(Z),
  'a ball cut clear of both apexes': cutBall([1, 0, 0]),
  'a ball cut through an apex': cutBall([0.8, 0, 0.6]),
  'a ball cut aslant': cutBall([0.6, 0, 0.8]),
  'half a ball, cut through both apexes': [
    draft(
      [circle([0, 0, 0], [1, 0, 0], 5, 0.3)],
      [
        [sphere(5), -1],
        [plane([0, 0, 0], [1, 0, 0]), 1],
      ],
    ),
    (250 * PI) / 3,
  ],
  'the upper half of a torus': [
    draft(
      [circle([0, 0, 0], Z, 7, 1), circle([0, 0, 0], Z, 3, 2)],
      [
        [torus(5, 2), 1, -2],
        [plane([0, 0, 0], [0, 0, -1]), 2, -1],
      ],
    ),
    20 * PI * PI,
  ],
  'an elbow': [
    draft(
      [circle([5, 0, 0], [0, 1, 0], 2, 1), circle([0, 5, 0], [1, 0, 0], 2, 2)],
      [
        [torus(5, 2), 1, 2],
        [plane([5, 0, 0], [0, -1, 0]), -1],
        [plane([0, 5, 0], [-1, 0, 0]), -2],
      ],
    ),
    10 * PI * PI,
  ],
};
