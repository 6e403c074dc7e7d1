// Which sites meet near a vertex in a round offset. That offset is made of the points at the distance from the nearest
// site, so its joints form a Voronoi diagram, which is a tree about the sphere. Its leaves are cut off the ring one by
// one, and the sites that remain border on the sphere.
import { addScaled, cross, distance, dot, length, normalize, scale, type Vec3 } from '../../../math/vec3.js';
import { ConeModel, heightOf, SLACK, type Candidate } from './cone-model.js';
import type { Site } from './sites.js';

interface RoundJoint {
  /** In the model of the vertex, at a distance of 1. */
  readonly point: Vec3;
  readonly sites: readonly number[];
  /** In a cusp the model has it infinitely far off. It lies where the edge of one site comes clear of another. */
  readonly cusp?: { readonly along: number; readonly clearOf: number };
}

interface RoundVertex {
  /** For each site, the joints in the order in which its outline passes them. */
  readonly chains: RoundJoint[][];
  /** Those of the sphere, if there is one. */
  readonly sphere: RoundJoint[];
}

/** Among joints that fit equally well, a unit of distance from the vertex costs as much as this miss. */
const NEARNESS = 1e-3;

function cheapest(
  candidates: readonly Candidate[],
  sites: number[],
  costOf: (point: Vec3) => number,
): (RoundJoint & { cost: number })[] {
  return candidates
    .map(({ point, misses }) => ({ point, miss: Math.max(...sites.map((k) => misses[k])) }))
    .filter(({ miss }) => miss <= SLACK)
    .map(({ point, miss }) => ({ point, sites, cost: miss + costOf(point) }))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, 1);
}

/** The joint at which a site of no width ends, because a face on one side of it covers its other side. */
function inCusp(
  ring: readonly Site[],
  model: ConeModel,
  [before, site, after]: number[],
  arrivals: RoundJoint[][],
): RoundJoint[] {
  if (model.wedgeOf(site) > SLACK) return [];
  const follows = (a: number, b: number): boolean => (a + 1) % ring.length === b;
  const closes = (a: number, b: number): boolean =>
    follows(a, b) ? ring[b].guides.length === 0 : arrivals[a].at(-1)!.cusp !== undefined;
  return [
    ...(follows(before, site) && closes(site, after) ? [{ along: site, clearOf: after }] : []),
    ...(follows(site, after) && closes(before, site) ? [{ along: after, clearOf: before }] : []),
  ].flatMap((cusp) => {
    const start = model.startOf(cusp.along);
    const { kind, normal } = ring[cusp.clearOf];
    const inward = scale(cross(normal, ring[site].direction), cusp.clearOf === after ? 1 : -1);
    const isCovered = kind === 'face' && dot(start, inward) > SLACK;
    const point = addScaled(start, ring[site].direction, 1 / SLACK);
    return isCovered ? [{ point, sites: [before, site, after], cusp }] : [];
  });
}

/** Nothing if the faces do not close round the vertex. */
export function roundVertex(ring: readonly Site[]): RoundVertex | undefined {
  if (ring.length < 3) return undefined;
  const model = new ConeModel(ring);
  const known = model.candidates(model.pointsOnRays());
  const [arrivals, departures] = [0, 1].map(() => ring.map((): RoundJoint[] => []));
  const left = [...ring.keys()];
  const leafOf = (ear: number[]): (RoundJoint & { cost: number })[] =>
    cheapest([...known, ...model.candidates(model.meet(ear))], ear, (point) => NEARNESS * length(point));
  while (left.length > 2) {
    const ears = left.map((site, k) => [left.at(k - 1)!, site, left[(k + 1) % left.length]]);
    const joint: RoundJoint | undefined =
      ears.flatMap((ear) => inCusp(ring, model, ear, arrivals))[0] ??
      ears.flatMap(leafOf).sort((a, b) => a.cost - b.cost)[0];
    if (!joint) break;
    const [before, site, after] = joint.sites;
    for (const chain of [arrivals[before], arrivals[site], departures[after]]) chain.push(joint);
    if (!joint.cusp) known.push(...model.candidates([joint.point]));
    left.splice(left.indexOf(site), 1);
  }

  const sphere: RoundJoint[] = [];
  for (const [k, site] of left.length > 2 ? left.entries() : []) {
    const next = left[(k + 1) % left.length];
    const across = normalize(cross(ring[site].direction, ring[next].direction));
    const last = arrivals[site].at(-1)?.point ?? model.normals[site];
    const onSphere = [...known, ...model.candidates([across, scale(across, -1)])].filter(
      ({ point }) => heightOf(point) <= SLACK,
    );
    const [joint] = cheapest(onSphere, [site, next], (point) => distance(point, last));
    if (!joint) return undefined;
    for (const chain of [arrivals[site], departures[next], sphere]) chain.push(joint);
  }
  return { chains: ring.map((_, k) => [...arrivals[k], ...departures[k].reverse()]), sphere };
}
