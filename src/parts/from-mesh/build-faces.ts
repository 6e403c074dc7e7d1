// Builds the Brep of the regions and makes it valid. A face that fails gives way step by step: it takes the mesh's own
// edges, then falls apart into its facets, and a facet into its triangles. Only the faces that change are tried again.
import { GeometryError } from '../../base/errors.js';
import { curveAt, curveRange } from '../../geometry/curve.js';
import { evenly } from '../../geometry/parameters.js';
import { formOf } from '../../geometry/shapes.js';
import { distance } from '../../math/vec3.js';
import type { Brep, Coedge } from '../../topology/brep.js';
import { buildBrep } from '../../topology/build-brep.js';
import { areaOfFaces } from '../../topology/face-integral.js';
import { imageAt } from '../../topology/tolerances.js';
import { findFaults, invalidBrep, type Fault } from '../../topology/validate.js';
import { draftOfRegions, type EdgeMaker } from './edges/draft.js';
import { curvedEdges, freeEdges, straightEdges, type EdgeLimits, type Stretch } from './edges/edge-curves.js';
import { halvesOf, triangleOf, type HalfEdges } from './mend/half-edges.js';
import { areaOf, findFacets, flatRegion, isCurved, type Facet, type Region } from './regions/facets.js';

/** A curved face whose area differs from its triangles' by more than this share covers something else. */
const AREA_MISMATCH = 0.2;
/** Of the widest tolerance of a face: how near pcurves follow their edges. Less takes more time and poles. */
const PCURVE_SHARE = 0.1;
/** Of the size. A spline edge, or a straight one, that is further from a spline face lies on the wrong part of it. */
const [WIDEST_GAP, WIDEST_SAG] = [1e-3, 1.5e-2];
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
    // A sliver whose corner lies within the tolerance of a line would lose it, and with it its area.
    for (const { surface, loops, source } of brep.faces) {
      const isFlat = loops.some(
        (loop) => loop.length === 2 && loop.every(({ edge }) => brep.edges[edge].curve?.kind === 'line'),
      );
      if (isFlat && !this.straight.has(regions[source! - 1]))
        faults.push({ message: `Face ${source} has no area.`, face: source });
      const strays = ({ edge, pcurve }: Coedge): boolean => {
        const { curve, tolerance } = brep.edges[edge];
        const most = this.mesh.size * (curve?.kind ? WIDEST_SAG : WIDEST_GAP);
        if (surface.kind || !curve || tolerance <= most) return false;
        const gapAt = (t: number): number => distance(imageAt(surface, pcurve, t), curveAt(curve, t).point);
        return evenly(...curveRange(curve), 8).some((t) => gapAt(t) > most);
      };
      if (loops.some((loop) => loop.some(strays)))
        faults.push({ message: `Face ${source} is far from one of its edges.`, face: source });
    }
    // On a closed surface the same loops bound two faces.
    const areas = new Map<number, number>();
    for (const face of brep.faces.filter(({ surface }) => !['plane', 'height'].includes(formOf(surface)))) {
      areas.set(face.source!, (areas.get(face.source!) ?? 0) + areaOfFaces([face], AREA_MISMATCH / 10));
    }
    for (const [face, own] of areas) {
      if (Math.abs(own / areaOf(regions[face - 1].facets) - 1) <= AREA_MISMATCH) continue;
      faults.push({ message: `Face ${face} does not cover its triangles.`, face });
    }
    return { brep, faults };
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
