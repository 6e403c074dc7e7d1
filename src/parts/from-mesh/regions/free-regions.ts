// Gives the smooth pieces that are left an extruded, revolved, pipe or height form. A piece that has none is halved.
// A form counts only if it is smaller than the facets, and keeps as near to them as a smooth surface through them does.
import { fitForm } from '../../../construct/forms/fit-form.js';
import { spreadOf } from '../../../construct/forms/axes.js';
import { clamp } from '../../../geometry/parameters.js';
import type { Range } from '../../../geometry/shapes.js';
import { angleBetween, distance, dot, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { visitFeet } from '../distance.js';
import { cornersOf, halvesOf, nextOf, startOf, type HalfEdges } from '../mend/half-edges.js';
import { FEWEST_IN_A_ROW } from './doubtful.js';
import { areaOf, claim, connectedGroups, flood, spread, verticesOf, type Facet, type Region } from './facets.js';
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
/** A surface may bulge this many times as far as the arcs that the vertices' normals put over a triangle's sides. */
const BULGE = 2;
/** A large piece that no form fits is first tried on so many patches of so many facets. */
const [PROBES, PROBE_FACETS] = [7, 700];
/** The share of a piece's area that its forms must cover. */
const LEAST_COVER = 0.4;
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
  return groups.length > 1 ? groups.filter(({ length }) => length >= FEWEST_IN_A_ROW) : [];
}

/** Whether two quads differ as much in size as where a narrow bevel meets a wall. */
const areUnlike = (a: Facet, b: Facet): boolean =>
  a.vertices.length > 3 && b.vertices.length > 3 && Math.max(a.area / b.area, b.area / a.area) > UNLIKE_AREA;

/** Whether the surface bulges over a triangle by more than the turning of the facets round it explains. */
function strays(mesh: HalfEdges, region: Region, { normals }: VertexSamples): boolean {
  const numbers = new Map(verticesOf(region.facets).map((vertex, k) => [vertex, k]));
  const normalAt = (half: number): Vec3 => vectorAt(normals, numbers.get(mesh.corners[half])!);
  const sagOver = (half: number): number =>
    Math.abs(
      dot(subtract(normalAt(nextOf(half)), normalAt(half)), subtract(startOf(mesh, nextOf(half)), startOf(mesh, half))),
    ) / 8;
  const allowed = new Map<number, number>();
  for (const facet of region.facets) {
    const like = facet.neighbours.filter((other) => !(other.area < facet.area && areUnlike(facet, other)));
    const turn = Math.max(0, ...like.map((other) => angleBetween(facet.normal, other.normal)));
    for (const triangle of facet.triangles) {
      const [a, b, c] = cornersOf(mesh, triangle);
      const longest = Math.max(distance(a, b), distance(b, c), distance(c, a));
      allowed.set(
        triangle,
        2 * region.tolerance + Math.min((turn * longest) / 4, BULGE * Math.max(...halvesOf(triangle).map(sagOver))),
      );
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
    if (region && !strays(mesh, region, samples)) return region;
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

class Cover {
  private credit = FAILED_VERTICES;

  constructor(
    private readonly mesh: HalfEdges,
    private readonly tolerances: Range,
  ) {}

  get spent(): number {
    return 1 - this.credit / FAILED_VERTICES;
  }

  /** The form of a piece, or else the pieces to try in its place. */
  private attempt(piece: readonly Facet[]): Region | Facet[][] {
    const samples = vertexSamples(this.mesh, piece);
    const tolerance = clamp(ROUGHNESS_FACTOR * samples.roughness, ...this.tolerances);
    const isRough = !(samples.roughness <= ROUGHEST * tolerance);
    const region = fitPiece(this.mesh, piece, samples, tolerance, isRough);
    if (region) return region;
    const count = samples.points.length / 3;
    this.credit -= count <= MOST_VERTICES ? count : count / 20;
    return isRough ? [] : partsOf(piece, spreadOf(samples.points));
  }

  /** Whether forms fit small patches of a piece. If they do not, halving it is a waste of time. */
  private looksSmooth(piece: readonly Facet[]): boolean {
    const own = new Set(piece);
    const patches = spread(piece, PROBES).map((facet) => flood([facet], (other) => own.has(other), PROBE_FACETS));
    return patches.filter((patch) => 'surface' in this.attempt(patch)).length > PROBES / 2;
  }

  /** Forms for a piece or its parts. A few amid facets are no gain, and only open gaps, so then it gives none. */
  of(piece: readonly Facet[], onProgress: (facets: number) => void): Region[] {
    const queue = [piece];
    const regions: Region[] = [];
    for (const part of queue) {
      if (part.length < FEWEST_IN_A_ROW || this.credit < 0) continue;
      const found = this.attempt(part);
      if ('surface' in found) onProgress(regions[regions.push(found) - 1].facets.length);
      else if (part !== piece || piece.length < PROBES * PROBE_FACETS || this.looksSmooth(piece)) {
        for (const smaller of found) queue.push(smaller);
      }
    }
    const covered = areaOf(regions.flatMap(({ facets }) => facets));
    return covered > LEAST_COVER * areaOf(piece.filter(({ region }) => !region)) ? regions : [];
  }
}

/** Claims what it can of the pieces. A smooth one is fitted within the lesser tolerance, and a rough one within more. */
export function findFreeRegions(
  mesh: HalfEdges,
  pieces: readonly Facet[][],
  tolerances: Range,
  onProgress: (share: number) => void,
): Region[] {
  const cover = new Cover(mesh, tolerances);
  const total = pieces.reduce((sum, { length }) => sum + length, 0);
  let done = 0;
  const advance = (facets: number): void => onProgress(clamp(cover.spent, (done += facets) / total, 1));
  // Small pieces come first, since a large one may use up the credit.
  return pieces.toSorted((a, b) => a.length - b.length).flatMap((piece) => cover.of(piece, advance).map(claim));
}
