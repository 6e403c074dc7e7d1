import { addScaled, angleBetween, distance, length, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { NONE } from '../../meshes/mesh.js';
import type { Topology } from './mesh-topology.js';

/** A guess at the first row of the grid. A closed row ends with its first vertex again. */
export interface Seed {
  readonly row: readonly number[];
  /** A vertex that comes before the row, joined to all of it. */
  readonly apex?: number;
}

/** On a coarse sphere every vertex looks like an apex. A wrong guess fails within a row or two, so many are cheap. */
const APEX_GUESSES = 256;
/** Enough corners for an L or a U, whose notch is the place to name. */
const CORNER_GUESSES = 8;

const positionOf = (mesh: Topology, vertex: number): Vec3 => vectorAt(mesh.vertices.points, vertex);

const stretchOf = (loop: number[], start: number, count: number): number[] =>
  Array.from({ length: count }, (_, k) => loop[(start + k) % loop.length]);

function turnsOf(mesh: Topology, loop: number[]): number[] {
  return loop.map((_, k) => {
    const [a, b, c] = stretchOf(loop, k + loop.length - 1, 3).map((vertex) => positionOf(mesh, vertex));
    return angleBetween(subtract(b, a), subtract(c, b));
  });
}

/** The numbers of vertices in all and on the border fix the two sides of an open grid, but not where its corners are. */
function* openSeeds(mesh: Topology, loop: number[], vertices: number): Generator<Seed> {
  const sum = loop.length / 2 + 2;
  const columns = (sum + Math.sqrt(sum * sum - 4 * vertices)) / 2;
  if (!Number.isInteger(sum) || !Number.isInteger(columns)) return;
  const turns = turnsOf(mesh, loop);
  const half = loop.length / 2;
  const guesses = Array.from({ length: half }, (_, start) =>
    [0, columns - 1, half, half + columns - 1].map((offset) => (start + offset) % loop.length),
  ).filter((corners) => corners.every((k) => mesh.degree(loop[k]) <= 2));
  const sharpness = (corners: number[]): number => corners.reduce((total, k) => total + turns[k], 0);
  for (const [start] of guesses.sort((a, b) => sharpness(b) - sharpness(a)))
    yield { row: stretchOf(loop, start, columns) };
}

function fanAround(mesh: Topology, apex: number): number[] {
  const around = mesh.neighbours(apex);
  const row = [around.find((vertex) => around.indexOf(vertex) === around.lastIndexOf(vertex)) ?? around[0]];
  for (let last = NONE; row.length <= mesh.degree(apex);) {
    const vertex = row[row.length - 1];
    last = mesh.faceOn(apex, vertex, (face) => face !== last);
    if (last === NONE) break;
    row.push(mesh.onward(last, apex, vertex));
  }
  return row;
}

function* apexSeeds(mesh: Topology, vertices: number): Generator<Seed> {
  const divides = (columns: number): boolean => (vertices - 1) % columns === 0 || (vertices - 2) % columns === 0;
  const apexes: number[] = [];
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
    const degree = mesh.degree(vertex);
    // Eight triangles is the most that a node of a grid can have.
    const likely = degree > 8 || (degree >= 2 && (divides(degree) || divides(degree + 1)));
    if (likely && mesh.facesAt(vertex).every((face) => mesh.isTriangle(face))) apexes.push(vertex);
  }
  apexes.sort((a, b) => mesh.degree(b) - mesh.degree(a));
  for (const apex of apexes.slice(0, APEX_GUESSES)) yield { apex, row: fanAround(mesh, apex) };
}

/** Without a border or an apex, as on a torus, a row is found by going straight on from an edge until it closes. */
function* ringSeeds(mesh: Topology): Generator<Seed> {
  const start = mesh.corners[0];
  const reach = (vertex: number): number => distance(positionOf(mesh, vertex), positionOf(mesh, start));
  for (const second of [...new Set(mesh.neighbours(start))].sort((a, b) => reach(a) - reach(b))) {
    const row = [start];
    const visited = new Set(row);
    let vertex = second;
    while (!visited.has(vertex)) {
      const from = row[row.length - 1];
      const ahead = addScaled(positionOf(mesh, vertex), subtract(positionOf(mesh, vertex), positionOf(mesh, from)), 1);
      const miss = (next: number): number => length(subtract(positionOf(mesh, next), ahead));
      const turnings = [from];
      for (const face of mesh.facesAt(vertex)) {
        const ends = [mesh.beside(face, vertex, 1), mesh.beside(face, vertex, -1)];
        if (ends.includes(from)) turnings.push(...ends);
      }
      const onward = mesh.neighbours(vertex).filter((next) => !turnings.includes(next));
      visited.add(vertex);
      row.push(vertex);
      vertex = onward.reduce((a, b) => (miss(b) < miss(a) ? b : a), onward[0] ?? from);
    }
    if (vertex === start) yield { row: [...row, start] };
  }
}

/** Rows between the sharpest corners. They seldom find a grid that the counts missed, but they show where one ends. */
function* cornerSeeds(mesh: Topology, loop: number[]): Generator<Seed> {
  const turns = turnsOf(mesh, loop);
  const sharpest = loop.map((_, k) => k).sort((a, b) => turns[b] - turns[a]);
  for (const count of [4, CORNER_GUESSES]) {
    const corners = sharpest.slice(0, count).sort((a, b) => a - b);
    for (const [k, start] of corners.entries()) {
      yield { row: stretchOf(loop, start, (corners[k + 1] ?? corners[0] + loop.length) - start + 1) };
    }
  }
}

/** First rows to try, likeliest first: for open sheets, domes and spheres, tubes, and tori. */
export function* seedsOf(mesh: Topology): Generator<Seed> {
  const borders = mesh.borders();
  let vertices = 0;
  for (let vertex = 0; vertex < mesh.vertexCount; vertex++) vertices += Number(mesh.degree(vertex) > 0);
  if (borders.length === 1) yield* openSeeds(mesh, borders[0], vertices);
  if (borders.length <= 1) yield* apexSeeds(mesh, vertices);
  for (const loop of borders.slice(0, 2)) yield { row: [...loop, loop[0]] };
  yield* borders.length === 0 ? ringSeeds(mesh) : cornerSeeds(mesh, borders[0]);
}
