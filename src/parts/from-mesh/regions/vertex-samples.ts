// The vertices of a smooth piece with their normals. Those start as a mean of the facets round each vertex, and are then
// drawn to the rule of a circular arc: the mean of the normals at the ends of an edge is square to it.
import type { Samples } from '../../../construct/forms/samples.js';
import { quantile } from '../../../math/quantile.js';
import {
  add,
  addScaled,
  angleBetween,
  cross,
  dot,
  normalize,
  setVector,
  subtract,
  vectorAt,
  type Vec3,
} from '../../../math/vec3.js';
import { cornersOf, triangleOf, type HalfEdges } from '../mend/half-edges.js';
import { verticesOf, type Facet } from './facets.js';

/** The weight of a vertex's last normal against each edge. More is steadier, and takes more sweeps. */
const OWN_WEIGHT = 0.2;
/** The first sweeps move only the border, whose facets lie on one side and so lean inwards. More follow noise further. */
const [BORDER_SWEEPS, SWEEPS] = [3, 9];
/** In radians: how far the normals of even a fine mesh may be off. */
const LEAST_ANGLE = 0.03;

export interface VertexSamples extends Samples {
  /** The sample of each vertex of the mesh. */
  readonly numbers: ReadonlyMap<number, number>;
  /** How far most vertices are from the arc that their neighbours' normals suggest: noise, or detail that no fit follows. */
  readonly roughness: number;
  /** In radians: how far most normals may be off. */
  readonly angle: number;
  /** The samples with the middle of the arc over each edge, which keeps a surface from swinging between them. */
  readonly withArcs: (tolerance: number) => Samples;
}

/** Turns normal `k` until, added to each of the `others`, it is most nearly square to the edge that leads there. */
function relax(points: Float64Array, normals: Float64Array, k: number, others: readonly number[]): void {
  const own = vectorAt(normals, k);
  const x = normalize(cross(own, Math.abs(own[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const y = cross(own, x);
  // prettier-ignore
  let a = OWN_WEIGHT, b = 0, c = OWN_WEIGHT, p = 0, q = 0;
  for (const other of others) {
    // prettier-ignore
    let s = 0, t = 0, miss = 0, squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      const step = points[3 * other + axis] - points[3 * k + axis];
      s += step * x[axis];
      t += step * y[axis];
      miss -= step * (own[axis] + normals[3 * other + axis]);
      squared += step * step;
    }
    a += (s * s) / squared;
    b += (s * t) / squared;
    c += (t * t) / squared;
    p += (s * miss) / squared;
    q += (t * miss) / squared;
  }
  const determinant = a * c - b * b;
  const turned = addScaled(addScaled(own, x, (c * p - b * q) / determinant), y, (a * q - b * p) / determinant);
  setVector(normals, k, normalize(turned));
}

export function vertexSamples(mesh: HalfEdges, facets: readonly Facet[]): VertexSamples {
  const vertices = verticesOf(facets);
  const numbers = new Map(vertices.map((vertex, k) => [vertex, k]));
  const own = new Set(facets.flatMap(({ triangles }) => triangles));
  const [points, normals] = [0, 1].map(() => new Float64Array(3 * vertices.length));
  const border = new Uint8Array(vertices.length);
  const around = vertices.map((): number[] => []);
  vertices.forEach((vertex, k) => setVector(points, k, vectorAt(mesh.points, vertex)));
  for (const { triangles, normal } of facets) {
    for (const triangle of triangles) {
      const corners = cornersOf(mesh, triangle);
      const ks = vectorAt(mesh.corners, triangle).map((vertex) => numbers.get(vertex)!);
      for (let c = 0; c < 3; c++) {
        const k = ks[c];
        const a = subtract(corners[(c + 1) % 3], corners[c]);
        const b = subtract(corners[(c + 2) % 3], corners[c]);
        // These weights are exact on a sphere.
        const weight = dot(cross(a, b), normal) / (dot(a, a) * dot(b, b));
        setVector(normals, k, addScaled(vectorAt(normals, k), normal, weight));
        around[k].push(ks[(c + 1) % 3]);
        if (own.has(triangleOf(mesh.twins[3 * triangle + c]))) continue;
        border[k] = 1;
        around[ks[(c + 1) % 3]].push(k);
      }
    }
  }
  vertices.forEach((_, k) => setVector(normals, k, normalize(vectorAt(normals, k))));
  const inner = around.map((others, k) => (border[k] ? others.filter((other) => !border[other]) : []));
  inner.forEach((others, k) => {
    for (let sweep = 0; sweep < BORDER_SWEEPS && others.length > 0; sweep++) relax(points, normals, k, others);
  });
  const hasInside = border.includes(0);
  for (let sweep = 0; sweep < SWEEPS && hasInside; sweep++)
    around.forEach((others, k) => relax(points, normals, k, others));

  const chordOf = (from: number, to: number): Vec3 => subtract(vectorAt(points, to), vectorAt(points, from));
  const misses = around.map((others, k) =>
    others.reduce(
      (most, other) =>
        Math.max(most, Math.abs(dot(add(vectorAt(normals, k), vectorAt(normals, other)), chordOf(k, other))) / 2),
      0,
    ),
  );
  const leans = new Float64Array(vertices.length);
  for (const facet of facets) {
    for (const k of facet.vertices.map((vertex) => numbers.get(vertex)!))
      leans[k] = Math.max(leans[k], angleBetween(facet.normal, vectorAt(normals, k)));
  }
  const angle = Math.max(LEAST_ANGLE, quantile(leans, 0.7));
  const angles = leans.map((lean, k) => (1 + border[k]) * Math.max(angle, lean));
  const withArcs = (tolerance: number): Samples => {
    const more = {
      points: [...points],
      normals: [...normals],
      border: [...border],
      angles: [...angles],
      tolerances: vertices.map(() => tolerance),
    };
    around.forEach((others, k) => {
      for (const other of new Set(others.filter((one) => one < k))) {
        const [chord, m, n] = [chordOf(k, other), vectorAt(normals, k), vectorAt(normals, other)];
        const [normal, sag] = [normalize(add(m, n)), dot(subtract(n, m), chord) / 8];
        more.points.push(...addScaled(addScaled(vectorAt(points, k), chord, 0.5), normal, sag));
        more.normals.push(...normal);
        more.border.push(border[k] & border[other]);
        more.angles.push(Math.max(angles[k], angles[other]));
        more.tolerances.push(2 * tolerance + Math.abs(sag) / 2 + Math.max(misses[k], misses[other]) / 2);
      }
    });
    return {
      points: new Float64Array(more.points),
      normals: new Float64Array(more.normals),
      border: new Uint8Array(more.border),
      angles: new Float64Array(more.angles),
      tolerances: new Float64Array(more.tolerances),
    };
  };
  return { points, normals, border, angles, angle, numbers, withArcs, roughness: quantile(misses, 0.5) };
}
