// Gives the smooth pieces that are left an extruded, revolved, pipe or height form. A piece that has none is halved.
// A form counts only if it is smaller than the facets, and keeps as near to them as a smooth surface through them does.
import { fitForm, type FormName } from '../../../construct/forms/fit-form.js';
import { spreadOf } from '../../../construct/forms/axes.js';
import { thinned, type FormFit, type Samples } from '../../../construct/forms/samples.js';
import { clamp } from '../../../geometry/parameters.js';
import { formOf, type Range } from '../../../geometry/shapes.js';
import { angleBetween, distance, dot, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { visitFeet } from '../distance.js';
import { chartOf, rememberFeet } from '../foot.js';
import { cornersOf, halvesOf, nextOf, startOf, type HalfEdges } from '../mend/half-edges.js';
import { FEWEST_IN_A_ROW } from './doubtful.js';
import { areaOf, claim, type Facet, type Region } from './facets.js';
import { areUnlike, partsOf } from './split.js';
import { vertexSamples, type VertexSamples } from './vertex-samples.js';

/** A triangle takes as many bytes of STEP as ten poles. More poles than this would follow each vertex, not the shape. */
const [POLES_PER_TRIANGLE, FREE_POLES] = [8, 150];
/** A piece that is rougher than so many tolerances is tried only as a whole, and for swept forms. */
const ROUGHEST = 3;
/** One that is rougher than this share of the widest tolerance is not cut up, since its parts would be many and small. */
const ROUGHEST_TO_CUT = 0.4;
/** A piece's tolerance is this many times its roughness. Less makes more fits fail, and more widens the gaps. */
const ROUGHNESS_FACTOR = 4;
/** A height form starts on so many samples, and takes more as its spans need them. */
const FIRST_SAMPLES = 300;
/** So many vertices hold a height form down by themselves. */
const DENSE = 1500;
/** The work that the fits for a mesh of so many free facets may take. More finds more forms, in more time. */
const creditFor = (facets: number): number => 8000 + Math.min(4 * facets, 57_000 + facets / 10);
/** Until this multiple of the credit is spent, each piece is still tried as a whole. */
const OVERDRAFT = 1.25;
/** The work of a fit grows with its vertices, from this much and at full rate up to so many. */
const [LEAST_WORK, COSTLY_VERTICES] = [100, 1500];
/** The surface runs on past the piece by this share of its spread, for its edges and its offsets. */
const MARGIN = 0.1;
/** A surface may bulge this many times as far as the arcs that the vertices' normals put over a triangle's sides. */
const BULGE = 2;
/** Of the size. A height form can follow any vertices, so those of a coarser mesh are no sign that it is meant. */
const HEIGHT_BULGE = 2e-3;
/** A piece may use the credit of so many facets ahead of those that it has covered. Less gives up sooner, at times in vain. */
const ADVANCE = 16_000;
/** A facet that spans more than this share of a profile reaches from end to end. */
const TORN = 0.75;
/** The share of a piece's area that its forms must cover. */
const LEAST_COVER = 0.4;

/** Whether the surface bulges over a triangle by more than the turning of the facets round it explains. */
function strays(mesh: HalfEdges, region: Region, { normals, numbers }: VertexSamples): boolean {
  const normalAt = (half: number): Vec3 => vectorAt(normals, numbers.get(mesh.corners[half])!);
  const sagOver = (half: number): number =>
    Math.abs(
      dot(subtract(normalAt(nextOf(half)), normalAt(half)), subtract(startOf(mesh, nextOf(half)), startOf(mesh, half))),
    ) / 8;
  const most = formOf(region.surface) === 'height' ? HEIGHT_BULGE * mesh.size : Infinity;
  const allowed = new Map<number, number>();
  for (const facet of region.facets) {
    const like = facet.neighbours.filter((other) => !(other.area < facet.area && areUnlike(facet, other)));
    const turn = Math.max(0, ...like.map((other) => angleBetween(facet.normal, other.normal)));
    for (const triangle of facet.triangles) {
      const [a, b, c] = cornersOf(mesh, triangle);
      const longest = Math.max(distance(a, b), distance(b, c), distance(c, a));
      allowed.set(
        triangle,
        2 * region.tolerance +
          Math.min(most, (turn * longest) / 4, BULGE * Math.max(...halvesOf(triangle).map(sagOver))),
      );
    }
  }
  let isOff = false;
  visitFeet(mesh, region, (point, foot, triangle) => (isOff ||= !(distance(point, foot) <= allowed.get(triangle)!)));
  return isOff;
}

/** Whether a facet joins the two ends of an open profile, which has taken a ring for a strip. */
function tears({ surface, uv }: FormFit, facets: readonly Facet[], { numbers }: VertexSamples): boolean {
  const { periods, ranges } = chartOf(surface);
  const along = ({ vertices }: Facet): number[] => vertices.map((vertex) => uv[2 * numbers.get(vertex)!]);
  const isTorn = (us: number[]): boolean => Math.max(...us) - Math.min(...us) > TORN * (ranges[0][1] - ranges[0][0]);
  const torn = periods[0] ? 0 : facets.filter((facet) => isTorn(along(facet))).length;
  return torn > 0 && torn < facets.length / FEWEST_IN_A_ROW ** 2;
}

function fitPiece(
  mesh: HalfEdges,
  facets: readonly Facet[],
  samples: VertexSamples,
  tolerance: number,
  isRough: boolean,
  charge: (work: number) => void,
): Region | undefined {
  const count = samples.points.length / 3;
  const { angle } = samples;
  const options = {
    tolerance,
    angle,
    borderAngle: 2 * angle,
    margin: MARGIN * spreadOf(samples.points),
    maxPoles: FREE_POLES + POLES_PER_TRIANGLE * facets.reduce((sum, { triangles }) => sum + triangles.length, 0),
    seam: vectorAt(samples.points, Math.max(0, samples.border!.indexOf(1))),
  };
  const fitTo = (given: Samples, form: FormName): Region | undefined => {
    const fit = fitForm(given, { ...options, forms: [form] });
    if (!fit || (form !== 'height' && tears(fit, facets, samples))) return undefined;
    rememberFeet(fit.surface, given.points, fit.uv);
    return { surface: fit.surface, reversed: fit.reversed, facets, tolerance };
  };
  const ifNear = (region?: Region): Region | undefined =>
    region && !strays(mesh, region, samples) ? region : undefined;
  for (const form of ['extruded', 'revolved', 'pipe'] as const) {
    charge(LEAST_WORK / 10 + count / 60);
    const first = fitTo(samples, form);
    // The arcs are only guesses, so they are kept for a profile that swings without them.
    const region = first && (ifNear(first) ?? (count < DENSE && ifNear(fitTo(samples.withArcs(tolerance), form))));
    if (region) return region;
  }
  if (isRough) return undefined;
  const all = count < DENSE ? samples.withArcs(tolerance) : samples;
  const denser = (): Samples => {
    charge(Math.min(count, COSTLY_VERTICES));
    return all;
  };
  charge(2 * LEAST_WORK);
  return ifNear(fitTo({ ...thinned(all, FIRST_SAMPLES), denser }, 'height'));
}

class Cover {
  private work = 0;

  constructor(
    private readonly mesh: HalfEdges,
    private readonly tolerances: Range,
    private readonly credit: number,
  ) {}

  get spent(): number {
    return this.work / this.credit;
  }

  /** The form of a piece, or else the pieces to try in its place, if the work is then still within `most`. */
  private attempt(piece: readonly Facet[], most: number): Region | Facet[][] {
    const samples = vertexSamples(this.mesh, piece);
    const tolerance = clamp(ROUGHNESS_FACTOR * samples.roughness, ...this.tolerances);
    const isRough = !(samples.roughness <= ROUGHEST * tolerance);
    const region = fitPiece(this.mesh, piece, samples, tolerance, isRough, (work) => (this.work += work));
    if (region || isRough || this.work > most) return region ?? [];
    return partsOf(piece, samples, samples.roughness < ROUGHEST_TO_CUT * this.tolerances[1]);
  }

  /** Forms for a piece or its parts. A few amid facets are no gain, and only open gaps, so then it gives none. */
  of(piece: readonly Facet[], onProgress: (facets: number) => void): Region[] {
    const [start, credit] = [this.work, this.credit - this.work];
    const stack = [piece];
    const regions: Region[] = [];
    let done = 0;
    for (let part = stack.pop(); part; part = stack.pop()) {
      const most = start + credit * Math.min(1, (ADVANCE + done) / piece.length);
      if (part !== piece && this.work > most) break;
      if (part.length < FEWEST_IN_A_ROW || this.spent > OVERDRAFT) continue;
      const found = this.attempt(part, most);
      if ('surface' in found) {
        regions.push(found);
        done += part.length;
        onProgress(part.length);
      } else for (const smaller of found.sort((a, b) => b.length - a.length)) stack.push(smaller);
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
  const total = pieces.reduce((sum, { length }) => sum + length, 0);
  const cover = new Cover(mesh, tolerances, creditFor(total));
  let done = 0;
  const advance = (facets: number): void => onProgress(clamp(cover.spent, (done += facets) / total, 1));
  // Small pieces come first, since a large one may use up the credit.
  return pieces.toSorted((a, b) => a.length - b.length).flatMap((piece) => cover.of(piece, advance).map(claim));
}
