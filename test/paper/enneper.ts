import { expect } from 'vitest';
import { gridOf, unit } from '../support/shapes.js';

export const enneper = (u, v) => [u - u ** 3 / 3 + u * v * v, -v - u * u * v + v ** 3 / 3, u * u - v * v];
export const enneperNormal = (u, v) => unit([2 * u, 2 * v, u * u + v * v - 1]);
/** (2u, 2v, u² + v² - 1) */
export const enneperField = [[[0], [2]], [[0, 2]], [[-1, 0, 1], [], [1]]];

/** The paper's example is a third of Enneper's surface, at the parameters 0, 1/2 and 1. */
export const paperGrid = {
  points: gridOf(enneper, 3).points.map((row) => row.map((p) => p.map((x) => x / 3))),
  normals: [0, 0.5, 1].map((u) => [0, 0.5, 1].map((v) => enneperNormal(u, v))),
};

export const PLACES = [0, 0.13, 0.5, 0.77, 1].flatMap((u) => [0, 0.31, 0.5, 0.9, 1].map((v) => [u, v]));

export const failure = (code, message = /./) =>
  expect.objectContaining({ code, message: expect.stringMatching(message) });
