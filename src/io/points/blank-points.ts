import type { Remarks } from '../text/grid-file.js';

interface Points {
  readonly points: Float64Array;
  readonly normals?: Float64Array;
}

/** Leaves out the points at which a scanner saw nothing, with a warning. */
export function withoutBlankPoints({ points, normals }: Points, remarks: Remarks): Points {
  if (points.every(Number.isFinite)) return { points, normals };
  const isKnown = (_: number, k: number): boolean => {
    const first = k - (k % 3);
    return Number.isFinite(points[first] + points[first + 1] + points[first + 2]);
  };
  const known = points.filter(isKnown);
  remarks.warnings.push(`Blank points are left out: ${(points.length - known.length) / 3} of ${points.length / 3}.`);
  return { points: known, normals: normals?.filter(isKnown) };
}
