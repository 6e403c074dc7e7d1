// Finds the facets that stand for a cylinder, cone, sphere or torus. A patch of like facets is the seed; it grows over
// every neighbour that meets it without a crease, has its vertices on the surface, and is not much coarser.
import { fitAnalytic } from '../../construct/forms/analytic/fit-analytic.js';
import { distancesAndNormals } from '../../construct/forms/analytic/refine.js';
import type { FormFit, Samples } from '../../construct/forms/samples.js';
import type { AnalyticSurface } from '../../geometry/shapes.js';
import { meanOf, moments, symmetricEigen } from '../../math/symmetric-eigen.js';
import { add, angleBetween, dot, normalize, scale, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { Region } from './facets.js';
import { halvesOf, triangleOf, type HalfEdges } from './half-edges.js';

interface Node {
  readonly facet: Region;
  readonly normal: Vec3;
  readonly vertices: number[];
  /** The facets that it meets without a crease. */
  neighbours: Node[];
  taken: boolean;
}

/** Facets in a seed. Large seeds go first, since one ring of a torus is a cone too. */
const SEED_SIZES = [48, 16, 6, 3];
/** Fewer vertices lie on some surface by chance. */
const FEWEST_VERTICES = { cylinder: 8, cone: 10, sphere: 10, torus: 16 } as const;
/** Any three coaxial circles lie on a torus, as do four symmetric ones; three symmetric ones lie on a sphere. */
const FEWEST_RINGS = { sphere: 4, torus: 5 } as const;
/** Vertices this many tolerances apart lie on different circles. */
const RING_GAP = 4;
/** Facets in a seed differ in area by less than this factor, which keeps a fillet from the planes beside it. */
const LIKE_AREA = 3;
/** A facet may lean against the surface this many times as much as those of the seed. More would round a flat. */
const COARSER = 2.5;
/** Seeds of one size that may fail. More find small faces among freeform ones, and cost a fit each. */
const MAX_FAILURES = 200;
/** Two circles lie on a sphere as well, so the cone comes first. */
const KINDS = ['cylinder', 'cone', 'sphere', 'torus'] as const;

function nodesOf(mesh: HalfEdges, facets: readonly Region[], creaseAngle: number): Node[] {
  const owners = Array<Node>(mesh.corners.length / 3);
  const nodes = facets.map((facet) => {
    const vertices = [...new Set(facet.triangles.flatMap(halvesOf).map((half) => mesh.corners[half]))];
    const node: Node = { facet, normal: facet.surface.placement.axis, vertices, neighbours: [], taken: false };
    for (const triangle of facet.triangles) owners[triangle] = node;
    return node;
  });
  for (const node of nodes) {
    const around = new Set(node.facet.triangles.flatMap(halvesOf).map((half) => owners[triangleOf(mesh.twins[half])]));
    node.neighbours = [...around].filter(
      (other) => other && other !== node && angleBetween(node.normal, other.normal) <= creaseAngle,
    );
  }
  return nodes;
}

/** Up to `most` connected free facets, from `start` on, that `accepts` lets in. */
function flood(start: readonly Node[], accepts: (node: Node, from: Node) => boolean, most = Infinity): Node[] {
  const found = new Set(start);
  for (const node of found) {
    for (const other of node.neighbours) {
      if (found.size < most && !other.taken && !found.has(other) && accepts(other, node)) found.add(other);
    }
  }
  return [...found];
}

const pointsOf = (mesh: HalfEdges, vertices: readonly number[]): Float64Array =>
  Float64Array.from(vertices.flatMap((vertex) => vectorAt(mesh.points, vertex)));

function samplesOf(mesh: HalfEdges, nodes: readonly Node[]): Samples {
  const sums = new Map<number, Vec3>();
  for (const { vertices, normal } of nodes) {
    for (const vertex of vertices) sums.set(vertex, add(sums.get(vertex) ?? [0, 0, 0], normal));
  }
  return {
    points: pointsOf(mesh, [...sums.keys()]),
    normals: Float64Array.from([...sums.values()].flatMap(normalize)),
  };
}

/** The greatest angle between a facet and the surface at its vertices, or Infinity if one of them is off it. */
function leanOf(mesh: HalfEdges, node: Node, fit: FormFit<AnalyticSurface>, tolerance: number): number {
  const found = distancesAndNormals(fit.surface, pointsOf(mesh, node.vertices), 4 * tolerance);
  const normal = scale(node.normal, fit.reversed ? -1 : 1);
  let lean = 0;
  for (let k = 0; k < found.length; k += 4) {
    if (!(Math.abs(found[k]) <= tolerance)) return Infinity;
    lean = Math.max(lean, angleBetween(normal, [found[k + 1], found[k + 2], found[k + 3]]) || 0);
  }
  return lean;
}

/** Whether the vertices lie on so few coaxial circles that a few cones, meeting at shallow creases, would have them too. */
function isChance({ surface, uv }: FormFit<AnalyticSurface>, points: Float64Array, tolerance: number): boolean {
  const areFew = (levels: Float64Array, fewest: number): boolean =>
    levels.sort().filter((level, k) => k === 0 || level - levels[k - 1] > RING_GAP * tolerance).length < fewest;
  const perPoint = (at: (k: number) => number): Float64Array =>
    new Float64Array(points.length / 3).map((_, k) => at(k));
  if (surface.kind === 'torus')
    return areFew(
      perPoint((k) => surface.minor * uv[2 * k + 1]),
      FEWEST_RINGS.torus,
    );
  if (surface.kind !== 'sphere') return false;
  return symmetricEigen(moments(points, meanOf(points))).some(({ vector }) =>
    areFew(
      perPoint((k) => dot(vectorAt(points, k), vector)),
      FEWEST_RINGS.sphere,
    ),
  );
}

/** The facets, with curved regions in the place of those that they cover. `creaseAngle` is in radians. */
export function findRegions(
  mesh: HalfEdges,
  facets: readonly Region[],
  tolerance: number,
  creaseAngle: number,
): Region[] {
  const nodes = nodesOf(mesh, facets, creaseAngle);
  const regions: Region[] = [];
  const fitTo = (members: readonly Node[], from?: AnalyticSurface): FormFit<AnalyticSurface> | undefined => {
    const samples = samplesOf(mesh, members);
    const kinds = from ? [] : KINDS.filter((kind) => samples.points.length >= 3 * FEWEST_VERTICES[kind]);
    return fitAnalytic(samples, { tolerance, angle: Math.PI / 2 }, { kinds, from });
  };
  const grow = (seed: Node[]): boolean => {
    let [members, fit] = [seed, fitTo(seed)];
    if (!fit) return false;
    const lean = seed.reduce((most, node) => Math.max(most, leanOf(mesh, node, fit!, 2 * tolerance)), 0);
    if (lean > creaseAngle) return false;
    for (;;) {
      const more = flood(
        members,
        (node) => leanOf(mesh, node, fit!, tolerance) <= Math.min(COARSER * lean, creaseAngle),
      );
      const better: FormFit<AnalyticSurface> | undefined =
        more.length > members.length ? fitTo(more, fit.surface) : undefined;
      if (!better) break;
      [members, fit] = [more, better];
    }
    if (isChance(fit, samplesOf(mesh, members).points, tolerance)) return false;
    for (const node of members) node.taken = true;
    const area = members.reduce((sum, { facet }) => sum + facet.area, 0);
    regions.push({
      surface: fit.surface,
      reversed: fit.reversed,
      triangles: members.flatMap(({ facet }) => facet.triangles),
      area,
    });
    return true;
  };
  for (const size of [Infinity, ...SEED_SIZES]) {
    const tried = new Set<Node>();
    let failures = 0;
    for (const node of nodes) {
      if (node.taken || tried.has(node) || failures === MAX_FAILURES) continue;
      const isLike = (other: Node, from: Node): boolean =>
        Math.abs(Math.log(other.facet.area / (size === Infinity ? from : node).facet.area)) < Math.log(LIKE_AREA);
      const seed = flood([node], isLike, size);
      for (const member of seed) tried.add(member);
      if (seed.length >= (size === Infinity ? SEED_SIZES[2] : size) && !grow(seed)) failures++;
    }
  }
  return [...regions, ...nodes.filter(({ taken }) => !taken).map(({ facet }) => facet)];
}
