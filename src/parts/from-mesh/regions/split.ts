// Cuts a smooth piece that no form fits into smaller ones: where its curvature jumps, as between a wall and its
// fillet, and else in half.
import { spreadOf } from '../../../construct/forms/axes.js';
import { clamp } from '../../../geometry/parameters.js';
import { quantile } from '../../../math/quantile.js';
import { distance, vectorAt } from '../../../math/vec3.js';
import { FEWEST_IN_A_ROW } from './doubtful.js';
import { ringAround } from './evidence.js';
import { connectedGroups, spread, type Facet } from './facets.js';
import type { VertexSamples } from './vertex-samples.js';

/** A smaller piece is not halved. Halves meet along a jagged edge, which soon costs more than the facets. */
const FEWEST_TO_HALVE = 40;
/** The least share of the facets in a half. More moves the cut further from the middle in space. */
const SMALLER_HALF = 0.3;
/** A cut is chosen on so many facets. */
const PROBES = 500;
/** Quads that differ more in area are not of one smooth shape. */
const UNLIKE_AREA = 5;
/** The curvature must jump by this factor along most of a cut. Less cuts through single faces. */
const JUMP = 3;
/** A crumb has less than this share of the facets of the smallest part. It goes with what lies round it. */
const CRUMB_SHARE = 0.2;
/** A half with more facets is halved again untried. It would seldom have a form, and costs most. */
const MOST_IN_HALF = 12_000;

/** Whether two quads differ as much in size as where a narrow bevel meets a wall. */
export const areUnlike = (a: Facet, b: Facet): boolean =>
  a.vertices.length > 3 && b.vertices.length > 3 && Math.max(a.area / b.area, b.area / a.area) > UNLIKE_AREA;

/** The connected groups of some parts of a piece, without teeth along the cuts, and without crumbs. */
function tidied(parts: readonly Facet[][]): Facet[][] {
  const partOf = new Map<Facet, number>();
  parts.forEach((part, k) => part.forEach((facet) => partOf.set(facet, k)));
  const facets = [...partOf.keys()];
  const beyond = (some: readonly Facet[], own: number): number[] =>
    some.map((other) => partOf.get(other) ?? own).filter((part) => part !== own);
  const onCut = facets.filter((facet) => beyond(facet.neighbours, partOf.get(facet)!).length > 0);
  // A tooth has more neighbours across the cut than behind it.
  for (const facet of [...onCut, ...onCut]) {
    const others = beyond(facet.neighbours, partOf.get(facet)!);
    if (2 * others.length > facet.neighbours.filter((other) => partOf.has(other)).length) partOf.set(facet, others[0]);
  }
  const groups = (): Facet[][] => connectedGroups(facets, (a, b) => partOf.get(a) === partOf.get(b));
  const fewest = Math.max(FEWEST_IN_A_ROW, CRUMB_SHARE * Math.min(...parts.map(({ length }) => length)));
  const crumbs = groups().filter(({ length }) => length < fewest);
  for (const crumb of crumbs.sort((a, b) => a.length - b.length)) {
    const others = beyond(ringAround(crumb), partOf.get(crumb[0])!);
    if (others.length > 0) for (const facet of crumb) partOf.set(facet, quantile(others, 0.5));
  }
  return groups();
}

const sidesOf = (facets: readonly Facet[], values: ArrayLike<number>, level: number): Facet[][] =>
  [true, false].map((isLow) => facets.filter((_, k) => values[k] < level === isLow));

/** Cuts a piece across the direction in which its facets' places and normals differ most. */
function halves(facets: readonly Facet[], reach: number): Facet[][] {
  const gap = (a: Facet, b: Facet): number =>
    distance(a.centre, b.centre) ** 2 + (reach * distance(a.normal, b.normal)) ** 2;
  const some = spread(facets, PROBES);
  const furthest = (from: Facet): Facet => some.reduce((a, b) => (gap(b, from) > gap(a, from) ? b : a));
  const first = furthest(facets[0]);
  const second = furthest(first);
  const along = (facet: Facet): number => gap(facet, first) - gap(facet, second);
  const middle = clamp(0, quantile(some.map(along), SMALLER_HALF), quantile(some.map(along), 1 - SMALLER_HALF));
  return sidesOf(facets, facets.map(along), middle).flatMap((half) =>
    half.length > MOST_IN_HALF && half.length < facets.length ? halves(half, reach / 2) : [half],
  );
}

/** Parts the tightly bent facets from the others, at the curvature that the most neighbours jump across. */
function byCurvature(facets: readonly Facet[], { points, normals, numbers }: VertexSamples, reach: number): Facet[][] {
  const bendOf = ({ vertices }: Facet): number => {
    const own = vertices.map((vertex) => numbers.get(vertex)!);
    const between = (a: number, b: number): number =>
      distance(vectorAt(normals, a), vectorAt(normals, b)) / distance(vectorAt(points, a), vectorAt(points, b));
    return Math.log(own.reduce((most, a, k) => Math.max(most, between(a, own.at(k - 1)!)), 1 / reach));
  };
  const bends = new Map(facets.map((facet) => [facet, bendOf(facet)]));
  const links = facets.flatMap((facet) =>
    facet.neighbours.flatMap((other) => (bends.get(other)! > bends.get(facet)! ? [[facet, other]] : [])),
  );
  const jumpOf = ([a, b]: Facet[]): number => bends.get(b)! - bends.get(a)!;
  const sharp = links.filter((link) => jumpOf(link) > Math.log(JUMP));
  if (sharp.length < Math.sqrt(facets.length)) return [];
  const level = quantile(
    sharp.map(([, tight]) => bends.get(tight)! - Math.log(JUMP) / 2),
    0.5,
  );
  const groups = tidied(sidesOf(facets, [...bends.values()], level));
  const groupOf = new Map(groups.flatMap((group) => group.map((facet) => [facet, group])));
  const cut = links.filter(([a, b]) => groupOf.get(a) !== groupOf.get(b));
  return quantile(cut.map(jumpOf), 0.5) > Math.log(JUMP) / 1.5 ? groups : [];
}

/** The smaller pieces to try in the place of one that no form fits. */
export function partsOf(piece: readonly Facet[], samples: VertexSamples, mayCut: boolean): Facet[][] {
  // Bands stay whole, and as they are.
  const free = piece.filter(({ region }) => !region);
  const groups = connectedGroups(free, (a, b) => !areUnlike(a, b));
  const largest = groups.reduce((most, { length }) => Math.max(most, length), 0);
  if (free.length < piece.length || largest < 0.8 * piece.length) return groups;
  if (!mayCut || piece.length < FEWEST_TO_HALVE) return [];
  const reach = spreadOf(samples.points);
  for (const cut of [
    () => (piece.length < 3 * MOST_IN_HALF ? byCurvature(piece, samples, reach) : []),
    () => tidied(halves(piece, reach)),
  ]) {
    const parts = cut();
    if (parts.length > 1) return parts;
  }
  return [];
}
