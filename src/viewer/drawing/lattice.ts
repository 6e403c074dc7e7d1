import { meshTrimmed } from '../../mesh/mesh-trimmed.js';
import { meshWholeSquare, type ParameterMesh } from '../../mesh/parameter-mesh.js';
import { distinctParameters, sheetLines, type Lines } from '../../mesh/sheet-lines.js';
import { evenly } from '../../geometry/parameters.js';
import type { Sheet } from '../../pn/sheet.js';

/** Past this many lines each way a patch is about a pixel wide, and the mesh no longer follows every border. */
const MAX_LINES = 500;

/** The chord tolerance along a trim, as a share of the sheet's size: about a pixel. */
const TRIM_TOLERANCE = 1e-3;

/** Lines no further apart than `1 / intervals`, with one on every patch border. */
function linesThrough({ breaks, seams }: Lines, intervals: number): number[] {
  const kept = breaks.length > MAX_LINES ? distinctParameters([...evenly(0, 1, MAX_LINES), ...seams]) : breaks;
  const inner = kept.slice(1).flatMap((to, k) => evenly(kept[k], to, Math.ceil((to - kept[k]) * intervals)).slice(1));
  return [0, ...inner];
}

/**
 * Triangles in the parameters, none of which crosses a seam. They are spaced evenly rather than by chord error,
 * since stripes, curvature and folds need samples where the sheet is flat too, and a fold has no chord error to meet.
 */
export function latticeOf(sheet: Sheet, intervals: number): ParameterMesh {
  const { u, v } = sheetLines(sheet);
  const [us, vs] = [linesThrough(u, intervals), linesThrough(v, intervals)];
  const crossed = new Uint8Array((us.length - 1) * (vs.length - 1));
  const grid = { us, vs, crossed, seamsU: u.seams, seamsV: v.seams };
  const { trim } = sheet.layout;
  return trim ? meshTrimmed(trim, [sheet], grid, TRIM_TOLERANCE * sheet.size) : meshWholeSquare(grid, sheet.layout);
}
