// Small patches of facets that are likely to lie within one face. A mesher gives the facets of one face like sizes and
// shapes, and cuts a cylinder or a cone into a strip whose long sides are shared.
import { scatteredIndex } from '../../../geometry/parameters.js';
import { distance, length, reject, subtract } from '../../../math/vec3.js';
import { flood, type Facet } from './facets.js';

/** Facets in a patch differ in area by less than this factor, which keeps a fillet from the planes beside it. */
const LIKE_AREA = 3;
/** The share by which rounding may part the areas of equal facets. */
const SAME_AREA = 1e-3;
/** Seeds start from at most twice so many facets of a group. More find smaller faces in a huge one, in more time. */
const LARGE_GROUP = 20_000;

const unlikeness = (a: Facet, b: Facet): number =>
  Math.abs(Math.log((a.area * b.triangles.length) / (b.area * a.triangles.length)));

/** The free facets round one, until they have so many vertices. `cost` says which comes next, the least first. */
function patchAround(
  start: Facet,
  vertexCount: number,
  cost: (facet: Facet, from: Facet) => number,
): Facet[] | undefined {
  const patch = [start];
  const vertices = new Set(start.vertices);
  const waiting = new Map<Facet, number>();
  for (let last = start; vertices.size < vertexCount || patch.length < 2; patch.push(last)) {
    for (const other of last.neighbours) {
      if (!other.region && !patch.includes(other))
        waiting.set(other, Math.min(waiting.get(other) ?? Infinity, cost(other, last)));
    }
    let least = Infinity;
    for (const [facet, own] of waiting) if (own < least) [last, least] = [facet, own];
    if (least === Infinity) return undefined;
    waiting.delete(last);
    for (const vertex of last.vertices) vertices.add(vertex);
  }
  return patch;
}

export type Patcher = (start: Facet, group: Facet[]) => Facet[] | undefined;

/** Neighbours in a strip have their centres nearest to each other. */
const strip =
  (vertexCount: number): Patcher =>
  (start) =>
    patchAround(
      start,
      vertexCount,
      (facet, from) =>
        unlikeness(facet, start) + Math.log(length(reject(subtract(facet.centre, from.centre), from.normal))),
    );

const disc =
  (vertexCount: number): Patcher =>
  (start) =>
    patchAround(
      start,
      vertexCount,
      (facet) => unlikeness(facet, start) + 2 * Math.log(distance(facet.centre, start.centre)),
    );

const ring =
  (facetCount: number): Patcher =>
  (start) => {
    const patch = flood(
      [start],
      (facet) => !facet.region && unlikeness(facet, start) < Math.log(LIKE_AREA),
      facetCount,
    );
    return patch.length >= facetCount / 4 ? patch : undefined;
  };

/** The facets round a lathed ring are all the same. */
const congruent: Patcher = (start) => {
  const patch = flood([start], (facet) => !facet.region && unlikeness(facet, start) < SAME_AREA, 60);
  return patch.length >= 3 ? patch : undefined;
};

const whole: Patcher = (start, group) =>
  group.length > LARGE_GROUP ? group : flood([start], (facet) => !facet.region);

/** Large seeds go first, since they fit by chance less often. What one stage finds is out of the way of the next. */
export const SEED_STAGES: readonly Patcher[][] = [
  [whole, ring(60), congruent, strip(16), disc(20), strip(10)],
  [whole, ring(24), disc(14), strip(9), disc(8)],
  [whole, disc(12), strip(8), strip(6)],
];

/** A ring of cone, with the like facets on either side of it: the seed of the torus that it may be a ring of. */
export const widened = (ring: readonly Facet[]): Facet[] =>
  flood(ring, (facet) => !facet.region && unlikeness(facet, ring[0]) < Math.log(LIKE_AREA), 4 * ring.length);

/** Seeds that together cover a group of free facets. Each is made only when it is asked for. */
export function* seedsIn(facets: Facet[], patcher: Patcher): Generator<Facet[]> {
  const tried = new Set<Facet>();
  for (let k = 0; k < 2 * Math.min(facets.length, LARGE_GROUP); k++) {
    // In turn from the start of the list and from all over it.
    const facet = facets[k % 2 === 0 ? k / 2 : scatteredIndex(k, facets.length)];
    if (tried.has(facet)) continue;
    tried.add(facet);
    const patch = patcher(facet, facets);
    if (!patch) continue;
    yield patch;
    if (patch.length === facets.length) return;
    for (const member of patch) tried.add(member);
  }
}
