import { Matrix4, type BufferGeometry, type Mesh } from 'three';
import { GeometryError, InputError } from '../base/errors.js';
import { formatPoint } from '../base/format.js';
import { vectorAt } from '../math/vec3.js';
import { sizeOf } from '../io/grids/order/grid-lines.js';
import { checkCreaseAngle } from '../parts/from-mesh/limits.js';
import { refuseCreases } from '../io/grids/from-mesh/creases.js';
import { requireChoice, type BuildOptions } from '../construct/build-options.js';
import { fit } from '../construct/fit/fit.js';
import type { FlatGrid } from '../construct/inputs.js';
import { interpolate } from '../construct/interpolate/interpolate.js';
import { orientGrid } from '../construct/grid/oriented-grid.js';
import type { Surface } from '../construct/surface.js';
import { gridOf, normalsFitPoints, refuseSharpTips, sideOf } from './part-grid.js';
import { readTriangles } from './read-triangles.js';
import { splitParts, type Part } from './split-parts.js';

export interface SurfaceOptions extends BuildOptions {
  /** `auto` interpolates a coarse grid, and fits a fine one or one whose rounding shows. With a tolerance it fits. */
  readonly method?: 'auto' | 'interpolate' | 'fit';
  /** For a fit, in world units. By default 1e-5 of the size, or more if the positions' rounding calls for it. */
  readonly tolerance?: number;
  /** `auto` takes the stored normals if they fit the positions, and estimates them if they are stale or rough. */
  readonly normals?: 'auto' | 'stored' | 'estimate';
  /** In degrees: a greater turn between facets is a crease, and a lesser one is smoothed. */
  readonly creaseAngle?: number;
}

/** Interpolation makes a face of each cell. Past 32 x 32, a fit is as good and its file far smaller. */
const MAX_INTERPOLATED_CELLS = 1024;
/** Where one method fails the other is tried, but not an interpolation too large to export as a solid. */
const MAX_FALLBACK_CELLS = 10_000;
const FIT_SHARE = 1e-5;
/** A fit keeps this many times the rounding away from it, so that it follows the shape and not the noise. */
const ROUNDING_MARGIN = 2;

export function checkSurfaceOptions({ method, normals, tolerance, creaseAngle }: SurfaceOptions): void {
  checkCreaseAngle(creaseAngle);
  requireChoice('method', method, ['auto', 'interpolate', 'fit']);
  requireChoice('choice of normals', normals, ['auto', 'stored', 'estimate']);
  if (method === 'interpolate' && tolerance !== undefined) {
    throw new InputError('bad-option', 'A tolerance is for a fit. Leave it out to interpolate.');
  }
}

function withNormals(stored: FlatGrid, rounding: number, { normals = 'auto' }: SurfaceOptions): FlatGrid {
  if (normals === 'stored' && !stored.normals) {
    throw new InputError('bad-option', 'The geometry has no normals. Leave the option out to have them estimated.');
  }
  if (normals === 'stored' || (normals === 'auto' && normalsFitPoints(stored, rounding))) return stored;
  refuseSharpTips(stored);
  return { ...stored, normals: undefined };
}

export function surfaceOfPart(part: Part, options: SurfaceOptions): Surface {
  const stored = gridOf(part);
  const grid = withNormals(stored, part.rounding, options);
  refuseCreases(stored, options.creaseAngle);
  // Estimated normals face up on a height field, wherever the front of the triangles is.
  const backwards = !grid.normals && orientGrid(grid).layout.orientation !== sideOf(stored);
  const { model, offsets, allowFolds, flip = false } = options;
  const common = { model, offsets, allowFolds, flip: flip !== backwards };

  const usual = FIT_SHARE * sizeOf(grid.points);
  const { tolerance = Math.max(usual, ROUNDING_MARGIN * part.rounding) } = options;
  const builders = { interpolate: () => interpolate(grid, common), fit: () => fit(grid, { ...common, tolerance }) };
  const { method = 'auto' } = options;
  if (method !== 'auto') return builders[method]();
  if (options.tolerance !== undefined) return builders.fit();

  const cells = (grid.rows - 1) * (grid.columns - 1);
  if (cells > MAX_FALLBACK_CELLS) return builders.fit();
  const fine = cells > MAX_INTERPOLATED_CELLS || tolerance > usual;
  const [first, second] = fine ? [builders.fit, builders.interpolate] : [builders.interpolate, builders.fit];
  try {
    return first();
  } catch (error) {
    if (!(error instanceof GeometryError)) throw error;
    try {
      return second();
    } catch (other) {
      throw other instanceof GeometryError ? error : other;
    }
  }
}

/** Tells a part from the others in a message. */
export const describePart = ({ vertices, corners, points }: Part): string =>
  `${corners.length / 3} triangles from vertex ${vertices[0]}, at ${formatPoint(vectorAt(points, 0))}`;

function partsOf(source: Mesh | BufferGeometry, options: SurfaceOptions): Part[] {
  checkSurfaceOptions(options);
  if (!(source && ('isMesh' in source || 'isBufferGeometry' in source))) {
    throw new InputError('bad-option', 'Pass a Mesh or a BufferGeometry. For a whole scene, use an exporter.');
  }
  if ('isInstancedMesh' in source || 'isBatchedMesh' in source) {
    throw new InputError('bad-option', 'This mesh has many instances. Pass its geometry, or use an exporter.');
  }
  if (!('isMesh' in source)) return splitParts(readTriangles(source, new Matrix4()));
  source.updateWorldMatrix(true, false);
  return splitParts(readTriangles(source, source.matrixWorld));
}

/**
 * A surface for each smooth part of a mesh or geometry, in the order of its triangles: for a cylinder, the side and
 * then the caps. Each part must be a grid. A mesh is taken in world coordinates.
 *
 * @example
 * const [side, top, bottom] = toSurfaces(new CylinderGeometry(20, 30, 50));
 */
export const toSurfaces = (source: Mesh | BufferGeometry, options: SurfaceOptions = {}): Surface[] =>
  partsOf(source, options).map((part) => surfaceOfPart(part, options));

/**
 * The surface through a mesh or geometry that is one grid. A mesh is taken in world coordinates.
 *
 * @example
 * const surface = toSurface(new Mesh(new TorusGeometry(40, 15)));
 */
export function toSurface(source: Mesh | BufferGeometry, options: SurfaceOptions = {}): Surface {
  const parts = partsOf(source, options);
  if (parts.length === 1) return surfaceOfPart(parts[0], options);
  const named = parts.slice(0, 3).map(describePart).join('; ');
  throw new InputError(
    'not-a-grid',
    `The geometry has ${parts.length} smooth parts, not one: ${named}${parts.length > 3 ? '; and more' : ''}. ` +
      'Use toSurfaces to get a surface for each, or leave the caps out.',
    parts.slice(0, 3).map(({ vertices }) => ({ vertex: vertices[0] })),
  );
}
