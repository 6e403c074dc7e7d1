import { domainOf, type Rect } from '../geometry/nurbs/nurbs.js';
import { addTo, sortedDistinct } from '../topology/from-sheet/tiling.js';
import type { Patch, Sheet } from '../pn/sheet.js';
import type { Surface } from '../construct/surface.js';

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

/** A region, with the parameters at which its patches meet. */
export interface RegionLines {
  readonly domain: Rect;
  readonly u: readonly number[];
  readonly v: readonly number[];
}

/** A built surface knows its regions without the cost of making its faces. */
export function regionsOf(sheet: Sheet | Surface): RegionLines[] {
  if ('regions' in sheet) return sheet.regions.map(({ domain, breaks }) => ({ domain, ...breaks }));
  const byRegion = new Map<number, Patch[]>();
  for (const face of sheet.faces()) addTo(byRegion, face.region, face);
  return [...byRegion.values()].map((faces) => {
    const u = sortedDistinct(faces.flatMap((face) => face.knotsU));
    const v = sortedDistinct(faces.flatMap((face) => face.knotsV));
    return { domain: { u0: u[0], u1: u[u.length - 1], v0: v[0], v1: v[v.length - 1] }, u, v };
  });
}

/** Tells where a sheet has a patch. A trimmed one may lack those that it cuts away. */
export function coverageOf(sheet: Sheet | Surface): (u: number, v: number) => boolean {
  if (!sheet.layout.trim) return () => true;
  const rects = 'regions' in sheet ? sheet.regions.map(({ domain }) => domain) : sheet.faces().map(domainOf);
  return (u, v) => rects.some(({ u0, u1, v0, v1 }) => u >= u0 && u <= u1 && v >= v0 && v <= v1);
}

export function sheetLines(sheet: Sheet): { u: Lines; v: Lines } {
  const regions = regionsOf(sheet);
  const domains = regions.map((region) => region.domain);
  return {
    u: {
      breaks: distinctParameters(regions.flatMap((region) => region.u)),
      seams: distinctParameters(domains.flatMap(({ u0, u1 }) => [u0, u1])),
    },
    v: {
      breaks: distinctParameters(regions.flatMap((region) => region.v)),
      seams: distinctParameters(domains.flatMap(({ v0, v1 }) => [v0, v1])),
    },
  };
}
