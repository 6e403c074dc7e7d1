// Gives the smooth pieces that are left an extruded, revolved, pipe or height form. A piece that has none is halved.
// A form counts only if it is smaller than the facets, and keeps as near to them as a smooth surface through them does.
import { fitForm } from '../../../construct/forms/fit-form.js';
import { spreadOf } from '../../../construct/forms/axes.js';
import type { Range } from '../../../geometry/shapes.js';
import { angleBetween, distance, vectorAt } from '../../../math/vec3.js';
import { visitFeet } from '../distance.js';
import { cornersOf, type HalfEdges } from '../mend/half-edges.js';
import { FEWEST_IN_A_ROW } from './doubtful.js';
import { claim, connectedGroups, type Facet, type Region } from './facets.js';
import { vertexSamples, type VertexSamples } from './vertex-samples.js';

/** A triangle takes as many bytes of STEP as ten poles. More poles than this would follow each vertex, not the shape. */
const [POLES_PER_TRIANGLE, FREE_POLES] = [8, 150];
/** A piece that is rougher than so many tolerances is tried only as a whole, and for swept forms. */
const ROUGHEST = 3;
/** A piece's tolerance is this many times its roughness. Less makes more fits fail, and more widens the gaps. */
const ROUGHNESS_FACTOR = 4;
/** A smaller piece is not halved. Halves meet along a jagged edge, which soon costs more than the facets. */
const FEWEST_TO_HALVE = 80;
/** Larger pieces are halved untried, since a fit that fails costs most there. */
const MOST_VERTICES = 8000;
/** So many vertices hold a height form down by themselves. */
const DENSE = 1500;
/** Vertices in all fits that may fail, for one mesh. More finds more forms, in more time. */
const FAILED_VERTICES = 60_000;
/** The surface runs on past the piece by this share of its spread, for its edges and its offsets. */
const MARGIN = 0.1;
/** In radians: how far the normals of even a fine mesh may be off. */
const LEAST_ANGLE = 0.03;
/** Quads that differ more in area are not of one smooth shape. */
const UNLIKE_AREA = 5;

/** Cuts a piece across the direction in which its facets' places and normals differ most. */
function halves(facets: readonly Facet[], reach: number): Facet[][] {
  const gap = (a: Facet, b: Facet): number =>
    distance(a.centre, b.centre) ** 2 + (reach * distance(a.normal, b.normal)) ** 2;
  const furthest = (from: Facet): Facet => facets.reduce((a, b) => (gap(b, from) > gap(a, from) ? b : a));
  const first = furthest(facets[0]);
  const second = furthest(first);
  const side = new Map(facets.map((facet) => [facet, gap(facet, first) < gap(facet, second)]));
  // A tooth in the cut, which has more neighbours across it than behind, changes sides.
  for (const facet of [...facets, ...facets]) {
    const votes = facet.neighbours.reduce(
      (sum, other) => sum + (side.has(other) ? (side.get(other) === side.get(facet) ? 1 : -1) : 0),
      0,
    );
    if (votes < 0) side.set(facet, !side.get(facet));
  }
  const groups = [true, false].flatMap((own) => connectedGroups(facets.filter((facet) => side.get(facet) === own)));
  return groups.length > 1 ? groups : [];
}

/** Whether two quads differ as much in size as where a narrow bevel meets a wall. */
const areUnlike = (a: Facet, b: Facet): boolean =>
  a.vertices.length > 3 && b.vertices.length > 3 && Math.max(a.area / b.area, b.area / a.area) > UNLIKE_AREA;

/** Whether the surface bulges over a triangle by more than the turning of the facets round it explains. */
function strays(mesh: HalfEdges, region: Region): boolean {
  const allowed = new Map<number, number>();
  for (const facet of region.facets) {
    const like = facet.neighbours.filter((other) => !(other.area < facet.area && areUnlike(facet, other)));
    const turn = Math.max(0, ...like.map((other) => angleBetween(facet.normal, other.normal)));
    for (const triangle of facet.triangles) {
      const [a, b, c] = cornersOf(mesh, triangle);
      const longest = Math.max(distance(a, b), distance(b, c), distance(c, a));
      allowed.set(triangle, 3 * region.tolerance + (turn * longest) / 4);
    }
  }
  let isOff = false;
  visitFeet(mesh, region, (point, foot, triangle) => (isOff ||= !(distance(point, foot) <= allowed.get(triangle)!)));
  return isOff;
}

function fitPiece(
  mesh: HalfEdges,
  facets: readonly Facet[],
  samples: VertexSamples,
  tolerance: number,
  isRough: boolean,
): Region | undefined {
  const count = samples.points.length / 3;
  const angle = Math.max(LEAST_ANGLE, samples.lean);
  const options = {
    tolerance,
    angle,
    borderAngle: 2 * angle,
    margin: MARGIN * spreadOf(samples.points),
    maxPoles: FREE_POLES + POLES_PER_TRIANGLE * facets.reduce((sum, { triangles }) => sum + triangles.length, 0),
    seam: vectorAt(samples.points, Math.max(0, samples.border!.indexOf(1))),
  };
  for (const form of ['extruded', 'revolved', 'pipe', 'height'] as const) {
    if (form === 'height' && (isRough || count > MOST_VERTICES)) break;
    const fit = fitForm(form === 'height' && count < DENSE ? samples.withArcs(tolerance) : samples, {
      ...options,
      forms: [form],
    });
    const region = fit && { surface: fit.surface, reversed: fit.reversed, facets, tolerance };
    if (region && !strays(mesh, region)) return region;
  }
  return undefined;
}

/** The smaller pieces to try in the place of one that no form fits. */
function partsOf(piece: readonly Facet[], reach: number): Facet[][] {
  // Bands stay whole, and as they are.
  const free = piece.filter(({ region }) => !region);
  const groups = connectedGroups(free, (a, b) => !areUnlike(a, b));
  const largest = groups.reduce((most, { length }) => Math.max(most, length), 0);
  if (free.length < piece.length || largest < 0.8 * piece.length) return groups;
  return piece.length < FEWEST_TO_HALVE ? [] : halves(piece, reach);
}

/** Claims what it can of the pieces. A smooth one is fitted within `least`, and a rough one within up to `most`. */
export function findFreeRegions(
  mesh: HalfEdges,
  given: readonly Facet[][],
  [least, most]: Range,
  onProgress: (share: number) => void,
): Region[] {
  const pieces = given.toSorted((a, b) => b.length - a.length);
  const regions: Region[] = [];
  let credit = FAILED_VERTICES;
  for (const [done, piece] of pieces.entries()) {
    if (piece.length < FEWEST_IN_A_ROW || credit < 0) continue;
    onProgress(Math.max(done / pieces.length, 1 - credit / FAILED_VERTICES));
    const samples = vertexSamples(mesh, piece);
    const tolerance = Math.max(least, Math.min(most, ROUGHNESS_FACTOR * samples.roughness));
    const isRough = !(samples.roughness <= ROUGHEST * tolerance);
    const region = fitPiece(mesh, piece, samples, tolerance, isRough);
    if (region) {
      regions.push(claim(region));
      continue;
    }
    const count = samples.points.length / 3;
    credit -= count <= MOST_VERTICES ? count : count / 10;
    if (isRough) continue;
    for (const part of partsOf(piece, spreadOf(samples.points))) pieces.push(part);
  }
  return regions;
}
