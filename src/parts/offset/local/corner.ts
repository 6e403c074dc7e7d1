// What becomes of a vertex as its faces move: one point, or several joined by new edges, perhaps round a sphere.
import type { FaceSurface } from '../../../geometry/shapes.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { add, addScaled, distance, dot, normalize, reject, scale, subtract, type Vec3 } from '../../../math/vec3.js';
import type { Brep } from '../../../topology/brep.js';
import { Chart } from '../../../topology/build/chart.js';
import { FLAT, movedSurface, type Join } from './edges.js';
import { heightOf, SLACK } from './cone-model.js';
import { roundVertex } from './round-vertex.js';
import { missOf, settle, type Constraint } from './settle.js';
import { startAmong, type Ring, type Site } from './sites.js';
import { jointsAlong, splitVertex } from './split-vertex.js';

export interface Corner {
  readonly points: readonly Vec3[];
  /** For each site, the points in the order in which its outline passes them. */
  readonly chains: readonly (readonly number[])[];
  /** Those of a sphere about the vertex, with the first again at the end. */
  readonly sphere?: readonly number[];
  /** At the tip of a cone, the axis about which the sphere's edges turn. */
  readonly axis?: Vec3;
}

/** Newton's method stops at steps of this share of the tolerance. */
const RESOLUTION = 1e-4;
/** Joints within this share of the tolerance are one. A smaller share leaves shorter edges. */
const MERGE_SHARE = 0.25;

/** The shares of an edge at which the end of a cusp is sought. */
const CUSP_SHARES = [0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.75, 1];
const BISECTIONS = 36;

/** The point nearest to a vertex at which a surface meets its axis. */
const apexOf = (surface: FaceSurface, vertex: Vec3): Vec3 | undefined =>
  new Chart(surface).apexes.map(({ point }) => point).sort((a, b) => distance(a, vertex) - distance(b, vertex))[0];

/** The surfaces of some sites, and the guides between those that are neighbours. */
const constraintsOf = ({ sites, arriving }: Ring, chosen: readonly number[]): Constraint[] =>
  chosen.flatMap((k) => {
    const hasNeighbour = k > 0 ? chosen.includes(k - 1) : !arriving && chosen.includes(sites.length - 1);
    return [sites[k].surface, ...(hasNeighbour ? sites[k].guides : [])];
  });

/** Makes one point of the joints that follow each other on an outline and `areOne`. */
function merged<Joint>(
  chains: readonly (readonly Joint[])[],
  areOne: (a: Joint, b: Joint) => boolean,
): { groups: Joint[][]; chains: number[][] } {
  const joints = [...new Set(chains.flat())];
  const indices = chains.map((chain) => chain.map((joint) => joints.indexOf(joint)));
  const sets = new DisjointSets(joints.length);
  for (const chain of indices) {
    chain.slice(1).forEach((next, k) => areOne(joints[chain[k]], joints[next]) && sets.join(chain[k], next));
  }
  const groups = sets.groups();
  return {
    groups: groups.map((group) => group.map((k) => joints[k])),
    chains: indices.map((chain) =>
      chain.map((k) => groups.findIndex((group) => group.includes(k))).filter((point, k, all) => point !== all[k - 1]),
    ),
  };
}

function mergedPoints(outlines: readonly (readonly Vec3[])[], tolerance: number): Corner {
  const { groups, chains } = merged(outlines, (a, b) => distance(a, b) <= MERGE_SHARE * tolerance);
  return { points: groups.map(([point]) => point), chains };
}

/** The tip of a cone, or of a torus that meets its axis, moves along that axis or opens into a cap. */
function atApex(part: Brep, { vertex, sites, gap }: Ring, join: Join, tolerance: number): Corner | undefined {
  const [{ face: index, offset, normal, direction }] = sites;
  const face = part.faces[index];
  if (face.surface.kind !== 'cone' && face.surface.kind !== 'torus') return undefined;
  const isTip = ({ kind, face, guides }: Site): boolean => {
    const apex = kind === 'face' && guides.length > 0 && apexOf(part.faces[face].surface, vertex);
    return Boolean(apex && distance(apex, vertex) <= gap + RESOLUTION * tolerance);
  };
  if (!sites.every(isTip)) return undefined;
  const { axis } = face.surface.placement;
  if (join === 'sharp' || Math.sign(offset) * dot(normal, normalize(reject(direction, axis))) < FLAT) {
    const apex = apexOf(movedSurface(face, offset), vertex);
    return apex && { points: [apex], chains: sites.map(() => [0]) };
  }
  return {
    points: sites.map((site) => addScaled(vertex, site.normal, offset)),
    chains: sites.map((_, k) => [(k + 1) % sites.length, k]),
    sphere: [...sites.keys(), 0],
    axis: scale(axis, Math.sign(dot(axis, normal))),
  };
}

/** Where the moved edge of one site first comes clear of another. Nothing if it does not. */
function clearing({ trackAt }: Site, { surface }: Site, resolution: number): Vec3 | undefined {
  const heightAt = (share: number): number => {
    const point = trackAt(share, resolution);
    const { origin, normal } = surface(point);
    return dot(subtract(point, origin), normal);
  };
  const covered = Math.sign(heightAt(0));
  let high = CUSP_SHARES.find((share) => Math.sign(heightAt(share)) === -covered);
  if (high === undefined) return undefined;
  for (let [low, k] = [0, 0]; k < BISECTIONS; k++) {
    const middle: number = (low + high) / 2;
    if (Math.sign(heightAt(middle)) === covered) low = middle;
    else high = middle;
  }
  return trackAt(high, resolution);
}

function rounded(ring: Ring, pointOn: PointOn, tolerance: number): Corner | undefined {
  const found = roundVertex(ring.sites);
  if (!found) return undefined;
  const radius = Math.abs(ring.sites[0].offset);
  const isAtVertex = ({ point }: { point: Vec3 }): boolean => heightOf(point) <= SLACK;
  const { groups, chains } = merged(
    [...found.chains, [...found.sphere, ...found.sphere.slice(0, 1)]],
    (a, b) =>
      distance(a.point, b.point) <= (isAtVertex(a) && isAtVertex(b) ? SLACK : (MERGE_SHARE * tolerance) / radius),
  );
  const points = groups.map((group) => {
    const [{ cusp }] = group;
    if (cusp) return clearing(ring.sites[cusp.along], ring.sites[cusp.clearOf], RESOLUTION * tolerance);
    const start = addScaled(ring.vertex, group.map(({ point }) => point).reduce(add), radius / group.length);
    // There the feet on all sites are the vertex, so their curvature changes nothing.
    return group.every(isAtVertex) ? start : pointOn([...new Set(group.flatMap(({ sites }) => sites))], start);
  });
  const sphere = chains.pop()!;
  return points.includes(undefined)
    ? undefined
    : { points: points as Vec3[], chains, sphere: sphere.length > 3 ? sphere : undefined };
}

/** On a border nothing holds an edge's end along it, so it goes as short a way as it can. */
function onBorder({ sites }: Ring, pointOn: PointOn, tolerance: number): Corner | undefined {
  const ends = sites.slice(1).map((_, k) => {
    const isPipe = (site: number): boolean => sites[site].kind === 'pipe';
    let [first, last] = [k, k + 1];
    while (first > 0 && !isPipe(first)) first--;
    while (last < sites.length - 1 && !isPipe(last)) last++;
    return pointOn([...sites.keys()].slice(first, last + 1)) ?? pointOn([k, k + 1]);
  });
  if (ends.includes(undefined)) return undefined;
  return mergedPoints(
    sites.map((_, k) => [ends[k], ends[k - 1]].filter((end) => end !== undefined)),
    tolerance,
  );
}

/** The point that some sites share, near the vertex or `start`. */
type PointOn = (sites: readonly number[], start?: Vec3) => Vec3 | undefined;

/** Nothing if the moved faces do not meet there. */
export function solveCorner(part: Brep, ring: Ring, join: Join, tolerance: number): Corner | undefined {
  const { vertex, sites, gap, arriving } = ring;
  const pointOn: PointOn = (
    chosen,
    start = startAmong(
      vertex,
      chosen.map((k) => sites[k]),
    ),
  ) => {
    const point = settle(constraintsOf(ring, chosen), start, RESOLUTION * tolerance);
    const surfaces = chosen.map((k) => sites[k].surface);
    return missOf(surfaces, point) <= MERGE_SHARE * tolerance + Math.min(gap, tolerance) ? point : undefined;
  };
  const whole = (point?: Vec3): Corner | undefined => point && { points: [point], chains: sites.map(() => [0]) };
  if (sites.every(({ offset }) => offset === 0)) return whole(vertex);
  const tip = arriving ? undefined : atApex(part, ring, join, tolerance);
  const plain = tip ?? (sites.every(({ kind }) => kind === 'face') ? whole(pointOn([...sites.keys()])) : undefined);
  if (plain) return plain;
  if (arriving) return sites.length > 1 ? onBorder(ring, pointOn, tolerance) : undefined;
  if (join === 'round' && sites.every(({ offset }) => offset !== 0)) return rounded(ring, pointOn, tolerance);
  const joints = splitVertex(sites, vertex, MERGE_SHARE * tolerance);
  return (
    joints &&
    mergedPoints(
      sites.map((_, k) => jointsAlong(joints, k, sites.length).map(({ point }) => point)),
      tolerance,
    )
  );
}
