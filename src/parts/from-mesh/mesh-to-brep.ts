// A mesh becomes a Brep: planes, cylinders, cones, spheres and tori where its vertices lie on them, and merged planar
// facets elsewhere. A face that does not validate falls back to its facets, and a facet to its triangles.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { projectToSurface } from '../../geometry/project.js';
import type { Form } from '../../geometry/shapes.js';
import { add, angleBetween, scale } from '../../math/vec3.js';
import { area } from '../../analysis/measure.js';
import type { Brep } from '../../topology/brep.js';
import { buildBrep } from '../../topology/build-brep.js';
import { findFaults, invalidBrep } from '../../topology/validate.js';
import { findRegions } from './curved-regions.js';
import { draftOfRegions } from './draft.js';
import { findFacets, type Region } from './facets.js';
import { halvesOf, nextOf, startOf, toHalfEdges, triangleOf, type HalfEdges } from './half-edges.js';
import type { MeshInput } from './scene.js';

export interface MeshToBrepOptions {
  /** How far a vertex may be from the curved face that it becomes part of. By default 1e-5 of the size. */
  readonly tolerance?: number;
  /** In degrees, 35 by default. Facets that meet at more never join in a curved face. 0 keeps every facet. */
  readonly creaseAngle?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface MeshReport {
  readonly triangles: number;
  readonly faces: number;
  /** The number of faces of each form. */
  readonly forms: Partial<Record<Form, number>>;
  /** The share of the area in planar faces that meet another without a crease, as the facets of a curve do. */
  readonly facetShare: number;
  /** The largest distance from the triangles' corners, centres and the middles of their sides to their faces' surfaces. */
  readonly deviation: number;
  readonly solids: number;
  readonly sheets: number;
  readonly warnings: string[];
}

/** Ten sides are a prism, and eleven a cylinder. An icosahedron turns by 41.8°. */
const DEFAULT_CREASE_ANGLE = 35;
/** Of the size. Text files keep about six digits; more would take freeform patches for tori. */
const TOLERANCE_SHARE = 1e-5;
/** Each may become a face, which takes about 10 kB of memory. */
const MAX_TRIANGLES = 300_000;
/** A curved face whose area differs from its triangles' by more than this share covers something else. */
const AREA_MISMATCH = 0.15;
/** Rounds in which only faulty faces fall back. Then every curved face does, and the facets get as many again. */
const LOCAL_ROUNDS = 8;

export function checkCreaseAngle(creaseAngle: number | undefined): void {
  if (creaseAngle === undefined || (typeof creaseAngle === 'number' && creaseAngle >= 0 && creaseAngle <= 180)) return;
  throw new InputError('bad-option', `The crease angle must be from 0 to 180 degrees, but is ${creaseAngle}.`);
}

const isCurved = ({ surface }: Region): boolean => surface.kind !== 'plane';

/** Throws `invalid-brep`, whose places number the regions. */
function buildValid(mesh: HalfEdges, regions: readonly Region[], flatness: number, tolerance: number): Brep {
  const brep = buildBrep(draftOfRegions(mesh, regions, flatness, tolerance), { tolerance });
  const faults = findFaults(brep);
  if (faults.length > 0) throw invalidBrep(faults);
  const areas = regions.map(() => 0);
  for (const face of brep.faces.filter(({ surface }) => surface.kind !== 'plane')) {
    areas[face.source! - 1] += area({ ...brep, faces: [face], shells: [[0]], solids: [] });
  }
  regions.forEach((region, k) => {
    if (!isCurved(region) || Math.abs(areas[k] / region.area - 1) <= AREA_MISMATCH) return;
    faults.push({ message: `Face ${k + 1} does not cover its triangles.`, face: k + 1 });
  });
  if (faults.length > 0) throw invalidBrep(faults);
  return brep;
}

function reportOn(mesh: HalfEdges, regions: readonly Region[], brep: Brep, creaseAngle: number): MeshReport {
  const owners = Array<Region>(mesh.corners.length / 3);
  for (const region of regions) for (const triangle of region.triangles) owners[triangle] = region;
  let [deviation, total, faceted] = [0, 0, 0];
  for (const region of regions) {
    const halves = region.triangles.flatMap(halvesOf);
    for (const half of halves) {
      const [a, b, c] = [half, nextOf(half), nextOf(nextOf(half))].map((corner) => startOf(mesh, corner));
      for (const point of [a, scale(add(a, b), 1 / 2), scale(add(add(a, b), c), 1 / 3)]) {
        deviation = Math.max(deviation, projectToSurface(region.surface, point).distance);
      }
    }
    const continues = (other?: Region): boolean =>
      !!other &&
      other !== region &&
      !isCurved(other) &&
      angleBetween(region.surface.placement.axis, other.surface.placement.axis) <= creaseAngle;
    total += region.area;
    if (!isCurved(region) && halves.some((half) => continues(owners[triangleOf(mesh.twins[half])])))
      faceted += region.area;
  }
  const forms: MeshReport['forms'] = {};
  for (const { surface } of brep.faces) forms[surface.kind!] = (forms[surface.kind!] ?? 0) + 1;
  const open = [...mesh.twins.keys()].filter((half) => mesh.twins[half] < 0);
  const warnings = open
    .slice(0, 1)
    .map(
      (half) =>
        `The mesh is open: ${open.length} edges have one triangle, the first at ${formatPoint(startOf(mesh, half))}. That piece is a sheet, not a solid.`,
    );
  const [solids, sheets] = [brep.solids.length, brep.shells.length - brep.solids.flat().length];
  return {
    triangles: owners.length,
    faces: brep.faces.length,
    forms,
    facetShare: faceted / total,
    deviation,
    solids,
    sheets,
    warnings,
  };
}

/**
 * The valid Brep of a mesh. Each closed piece is a solid or a void, and each open one a sheet.
 *
 * @example
 * const { brep, report } = meshToBrep({ positions, indices }, { creaseAngle: 20 });
 */
export function meshToBrep(input: MeshInput, options: MeshToBrepOptions = {}): { brep: Brep; report: MeshReport } {
  checkCreaseAngle(options.creaseAngle);
  if (options.tolerance !== undefined) requirePositive('tolerance', options.tolerance);
  if (input.indices.length > 3 * MAX_TRIANGLES) {
    const message = `The mesh has ${input.indices.length / 3} triangles, and the limit is ${MAX_TRIANGLES}. Decimate it first.`;
    throw new InputError('too-large', message);
  }
  options.onProgress?.(0, 3);
  const mesh = toHalfEdges(input);
  const { tolerance = Math.max(TOLERANCE_SHARE * mesh.size, mesh.rounding) } = options;
  const creaseAngle = ((options.creaseAngle ?? DEFAULT_CREASE_ANGLE) * Math.PI) / 180;
  const flatness = Math.min(tolerance, 3 * mesh.rounding);
  const facets = findFacets(
    mesh,
    Array.from({ length: mesh.corners.length / 3 }, (_, k) => k),
    flatness,
  );
  options.onProgress?.(1, 3);
  let regions = findRegions(mesh, facets, tolerance, creaseAngle);
  options.onProgress?.(2, 3);
  for (let round = 1; ; round++) {
    try {
      const brep = buildValid(mesh, regions, flatness, tolerance);
      options.onProgress?.(3, 3);
      const faces = brep.faces.map((face, k) => ({ ...face, source: k + 1 }));
      return { brep: { ...brep, faces }, report: reportOn(mesh, regions, brep, creaseAngle) };
    } catch (error) {
      if (!(error instanceof GeometryError) || round === 2 * LOCAL_ROUNDS) throw error;
      const faulty = new Set(error.places.flatMap(({ face = 0 }) => regions[face - 1] ?? []));
      // A plane's loops cross where an arc bulges over them, so the curved faces beside it give way first.
      const curvedAt = new Map(
        regions.filter(isCurved).flatMap((region) => region.triangles.map((triangle) => [triangle, region] as const)),
      );
      for (const region of [...faulty].filter((one) => !isCurved(one))) {
        const beside = region.triangles
          .flatMap(halvesOf)
          .flatMap((half) => curvedAt.get(triangleOf(mesh.twins[half])) ?? []);
        if (beside.length > 0) faulty.delete(region);
        for (const other of beside) faulty.add(other);
      }
      const simpler = regions.flatMap((region) => {
        if (isCurved(region))
          return faulty.has(region) || round >= LOCAL_ROUNDS ? findFacets(mesh, region.triangles, flatness) : [region];
        return faulty.has(region) ? region.triangles.flatMap((triangle) => findFacets(mesh, [triangle], 0)) : [region];
      });
      if (simpler.length === regions.length) throw error;
      regions = simpler;
    }
  }
}
