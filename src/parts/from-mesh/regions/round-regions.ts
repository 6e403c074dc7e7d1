// Finds the facets that stand for cylinders, cones, spheres and tori. Small patches of like facets are the seeds. Each
// that lies on such a surface grows over all that do too, and then the largest candidates take their facets first.
import { GUESSES } from '../../../construct/forms/analytic/guess.js';
import { settle } from '../../../construct/forms/analytic/settle.js';
import type { Samples } from '../../../construct/forms/samples.js';
import { dot, setVector, vectorAt } from '../../../math/vec3.js';
import { halvesOf, triangleOf, type HalfEdges } from '../mend/half-edges.js';
import { FEWEST_VERTICES, flatsAmong, leanOf, ringAround, standsFor } from './evidence.js';
import {
  claim,
  connectedGroups,
  flood,
  isCurrent,
  spread,
  verticesOf,
  type CreaseAngles,
  type Facet,
  type Region,
} from './facets.js';
import { fitVertices, Gauge, trued, type RoundSurface } from './fit-vertices.js';
import { commonPlane } from './leftovers.js';
import { SEED_STAGES, seedsIn, widened, type Patcher } from './seeds.js';

interface Candidate {
  readonly surface: RoundSurface;
  readonly facets: Facet[];
}

/** The simplest first. Two circles lie on a sphere as well as on a cone. */
const KINDS = ['cylinder', 'cone', 'sphere', 'torus'] as const;
/** Vertices that a surface is fitted to while it grows, and at the end. More cost time, and average rounding better. */
const [GROWING_SAMPLES, FINAL_SAMPLES] = [80, 2000];
/** A facet within this many tolerances nearly fits, and is a reason to fit again. */
const NEARLY = 5;
/** A true face ends where the next facets are far off. One with a greater share that nearly fit only touches the shape. */
const SOFT_BORDER = 0.25;
const MAX_ROUNDS = 30;
/** A stage of seeds runs again if it found so many faces, up to a bound. */
const [FINDS_TO_GO_ON, MAX_RUNS] = [5, 3];
/** Growing over so many facets in vain takes as long as a fit that fails. */
const FACETS_PER_FAILURE = 300;
/** Seeds of one kind that may fail in a smooth piece, and more for each that does not. More find small faces among freeform ones. */
const [FAILURES, FAILURES_PER_FIND] = [16, 12];

function centresOf(facets: readonly Facet[]): Samples {
  const [points, normals] = [new Float64Array(3 * facets.length), new Float64Array(3 * facets.length)];
  facets.forEach(({ centre, normal }, k) => {
    setVector(points, k, centre);
    setVector(normals, k, normal);
  });
  return { points, normals };
}

class Search {
  /** The largest candidate that each facet is in. */
  private readonly best = new Map<Facet, Candidate>();
  private readonly candidates: Candidate[] = [];
  /** The facets of surfaces that only touched the shape. */
  private readonly freeform = new Set<Facet>();

  constructor(
    private readonly mesh: HalfEdges,
    private readonly tolerance: number,
    private readonly angles: CreaseAngles,
    /** What a search with a narrower tolerance found. One of its own kind, or a torus, may take such a region over, but only whole. */
    private readonly earlier: ReadonlySet<Region>,
  ) {}

  /** The facets that the last seed's growth went over. */
  grown = 0;

  private isFree = ({ region }: Facet): boolean => !region || this.earlier.has(region);

  private fit(facets: readonly Facet[], kinds: readonly RoundSurface['kind'][]): RoundSurface | undefined {
    const vertices = spread(verticesOf(spread(facets, 4 * GROWING_SAMPLES)), GROWING_SAMPLES);
    const samples = centresOf(spread(facets, GROWING_SAMPLES));
    for (const kind of kinds.filter((one) => vertices.length >= FEWEST_VERTICES[one])) {
      for (const guess of GUESSES[kind](samples, [])) {
        const { surface, worst } = fitVertices(guess as RoundSurface, this.mesh.points, vertices);
        if (worst <= this.tolerance && this.allOn(surface, facets)) return surface;
      }
    }
    return undefined;
  }

  private liesOn(surface: RoundSurface, tolerance = this.tolerance): (facet: Facet) => boolean {
    const gauge = new Gauge(surface);
    const isOn = (facet: Facet): boolean => leanOf(this.mesh.points, facet, gauge, tolerance) < this.angles.shaded;
    const known = new Map<Region, boolean>();
    return (facet) => {
      const { region } = facet;
      if (!region) return isOn(facet);
      if (!known.has(region))
        known.set(
          region,
          this.earlier.has(region) &&
            [region.surface.kind, 'torus'].includes(surface.kind) &&
            region.facets.every(isOn),
        );
      return known.get(region)!;
    };
  }

  private allOn = (surface: RoundSurface, facets: readonly Facet[]): boolean => facets.every(this.liesOn(surface));

  private refit = (surface: RoundSurface, facets: readonly Facet[]): RoundSurface =>
    fitVertices(surface, this.mesh.points, spread(verticesOf(spread(facets, GROWING_SAMPLES)), 2 * GROWING_SAMPLES))
      .surface;

  private grow(seed: Facet[], surface: RoundSurface): Candidate | undefined {
    let facets = seed;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const wider = flood(facets, this.liesOn(surface, NEARLY * this.tolerance));
      this.grown += wider.length;
      if (wider.length === facets.length) break;
      const isBetter = (next?: RoundSurface): boolean => {
        if (!next) return false;
        const liesOn = this.liesOn(next);
        const [more] = connectedGroups(wider.filter(liesOn)).sort((a, b) => b.length - a.length);
        if (!(more?.length > facets.length)) return false;
        [facets, surface] = [more, next];
        return true;
      };
      const isSoft = (): boolean => {
        const ring = ringAround(facets);
        return ring.filter(this.liesOn(surface, NEARLY * this.tolerance)).length > SOFT_BORDER * ring.length;
      };
      if (isBetter(this.refit(surface, wider)) || isBetter(surface)) continue;
      if (!isSoft()) break;
      // A small patch of a fine mesh suits a simpler kind than its own.
      const others = KINDS.filter((kind) => kind !== surface.kind);
      if (isBetter(this.fit(wider, others))) continue;
      for (const facet of facets) this.freeform.add(facet);
      return undefined;
    }
    return { surface, facets };
  }

  /** Whether the seed told something new. Undefined if it was not worth a try. */
  trySeed(seed: Facet[], given?: RoundSurface, isWidened = false): boolean | undefined {
    const known = this.best.get(seed[0]);
    if (known && seed.every((facet) => this.best.get(facet) === known)) return undefined;
    if (seed.every((facet) => this.freeform.has(facet))) return undefined;
    if (commonPlane(this.mesh, spread(seed, FINAL_SAMPLES), 2 * this.tolerance)) return undefined;
    this.grown = 0;
    const surface = given ?? this.fit(seed, KINDS);
    const candidate = surface && this.grow(seed, surface);
    if (!candidate || (given && candidate.facets.length === seed.length) || !this.stands(candidate)) return false;
    const gained = candidate.facets.filter(
      (facet) => (this.best.get(facet)?.facets.length ?? 0) < candidate.facets.length,
    );
    for (const facet of gained) this.best.set(facet, candidate);
    if (gained.length > 0) this.candidates.push(candidate);
    if (gained.length > 0 && candidate.surface.kind === 'cone' && !isWidened)
      this.trySeed(widened(candidate.facets), undefined, true);
    return gained.length > 0;
  }

  private stands({ surface, facets }: Candidate): boolean {
    const isShaded = halvesOf(facets[0].triangles[0]).some((half) => this.mesh.shadedSmooth[half]);
    return standsFor(this.mesh, surface, facets, this.tolerance, this.angles[isShaded ? 'shaded' : 'plain']);
  }

  private toRegion({ surface: rough, facets }: Candidate): Region | undefined {
    const { mesh, tolerance } = this;
    const simpler = this.fit(facets, KINDS.slice(0, KINDS.indexOf(rough.kind)));
    if (simpler && !this.stands({ surface: simpler, facets })) return undefined;
    const vertices = verticesOf(facets);
    const some = spread(vertices, FINAL_SAMPLES);
    const fine = trued(fitVertices(simpler ?? rough, mesh.points, some), mesh.points, some, mesh.rounding).surface;
    const own = new Set(facets.flatMap(({ triangles }) => triangles));
    const rim = new Set(
      [...own].flatMap(halvesOf).flatMap((half) => (own.has(triangleOf(mesh.twins[half])) ? [] : mesh.corners[half])),
    );
    const points = Float64Array.from(vertices.flatMap((vertex) => vectorAt(mesh.points, vertex)));
    const samples = { points, normals: points, border: Uint8Array.from(vertices, (vertex) => +rim.has(vertex)) };
    const surface = settle(this.allOn(fine, facets) ? fine : (simpler ?? rough), samples, { tolerance, angle: 1 });
    const members = new Set(facets);
    const taken = new Set(facets.flatMap(({ region }) => region ?? []));
    if (!surface || [...taken].some((region) => !region.facets.every((facet) => members.has(facet)))) return undefined;
    const gauge = new Gauge(surface as RoundSurface);
    const facing = facets.reduce((sum, { centre, normal, area }) => {
      gauge.measure(centre, 0);
      return sum + area * dot(normal, vectorAt(gauge.normal, 0));
    }, 0);
    const worst = vertices.reduce((most, vertex) => Math.max(most, Math.abs(gauge.measure(mesh.points, vertex))), 0);
    return claim({ surface, reversed: facing < 0, facets, tolerance: worst });
  }

  /** The candidates take their facets, the largest first. What one has left then queues again. */
  settle(): Region[] {
    const bySize = (a: Candidate, b: Candidate): number => a.facets.length - b.facets.length;
    const queue = this.candidates.splice(0).sort(bySize);
    const regions: Region[] = [];
    for (let next = queue.pop(); next; next = queue.pop()) {
      const { surface, facets } = next;
      const free = facets.filter(this.isFree);
      const flats = free.length === facets.length ? flatsAmong(this.mesh, surface, facets, this.tolerance) : undefined;
      if (flats?.size === 0) {
        const region = this.toRegion(next);
        if (region) regions.push(region);
        continue;
      }
      const rests = connectedGroups(free.filter((facet) => !flats?.has(facet))).map((rest) => ({
        surface,
        facets: rest,
      }));
      for (const rest of rests.filter((one) => this.stands(one))) {
        queue.splice(queue.findLastIndex((other) => bySize(other, rest) <= 0) + 1, 0, rest);
      }
    }
    this.best.clear();
    return regions;
  }
}

/** The free facets that hang together, the largest first: those of planes, cylinders and cones are seldom cut finely. */
const groupsOf = (facets: readonly Facet[]): Facet[][] =>
  connectedGroups(facets.filter(({ region }) => !region))
    .filter((group) => group.length > 1)
    .map((group) => group.sort((a, b) => b.area - a.area));

function searchWith(search: Search, groups: readonly Facet[][], patchers: readonly Patcher[]): Region[] {
  for (const patcher of patchers) {
    for (const group of groups) {
      let credit = FAILURES + Math.sqrt(group.length) / 3;
      for (const seed of seedsIn(group, patcher)) {
        const isNew = search.trySeed(seed);
        if (isNew !== undefined) credit += isNew ? FAILURES_PER_FIND : -1 - search.grown / FACETS_PER_FAILURE;
        if (credit <= 0) break;
      }
    }
  }
  return search.settle();
}

/**
 * Claims the facets that lie on cylinders, cones, spheres and tori.
 *
 * @param tolerances Three, rising. The search is thorough within the first and brief within the second. The third is
 * only for pieces that creases or other faces bound all round.
 */
export function findRoundRegions(
  mesh: HalfEdges,
  facets: readonly Facet[],
  tolerances: readonly number[],
  angles: CreaseAngles,
): Region[] {
  let regions: Region[] = [];
  let groups: Facet[][] | undefined;
  [SEED_STAGES, SEED_STAGES.slice(0, 1), [SEED_STAGES[0].slice(0, 1)]].forEach((stages, level) => {
    if (tolerances[level] === tolerances[level - 1]) return;
    const earlier = level === 1 ? regions : [];
    const search = new Search(mesh, tolerances[level], angles, new Set(earlier));
    for (const { facets: own, surface } of earlier) search.trySeed([...own], surface as RoundSurface);
    for (const patchers of stages) {
      // The faces that are found cut the rest into smaller pieces, in which more seeds lie within one face.
      for (let run = 0; run < MAX_RUNS; run++) {
        const found = searchWith(search, (groups ??= groupsOf(facets)), patchers);
        if (found.length > 0) groups = undefined;
        regions = [...regions, ...found];
        if (found.length < FINDS_TO_GO_ON) break;
      }
    }
    regions = regions.filter(isCurrent);
  });
  return regions;
}
