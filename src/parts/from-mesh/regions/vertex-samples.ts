// The vertices of a smooth piece with their normals. Both rules here are exact on a sphere: the weights of the facets
// round a vertex, and, for a vertex that has facets on one side only, that the mean of two normals is square to the chord.
import type { Samples } from '../../../construct/forms/samples.js';
import {
  add,
  addScaled,
  angleBetween,
  cross,
  dot,
  normalize,
  reject,
  setVector,
  subtract,
  vectorAt,
  type Vec3,
} from '../../../math/vec3.js';
import { halvesOf, nextOf, previousOf, startOf, triangleOf, type HalfEdges } from '../mend/half-edges.js';
import { quantile } from './evidence.js';
import { verticesOf, type Facet } from './facets.js';

/** In radians. A border vertex whose triangles span less is a corner. */
const CORNER = 2.3;
/** The weight of a border vertex's own facets against each chord. More is steadier, and leans further inwards. */
const OWN_WEIGHT = 0.05;

export interface VertexSamples extends Samples {
  /** How far most vertices are from the arc that their neighbours' normals suggest: noise, or detail that no fit follows. */
  readonly roughness: number;
  /** In radians: how far most normals lean from the facets beside them. */
  readonly lean: number;
  /** The samples with the middle of the arc over each edge, which keeps a surface from swinging between them. */
  readonly withArcs: (tolerance: number) => Samples;
}

/** The normal near `own` that, added to each of `known`, is most nearly square to the unit chord that leads there. */
function continued(own: Vec3, known: readonly { normal: Vec3; chord: Vec3 }[]): Vec3 {
  const x = normalize(reject(known[0].chord, own));
  const y = cross(own, x);
  let [a, b, c, p, q] = [OWN_WEIGHT, 0, OWN_WEIGHT, 0, 0];
  for (const { normal, chord } of known) {
    const [s, t, miss] = [dot(chord, x), dot(chord, y), -dot(own, chord) - dot(normal, chord)];
    [a, b, c, p, q] = [a + s * s, b + s * t, c + t * t, p + s * miss, q + t * miss];
  }
  return normalize(
    addScaled(addScaled(own, x, (c * p - b * q) / (a * c - b * b)), y, (a * q - b * p) / (a * c - b * b)),
  );
}

export function vertexSamples(mesh: HalfEdges, facets: readonly Facet[]): VertexSamples {
  const vertices = verticesOf(facets);
  const numbers = new Map(vertices.map((vertex, k) => [vertex, k]));
  const at = (half: number): number => numbers.get(mesh.corners[half])!;
  const own = new Set(facets.flatMap(({ triangles }) => triangles));
  const [points, normals] = [0, 1].map(() => new Float64Array(3 * vertices.length));
  const [border, spans] = [new Uint8Array(vertices.length), new Float64Array(vertices.length)];
  const around = vertices.map((): number[] => []);
  for (const { triangles, normal } of facets) {
    for (const half of triangles.flatMap(halvesOf)) {
      const [k, point] = [at(half), startOf(mesh, half)];
      const [a, b] = [subtract(startOf(mesh, nextOf(half)), point), subtract(startOf(mesh, previousOf(half)), point)];
      setVector(points, k, point);
      setVector(
        normals,
        k,
        addScaled(vectorAt(normals, k), normal, dot(cross(a, b), normal) / (dot(a, a) * dot(b, b))),
      );
      spans[k] += angleBetween(a, b);
      around[k].push(at(nextOf(half)));
      if (own.has(triangleOf(mesh.twins[half]))) continue;
      border[k] = 1;
      around[at(nextOf(half))].push(k);
    }
  }
  vertices.forEach((_, k) => setVector(normals, k, normalize(vectorAt(normals, k))));
  const chordOf = (from: number, to: number): Vec3 => subtract(vectorAt(points, to), vectorAt(points, from));
  const ranks = border.map((isBorder, k) => (isBorder ? (spans[k] < CORNER ? 2 : 1) : 0));
  for (const rank of [1, 2]) {
    around.forEach((others, k) => {
      const known = ranks[k] === rank ? others.filter((other) => ranks[other] < rank) : [];
      const chords = known.map((other) => ({ normal: vectorAt(normals, other), chord: normalize(chordOf(k, other)) }));
      if (known.length > 0) setVector(normals, k, continued(vectorAt(normals, k), chords));
    });
  }
  const misses = around.map((others, k) =>
    Math.max(
      ...others.map(
        (other) => Math.abs(dot(addScaled(vectorAt(normals, k), vectorAt(normals, other), 1), chordOf(k, other))) / 2,
      ),
    ),
  );
  const leans = facets.map(({ normal, vertices: [vertex] }) =>
    angleBetween(normal, vectorAt(normals, numbers.get(vertex)!)),
  );
  const withArcs = (tolerance: number): Samples => {
    const more = {
      points: [...points],
      normals: [...normals],
      border: [...border],
      tolerances: vertices.map(() => tolerance),
    };
    around.forEach((others, k) => {
      for (const other of new Set(others.filter((one) => one < k))) {
        const [chord, m, n] = [chordOf(k, other), vectorAt(normals, k), vectorAt(normals, other)];
        const [normal, sag] = [normalize(add(m, n)), dot(subtract(n, m), chord) / 8];
        more.points.push(...addScaled(addScaled(vectorAt(points, k), chord, 0.5), normal, sag));
        more.normals.push(...normal);
        more.border.push(border[k] & border[other]);
        more.tolerances.push(2 * tolerance + Math.abs(sag) / 2 + Math.max(misses[k], misses[other]) / 2);
      }
    });
    const flat = (values: number[]): Float64Array => Float64Array.from(values);
    return {
      points: flat(more.points),
      normals: flat(more.normals),
      border: Uint8Array.from(more.border),
      tolerances: flat(more.tolerances),
    };
  };
  return { points, normals, border, withArcs, roughness: quantile(misses, 0.5), lean: quantile(leans, 0.9) };
}
