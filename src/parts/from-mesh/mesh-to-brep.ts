// A mesh becomes a Brep. It is mended and its coplanar triangles are merged. Facets that meet without a crease then
// take the simplest form that their vertices lie on, and what no form fits stays as facets.
import { requirePositive } from '../../base/errors.js';
import { formOf, type Form } from '../../geometry/shapes.js';
import type { Brep } from '../../topology/brep.js';
import { FaceBuilder } from './build-faces.js';
import { measureDistance, type MeshDistance } from './distance.js';
import { checkCreaseAngle, requireFaceCount, requireTriangleCount } from './limits.js';
import { mend } from './mend/mend.js';
import {
  areaOf,
  connectedGroups,
  findFacets,
  flatRegion,
  isCurrent,
  isCurved,
  linkFacets,
  release,
  type CreaseAngles,
  type Region,
} from './regions/facets.js';
import { releaseDoubtful } from './regions/doubtful.js';
import { findFreeRegions } from './regions/free-regions.js';
import { findPlanes, withSlivers } from './regions/leftovers.js';
import { findRoundRegions } from './regions/round-regions.js';
import type { MeshInput } from './scene.js';

export interface MeshToBrepOptions {
  /** How far a vertex may be from the curved face that it becomes part of. By default 1e-4 of the size, or 5e-4 on a coarse freeform piece. */
  readonly tolerance?: number;
  /**
   * In degrees. Facets that meet at more never join in a curved face, so 0 keeps every facet. By default 35, and 50
   * where the mesh's normals shade it as smooth.
   */
  readonly creaseAngle?: number;
  /** `done` rises to `total`. */
  readonly onProgress?: (done: number, total: number) => void;
}

export interface MeshReport {
  readonly triangles: number;
  readonly faces: number;
  /** The number of faces of each form. */
  readonly forms: Partial<Record<Form, number>>;
  /** That of the triangles. */
  readonly area: number;
  /** The share of the area that no form fits, and that stays as planar facets. */
  readonly facetShare: number;
  /** Between the triangles and the result, both ways, at samples. */
  readonly distance: MeshDistance;
  /** The larger of those two. */
  readonly deviation: number;
  readonly solids: number;
  readonly sheets: number;
  readonly warnings: string[];
}

/** In degrees. Ten sides are a prism, and eleven a cylinder. An icosahedron turns by 41.8°. */
const PLAIN_CREASE = 35;
/** As for a grid: seven sides are a prism, however they are shaded. */
const SHADED_CREASE = 50;
/** Of the size. Text files keep about six digits; more would take freeform patches for tori. */
const TOLERANCE_SHARE = 1e-5;
/** Of the size, for what is left then. The edges of CAD parts lie this far off their faces; more widens the gaps. */
const WIDE_SHARE = 1e-4;
/** Of the size, for a freeform piece whose triangles are too coarse to tell its shape better. */
const FREEFORM_SHARE = 5e-4;

function creaseAnglesOf(degrees?: number): CreaseAngles {
  const [plain, shaded] = [PLAIN_CREASE, SHADED_CREASE].map((usual) => ((degrees ?? usual) * Math.PI) / 180);
  return { plain, shaded };
}

/** `meshToBrep` for a mesh that was moved, and whose numbers no longer show their `rounding`. */
export function convertMesh(
  input: MeshInput,
  options: MeshToBrepOptions,
  rounding?: number,
): { brep: Brep; report: MeshReport } {
  checkCreaseAngle(options.creaseAngle);
  if (options.tolerance !== undefined) requirePositive('tolerance', options.tolerance);
  requireTriangleCount(Math.floor(input.indices.length / 3));
  const progress = (percent: number): void => options.onProgress?.(Math.round(percent), 100);
  progress(0);
  const { mesh, warnings } = mend(input, rounding);
  progress(10);
  const close = Math.max(TOLERANCE_SHARE * mesh.size, mesh.rounding);
  const { tolerance: wide = Math.max(WIDE_SHARE * mesh.size, close) } = options;
  const { tolerance: widest = Math.max(FREEFORM_SHARE * mesh.size, close) } = options;
  const tolerance = Math.min(close, wide);
  const angles = creaseAnglesOf(options.creaseAngle);
  const flatness = Math.min(tolerance, 2 * mesh.rounding);
  const facets = findFacets(
    mesh,
    Array.from({ length: mesh.corners.length / 3 }, (_, k) => k),
    flatness,
  );
  const owners = linkFacets(mesh, facets, angles);
  progress(20);
  const round = findRoundRegions(mesh, facets, [tolerance, wide, widest], angles).map((region) =>
    withSlivers(mesh, owners, region, Math.max(tolerance, region.tolerance)),
  );
  const planesNow = (): Region[] => findPlanes(mesh, facets, flatness, options.tolerance ?? tolerance);
  // A facet among false regions looks like a plane until they are gone.
  const first = planesNow();
  const bands = releaseDoubtful(mesh, facets, round);
  const haveChanged = !round.every(isCurrent);
  if (haveChanged) first.forEach(release);
  const planes = haveChanged ? planesNow() : first;
  progress(40);
  const pieces = connectedGroups(facets.filter(({ region }) => !region || bands.has(region)));
  const free = findFreeRegions(mesh, pieces, [wide, widest], (share) => progress(40 + 20 * share)).map((region) =>
    withSlivers(mesh, owners, region, region.tolerance),
  );
  const found = [...round, ...planes, ...free].filter(isCurrent);
  // In the file's order neighbours lie near each other in memory, and share their points in the output.
  const left = owners.filter(({ region, triangles }, triangle) => !region && triangles[0] === triangle);
  requireFaceCount(found.length + left.length);
  const rest = left.map((facet) => flatRegion(facet, flatness));
  progress(60);
  const limits = { flatness, tolerance, cornerAngle: angles.plain };
  const { brep, regions, faceted } = new FaceBuilder(mesh, owners, [...found, ...rest], rest, limits).finish();
  progress(90);

  const distance = measureDistance(mesh, regions, brep);
  const forms: MeshReport['forms'] = {};
  for (const { surface } of brep.faces) forms[formOf(surface)] = (forms[formOf(surface)] ?? 0) + 1;
  const report = {
    triangles: owners.length,
    faces: brep.faces.length,
    forms,
    area: areaOf(facets),
    facetShare:
      areaOf(
        [...faceted]
          .filter((one) => !isCurved(one))
          .flatMap((one) => one.facets.filter(({ region }) => region === one)),
      ) / areaOf(facets),
    distance,
    deviation: Math.max(distance.toMesh, distance.toResult),
    solids: brep.solids.length,
    sheets: brep.shells.length - brep.solids.flat().length,
    warnings,
  };
  progress(100);
  return { brep: { ...brep, faces: brep.faces.map((face, k) => ({ ...face, source: k + 1 })) }, report };
}

/**
 * The valid Brep of a mesh. Each closed piece is a solid or a void, and each open one a sheet.
 *
 * @example
 * const { brep, report } = meshToBrep({ positions, indices }, { creaseAngle: 20 });
 */
export const meshToBrep = (input: MeshInput, options: MeshToBrepOptions = {}): { brep: Brep; report: MeshReport } =>
  convertMesh(input, options);
