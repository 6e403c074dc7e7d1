// Gives the smooth pieces that are left an extruded, revolved, pipe or height form. A piece that has none is halved.
// A form counts only if it is smaller than the facets, and keeps as near to them as a smooth surface through them does.
import { fitForm } from '../../../construct/forms/fit-form.js';
import { spreadOf } from '../../../construct/forms/axes.js';
import { projectToSurface } from '../../../geometry/project.js';
import type { Range } from '../../../geometry/shapes.js';
import { normalAt } from '../../../geometry/surface.js';
import { addScaled, angleBetween, distance, length, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { visitFeet } from '../distance.js';
import { cornersOf, type HalfEdges } from '../mend/half-edges.js';
import { isStrip, ringAround } from './evidence.js';
import { claim, connectedGroups, isCurrent, verticesOf, type Facet, type Region } from './facets.js';
import { vertexSamples } from './vertex-samples.js';

/** Fewer facets in a row may be meant, as the two cones of a barrel or the slopes of a roof are. */
const FEWEST_FACETS = 4;
/** A round region with fewer facets, amid free ones, is a patch of their shape. */
const FEW_FACETS = 40;
/** In radians. Two strips that meet at less are tangent, and so are faces in their own right. */
const TANGENT = 5e-3;
/** A triangle takes as many bytes of STEP as ten poles. More poles than this would follow each vertex, not the shape. */
const [POLES_PER_TRIANGLE, FREE_POLES] = [8, 150];
/** A piece that is rougher than so many tolerances is not tried. */
const ROUGHEST = 2;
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

/** Cones and cylinders that follow each other at shallow creases, as the rings of a lathed vase or a bent tube do. */
function bandsAmong(mesh: HalfEdges, regions: readonly Region[]): Facet[] {
  const strips = new Set(
    regions.filter(
      ({ surface, facets }) =>
        (surface.kind === 'cone' || surface.kind === 'cylinder') && isStrip(facets, verticesOf(facets)),
    ),
  );
  const normalOn = ({ surface, reversed }: Region, point: Vec3): Vec3 => {
    const { u, v } = projectToSurface(surface, point);
    return addScaled([0, 0, 0], normalAt(surface, u, v), reversed ? -1 : 1);
  };
  const creasedWith = (region: Region): Region[] => {
    const own = new Set(verticesOf(region.facets));
    const beyond = new Map(ringAround(region.facets).map((facet) => [facet.region!, facet]));
    return [...beyond].flatMap(([other, facet]) => {
      const point = vectorAt(
        mesh.points,
        facet.vertices.find((vertex) => own.has(vertex))!,
      );
      return strips.has(other) && angleBetween(normalOn(region, point), normalOn(other, point)) > TANGENT ? other : [];
    });
  };
  const links = new Map([...strips].map((region) => [region, creasedWith(region)]));
  const bands: Facet[] = [];
  for (const start of strips) {
    const chain = new Set([start]);
    for (const region of chain) {
      strips.delete(region);
      for (const other of links.get(region)!) chain.add(other);
    }
    if (chain.size >= FEWEST_FACETS) for (const { facets } of chain) for (const facet of facets) bands.push(facet);
  }
  return bands;
}

function isIsland({ facets }: Region): boolean {
  const count = facets.length < FEW_FACETS ? verticesOf(facets).length : Infinity;
  return count < Infinity && ringAround(facets).filter(({ region }) => !region).length > Math.max(4, count / 2);
}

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

/** Whether the surface bulges over a triangle by more than the turning of the facets round it explains. */
function strays(mesh: HalfEdges, region: Region, tolerance: number): boolean {
  const allowed = new Map<number, number>();
  for (const { triangles, normal, neighbours } of region.facets) {
    const turn = Math.max(...neighbours.map((other) => angleBetween(normal, other.normal)));
    for (const triangle of triangles) {
      const [a, b, c] = cornersOf(mesh, triangle);
      allowed.set(triangle, 3 * tolerance + (turn * Math.max(distance(a, b), distance(b, c), distance(c, a))) / 4);
    }
  }
  let isOff = false;
  visitFeet(
    mesh,
    region,
    (point, foot, triangle) => (isOff ||= !(length(subtract(point, foot)) <= allowed.get(triangle)!)),
  );
  return isOff;
}

/**
 * Claims what it can of the free facets, and of the `round` regions that only follow a freeform shape. A rough
 * piece is fitted within a tolerance nearer to `most`, and a smooth one within `least`.
 */
export function findFreeRegions(
  mesh: HalfEdges,
  facets: readonly Facet[],
  round: readonly Region[],
  [least, most]: Range,
  onProgress: (share: number) => void,
): Region[] {
  for (const { facets: own } of round.filter(isIsland)) for (const facet of own) facet.region = undefined;
  const loose = [...facets.filter(({ region }) => !region), ...bandsAmong(mesh, round.filter(isCurrent))];
  const pieces = connectedGroups(loose).sort((a, b) => b.length - a.length);
  const regions: Region[] = [];
  let credit = FAILED_VERTICES;
  for (const [done, piece] of pieces.entries()) {
    if (piece.length < FEWEST_FACETS || credit < 0) continue;
    onProgress(Math.max(done / pieces.length, 1 - credit / FAILED_VERTICES));
    const samples = vertexSamples(mesh, piece);
    const tolerance = Math.max(least, Math.min(most, 2 * samples.roughness));
    if (!(samples.roughness <= ROUGHEST * tolerance)) continue;
    const [count, reach] = [samples.points.length / 3, spreadOf(samples.points)];
    const angle = Math.max(0.03, samples.lean);
    const maxPoles = FREE_POLES + POLES_PER_TRIANGLE * piece.reduce((sum, { triangles }) => sum + triangles.length, 0);
    const options = { tolerance, angle, borderAngle: 2 * angle, margin: MARGIN * reach, maxPoles };
    const fit =
      fitForm(samples, { ...options, forms: ['extruded', 'revolved', 'pipe'] }) ??
      (count > MOST_VERTICES
        ? undefined
        : fitForm(count > DENSE ? samples : samples.withArcs(tolerance), { ...options, forms: ['height'] }));
    const region = fit && { surface: fit.surface, reversed: fit.reversed, facets: piece, tolerance: tolerance };
    if (region && !strays(mesh, region, tolerance)) {
      regions.push(claim(region));
      continue;
    }
    credit -= count <= MOST_VERTICES ? count : count / 10;
    // Bands stay whole, and as they are.
    const free = piece.filter(({ region: own }) => !own);
    if (free.length < piece.length) pieces.push(...connectedGroups(free));
    else if (piece.length >= FEWEST_TO_HALVE) pieces.push(...halves(piece, reach));
  }
  return regions;
}
