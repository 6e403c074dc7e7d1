import type { Rect } from '../../bezier/nurbs.js';
import { meshTrimmed } from '../../mesh/mesh-trimmed.js';
import { meshWholeSquare, type ParameterMesh } from '../../mesh/parameter-mesh.js';
import { distinctParameters } from '../../mesh/sheet-lines.js';
import { evenly } from '../../surface/parameters.js';
import type { Sheet } from '../../surface/sheet.js';

/** A region, with the parameters at which its patches meet. */
export interface Tile {
  readonly domain: Rect;
  readonly us: readonly number[];
  readonly vs: readonly number[];
}

/** Past this many lines each way a patch is about a pixel wide, and the mesh no longer follows every border. */
const MAX_LINES = 500;

/** The chord tolerance along a trim, as a share of the sheet's size: about a pixel. */
const TRIM_TOLERANCE = 1e-3;

const sorted = (values: Iterable<number>): number[] => [...new Set(values)].sort((a, b) => a - b);

export function tilesOf(sheet: Sheet): Tile[] {
  const faces = sheet.faces();
  return sorted(faces.map((face) => face.region)).map((region) => {
    const own = faces.filter((face) => face.region === region);
    const us = sorted(own.flatMap((face) => sorted(face.knotsU)));
    const vs = sorted(own.flatMap((face) => sorted(face.knotsV)));
    return { domain: { u0: us[0], u1: us[us.length - 1], v0: vs[0], v1: vs[vs.length - 1] }, us, vs };
  });
}

/** Lines no further apart than `1 / intervals`, with one on every patch border. */
function linesThrough(breaks: number[], seams: number[], intervals: number): number[] {
  const kept = breaks.length > MAX_LINES ? distinctParameters([...evenly(0, 1, MAX_LINES), ...seams]) : breaks;
  const inner = kept.slice(1).flatMap((to, k) => evenly(kept[k], to, Math.ceil((to - kept[k]) * intervals)).slice(1));
  return [0, ...inner];
}

/**
 * Triangles in the parameters, none of which crosses a seam. They are spaced evenly rather than by chord error,
 * since stripes, curvature and folds need samples where the sheet is flat too, and a fold has no chord error to meet.
 */
export function latticeOf(sheet: Sheet, tiles: readonly Tile[], intervals: number): ParameterMesh {
  const seamsU = distinctParameters(tiles.flatMap(({ domain }) => [domain.u0, domain.u1]));
  const seamsV = distinctParameters(tiles.flatMap(({ domain }) => [domain.v0, domain.v1]));
  const us = linesThrough(distinctParameters(tiles.flatMap((tile) => tile.us)), seamsU, intervals);
  const vs = linesThrough(distinctParameters(tiles.flatMap((tile) => tile.vs)), seamsV, intervals);
  const grid = { us, vs, crossed: new Uint8Array((us.length - 1) * (vs.length - 1)), seamsU, seamsV };
  const { trim } = sheet.layout;
  return trim ? meshTrimmed(trim, [sheet], grid, TRIM_TOLERANCE * sheet.size) : meshWholeSquare(grid, sheet.layout);
}
