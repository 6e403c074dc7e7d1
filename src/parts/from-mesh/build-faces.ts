// Builds the Brep of the regions and makes it valid. A face that fails gives way step by step: it takes the mesh's own
// edges, then falls apart into its facets, and a facet into its triangles. Only the faces that change are tried again.
import { GeometryError } from '../../base/errors.js';
import type { Brep } from '../../topology/brep.js';
import { buildBrep } from '../../topology/build-brep.js';
import { findFaults, invalidBrep, type Fault } from '../../topology/validate.js';
import { draftOfRegions, type EdgeMaker } from './edges/draft.js';
import { curvedEdges, freeEdges, straightEdges, type EdgeLimits, type Stretch } from './edges/edge-curves.js';
import { halvesOf, triangleOf, type HalfEdges } from './mend/half-edges.js';
import { findMisfits } from './misfits.js';
import { findFacets, flatRegion, isCurved, type Facet, type Region } from './regions/facets.js';

/** Of the widest tolerance of a face: how near pcurves follow their edges. Less takes more time and poles. */
const PCURVE_SHARE = 0.1;
/** Each but the last mends what the one before it found. */
const MAX_BUILDS = 5;

export class FaceBuilder {
  private readonly regions: Set<Region>;
  /** The regions whose edges are the mesh's own. */
  private readonly straight: Set<Region>;
  private readonly known = new Map<number, { left: Region; right?: Region; count: number; stretches: Stretch[] }>();

  /** @param faceted The flat regions that are mere facets of a curved shape. */
  constructor(
    private readonly mesh: HalfEdges,
    private readonly owners: Facet[],
    regions: readonly Region[],
    faceted: Iterable<Region>,
    private readonly limits: EdgeLimits,
  ) {
    this.regions = new Set(regions);
    this.straight = new Set(faceted);
  }

  private regionOf = (triangle: number): Region => this.owners[triangle].region!;

  private makeEdges: EdgeMaker = (points, left, right, firstHalf, isPinched) => {
    const sides = right ? [left, right] : [left];
    const { limits } = this;
    const tolerance = Math.max(limits.tolerance, left.tolerance, right?.tolerance ?? 0);
    if (sides.some((side) => this.straight.has(side))) return straightEdges(points, limits.flatness);
    if (!sides.some(isCurved)) return right ? straightEdges(points, tolerance) : freeEdges(points, limits);
    // Two holes that touch would cross if they were fitted curves.
    if (isPinched && sides.some(({ surface }) => !surface.kind)) return straightEdges(points, limits.flatness);
    const known = this.known.get(firstHalf);
    if (known?.left === left && known.right === right && known.count === points.length) return known.stretches;
    const stretches = curvedEdges(
      points,
      sides.map(({ surface }) => surface),
      { ...limits, tolerance },
    );
    this.known.set(firstHalf, { left, right, count: points.length, stretches });
    return stretches;
  };

  private around(region: Region): Region[] {
    const beyond = region.facets
      .flatMap(({ triangles }) => triangles.flatMap(halvesOf))
      .map((half) => this.mesh.twins[half]);
    return [...new Set(beyond.filter((twin) => twin >= 0).map((twin) => this.regionOf(triangleOf(twin))))].filter(
      (other) => other !== region,
    );
  }

  private build(regions: readonly Region[], solid: boolean): { brep?: Brep; faults: Fault[] } {
    const draft = draftOfRegions(this.mesh, regions, this.regionOf, this.makeEdges);
    const tolerance = regions.reduce(
      (most, region) => Math.max(most, PCURVE_SHARE * region.tolerance),
      this.limits.tolerance,
    );
    let brep: Brep;
    try {
      brep = buildBrep(draft, { tolerance, solid });
    } catch (error) {
      if (!(error instanceof GeometryError)) throw error;
      return { faults: [{ message: error.message, ...error.places[0] }] };
    }
    const faults = findFaults(brep);
    const isStraight = (region: Region): boolean => this.straight.has(region);
    return { brep, faults: [...faults, ...findMisfits(this.mesh, regions, brep, isStraight, solid)] };
  }

  /** Takes one step back, and gives the regions that change by it: none if it is a single triangle already. */
  private giveWay(region: Region): Region[] {
    const around = this.around(region);
    if (!this.straight.has(region)) {
      this.straight.add(region);
      return [region, ...around];
    }
    const triangles = region.facets.length > 1 ? [] : region.facets[0].triangles;
    if (triangles.length === 1) return [];
    const facets = triangles.length > 0 ? findFacets(this.mesh, triangles, 0) : region.facets;
    this.regions.delete(region);
    const parts = facets.map((facet) => flatRegion(facet, this.limits.flatness));
    for (const part of parts) {
      for (const triangle of part.facets[0].triangles) this.owners[triangle] = part.facets[0];
      this.regions.add(part);
      this.straight.add(part);
    }
    return [...parts.filter(({ facets: [facet] }) => facet.triangles.length > 1), ...around];
  }

  /** The faces' `source` numbers the regions that are given with them, from 1. */
  finish(): { brep: Brep; regions: Region[]; faceted: ReadonlySet<Region> } {
    for (let build = 1; ; build++) {
      const regions = [...this.regions];
      const { brep, faults } = this.build(regions, true);
      if (brep && faults.length === 0) return { brep, regions, faceted: this.straight };
      if (build === MAX_BUILDS) throw invalidBrep(faults);
      const named = faults.flatMap(({ face = 0 }) => regions[face - 1] ?? []);
      // The builder stops at its first failure, which hides any others.
      const doubtful = new Set(brep ? [] : regions.filter((region) => !this.straight.has(region)));
      for (const changed of [...new Set(named)].flatMap((region) => this.giveWay(region))) doubtful.add(changed);
      if (doubtful.size === 0) throw invalidBrep(faults);
      for (const region of doubtful) {
        doubtful.delete(region);
        if (!this.regions.has(region) || this.build([region], false).faults.length === 0) continue;
        for (const changed of this.giveWay(region)) doubtful.add(changed);
      }
    }
  }
}
