import { cross, dot, length, subtract, vectorAt } from '../../src/math/vec3.js';

/** The corners of each triangle. */
function* trianglesOf({ positions, indices }) {
  for (let k = 0; k < indices.length; k += 3) yield [0, 1, 2].map((c) => vectorAt(positions, indices[k + c]));
}

const areaVector = ([a, b, c]) => cross(subtract(b, a), subtract(c, a)).map((x) => x / 2);

export const meshArea = (mesh) => [...trianglesOf(mesh)].reduce((sum, corners) => sum + length(areaVector(corners)), 0);

export function meshVolume(mesh) {
  const origin = vectorAt(mesh.positions, 0);
  return [...trianglesOf(mesh)].reduce((sum, t) => sum + dot(subtract(t[0], origin), areaVector(t)) / 3, 0);
}

/** Joins vertices only where their positions are equal to the last bit, so any crack shows as a border. */
export function topologyOf(mesh) {
  const next = new Map();
  const edges = new Set();
  const vertices = new Set();
  let repeatedEdges = 0;
  for (const corners of trianglesOf(mesh)) {
    const keys = corners.map(String);
    keys.forEach((key, k) => {
      const edge = `${key} ${keys[(k + 1) % 3]}`;
      if (edges.has(edge)) repeatedEdges++;
      edges.add(edge);
      vertices.add(key);
    });
  }
  for (const edge of edges) {
    const [from, to] = edge.split(' ');
    if (!edges.has(`${to} ${from}`)) next.set(from, to);
  }
  const euler = vertices.size - (edges.size + next.size) / 2 + mesh.indices.length / 3;
  let borders = 0;
  for (const start of next.keys()) {
    borders++;
    for (let at = start, after; (after = next.get(at)); at = after) next.delete(at);
  }
  return { borders, euler, repeatedEdges };
}

/** The triangles that do not face the way of all their vertex normals. */
export const backwardTriangles = (mesh) =>
  [...trianglesOf(mesh)].filter((corners, t) =>
    [0, 1, 2].some((c) => !(dot(areaVector(corners), vectorAt(mesh.normals, mesh.indices[3 * t + c])) > 0)),
  ).length;

/** The largest value of `distanceTo` on a lattice of sixths over every triangle. */
export function largestDistance(mesh, distanceTo) {
  let largest = 0;
  for (const [a, b, c] of trianglesOf(mesh)) {
    for (let i = 0; i <= 6; i++) {
      for (let j = 0; i + j <= 6; j++) {
        const point = a.map((x, k) => x + ((b[k] - x) * i + (c[k] - x) * j) / 6);
        largest = Math.max(largest, Math.abs(distanceTo(point)));
      }
    }
  }
  return largest;
}

/** The signed distance from z = 8 sin(x/16) cos(y/20), by repeated projection onto its tangent plane. */
export function distanceToWave(point) {
  let [x, y] = point;
  let height = 0;
  for (let step = 0; step < 8; step++) {
    const slope = [-0.5 * Math.cos(x / 16) * Math.cos(y / 20), 0.4 * Math.sin(x / 16) * Math.sin(y / 20), 1];
    const normal = slope.map((c) => c / length(slope));
    height = dot(subtract(point, [x, y, 8 * Math.sin(x / 16) * Math.cos(y / 20)]), normal);
    [x, y] = [point[0] - height * normal[0], point[1] - height * normal[1]];
  }
  return height;
}
