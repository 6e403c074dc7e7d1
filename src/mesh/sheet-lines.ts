import { domainOf, type Rect } from '../bezier/nurbs.js';
import type { Sheet } from '../surface/sheet.js';

/** The parameters along one direction at which a sheet changes piece. Both lists rise from 0 to 1. */
export interface Lines {
  /** Where patches meet. A feature is no smaller than the space between two of these. */
  readonly breaks: readonly number[];
  /** Where regions meet, and the sheet may jump by its seam gap. */
  readonly seams: readonly number[];
}

/** Parameters closer than this are one line, computed in two ways. */
export const SAME_PARAMETER = 1e-9;

export function distinctParameters(values: Iterable<number>): number[] {
  const result = [0];
  for (const value of Float64Array.from(values).sort()) {
    if (value - result[result.length - 1] > SAME_PARAMETER && value < 1 - SAME_PARAMETER) result.push(value);
  }
  return [...result, 1];
}

export function sheetLines(sheet: Sheet): { u: Lines; v: Lines } {
  const faces = sheet.faces();
  const regions = new Map<number, Rect>();
  for (const face of faces) {
    const a = domainOf(face);
    const b = regions.get(face.region) ?? a;
    const [u0, v0] = [Math.min(a.u0, b.u0), Math.min(a.v0, b.v0)];
    regions.set(face.region, { u0, v0, u1: Math.max(a.u1, b.u1), v1: Math.max(a.v1, b.v1) });
  }
  const domains = [...regions.values()];
  return {
    u: {
      breaks: distinctParameters(new Set(faces.flatMap((face) => face.knotsU))),
      seams: distinctParameters(domains.map((domain) => domain.u0)),
    },
    v: {
      breaks: distinctParameters(new Set(faces.flatMap((face) => face.knotsV))),
      seams: distinctParameters(domains.map((domain) => domain.v0)),
    },
  };
}
