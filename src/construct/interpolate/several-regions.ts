// Interpolation where no one chart serves. Each region follows the grid's ordinary Hermite surface, which gives both
// sides of a seam one curve to keep to.
import { setVector, type Vec3 } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import { breaksWithin, partition, type Part } from '../chart/partition.js';
import { cellCount, pushContact, type Region } from '../../pn/model/region.js';
import { halveIntervals, NODE_LENGTH } from '../../pn/model/spline.js';
import { intoPlane } from '../../pn/model/tangency.js';
import { cellsOf } from '../grid/grid.js';
import { isNoisy } from '../grid/noisy.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { evenly } from '../../geometry/parameters.js';
import { irregularCells } from '../../pn/proof/prove-regions.js';
import { edgesOf, missOfEdge } from '../source/deviation.js';
import { hermiteSource } from '../source/hermite-source.js';
import { differentiateAt, layoutOf, UNIT_SQUARE, type Source } from '../source/source.js';
import type { InterpolateOptions } from './options.js';

/** A shape that needs more regions than this is noise. More spends longer on finding that out. */
const MAX_REGIONS = 48;
/** So is one that needs a region for fewer cells than this. */
const CELLS_PER_REGION = 2;
/** As a share of the size. A tenth of it takes about twice the nodes along each seam. */
const DEFAULT_SEAM_TOLERANCE = 1e-5;
/** Each side of a seam stays within this share of the tolerance from the curve that both follow. */
const SIDE_SHARE = 0.48;
/** Rounds of halving. A gap falls eightfold in each, so one that is left then does not converge. */
const MAX_ROUNDS = 10;
/** Refinement gives up when a region has grown this many times over. More lets noise fill the memory. */
const MAX_GROWTH = 4;
/** But never below this many cells, which a coarse grid with a tight seam tolerance may need. */
const ALWAYS_AFFORDABLE = 4000;
/** The step of the differences that give tangents and twists, as a share of the nearest cell. */
const STEP_SHARE = 0.1;

/** More folded cells than this are noise, not sparse data. More lets hopeless grids be refined for longer. */
const FEW_FOLDS = 200;

/** The Hermite spline of the source's image at the given knots. It meets the source's points and normals there. */
function sampleRegion(source: Source, { rect, chart }: Part, knotsU: number[], knotsV: number[]): Region {
  const { closedU, closedV, pinched } = layoutOf(source.layout, rect);
  const push = (u: number, v: number): ReturnType<typeof pushContact> => {
    const { point, normal } = source.contact(u, v);
    return pushContact(chart, point, normal);
  };
  const stepAt = (knots: number[], k: number): number =>
    STEP_SHARE * Math.min((knots[k + 1] ?? Infinity) - knots[k], knots[k] - (knots[k - 1] ?? -Infinity));
  const nodes = new Float64Array(NODE_LENGTH * knotsU.length * knotsV.length);
  for (let row = 0; row < knotsU.length; row++) {
    for (let column = 0; column < knotsV.length; column++) {
      const i = closedU ? row % (knotsU.length - 1) : row;
      const j = closedV ? column % (knotsV.length - 1) : column;
      const [u, v] = [knotsU[i], knotsV[j]];
      const { a, planeNormal } = push(u, v);
      const { du, dv, duv } = differentiateAt((s, t) => push(s, t).a, u, v, stepAt(knotsU, i), stepAt(knotsV, j));
      const apex = pinched.find((side) => (side[0] === 'u' ? u : v) === rect[side]);
      const still: Vec3 = [0, 0, 0];
      [
        a,
        apex?.[0] === 'v' ? still : intoPlane(du, planeNormal),
        apex?.[0] === 'u' ? still : intoPlane(dv, planeNormal),
        apex ? intoPlane(duv, planeNormal) : duv,
      ].forEach((vector, slot) => setVector(nodes, 4 * (row * knotsV.length + column) + slot, vector));
    }
  }
  const { model, frame } = chart;
  return { model, frame, spline: { knotsU, knotsV, nodes, pinched }, breaksU: knotsU, breaksV: knotsV, smooth: false };
}

/** Halves spans until the seams follow the source and no cell folds. Returns nothing if that does not converge. */
function refineRegion(source: Source, part: Part, offsets: readonly number[], tolerance: number): Region | undefined {
  const { rect } = part;
  const knots = {
    u: breaksWithin(source.breaksU, rect.u0, rect.u1),
    v: breaksWithin(source.breaksV, rect.v0, rect.v1),
  };
  const limit = Math.max(ALWAYS_AFFORDABLE, MAX_GROWTH * knots.u.length * knots.v.length);
  const seams = edgesOf(source.layout, rect).filter(({ seam }) => seam);
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const region = sampleRegion(source, part, knots.u, knots.v);
    const halve = { u: new Set<number>(), v: new Set<number>() };
    for (const { side } of seams) {
      const along = side[0] === 'u' ? 'v' : 'u';
      for (let k = 0; k + 1 < knots[along].length; k++) {
        const misses = evenly(knots[along][k], knots[along][k + 1], 8)
          .slice(1, -1)
          .some((t) => !(missOfEdge(source, region, rect, side, t, offsets).gap <= SIDE_SHARE * tolerance));
        if (misses) halve[along].add(k);
      }
    }
    if (halve.u.size + halve.v.size === 0) {
      const folded = irregularCells(region, source.layout.orientation);
      if (folded.length === 0) return region;
      if (folded.length > FEW_FOLDS) break;
      for (const [i, j] of folded) {
        halve.u.add(i);
        halve.v.add(j);
      }
    }
    if (cellCount(region) > limit) break;
    knots.u = halveIntervals(knots.u, halve.u);
    knots.v = halveIntervals(knots.v, halve.v);
  }
  return undefined;
}

/** The sheet's parameter for each of a source's: node k of n lies at k / (n - 1). */
function byNodeIndex(values: readonly number[], nodeKnots: readonly number[]): number[] {
  return values.map((t) => {
    const k = findInterval(nodeKnots, t);
    return (k + (t - nodeKnots[k]) / (nodeKnots[k + 1] - nodeKnots[k])) / (nodeKnots.length - 1);
  });
}

/**
 * Covers a grid with as few regions as serve, each following the grid's ordinary Hermite surface. They keep every given
 * node and add their own where a seam or a fold asks for them. Returns nothing if the grid is too rough for that.
 */
export function regionsThrough(grid: OrientedGrid, options: InterpolateOptions): Region[] | undefined {
  if (isNoisy(grid)) return undefined;
  const source = hermiteSource(grid);
  const parts = partition(source, UNIT_SQUARE, Math.min(MAX_REGIONS, Math.ceil(cellsOf(grid) / CELLS_PER_REGION)));
  if (!parts) return undefined;
  const tolerance = options.seamTolerance ?? DEFAULT_SEAM_TOLERANCE * grid.size;
  const regions: Region[] = [];
  for (const part of parts) {
    const region = refineRegion(source, part, [0, ...(options.offsets ?? [])], tolerance);
    if (!region) return undefined;
    regions.push({
      ...region,
      grid: { rows: grid.rows, columns: grid.columns },
      breaksU: byNodeIndex(region.breaksU, source.breaksU),
      breaksV: byNodeIndex(region.breaksV, source.breaksV),
    });
  }
  return regions;
}
