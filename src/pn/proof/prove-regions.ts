// Proves the regions of a surface free of folds, cell by cell: by cheap interval bounds where they suffice, and
// otherwise by the Bernstein coefficients of the area element.
import { lazy } from '../../base/lazy.js';
import { distance } from '../../math/vec3.js';
import { recyclingScratch } from '../../math/bernstein.js';
import { scaled, signOf } from '../../math/interval.js';
import { provePositive, provePositiveRange, type Location } from '../../math/positive-range.js';
import { principalCurvatures } from '../contact.js';
import { boundCell } from '../model/bounds.js';
import { contactInCell, type Region } from '../model/region.js';
import { cellOf } from '../model/spline.js';
import type { SafeOffset, Spot } from '../sheet.js';
import { ProofBuilder, type Proof } from './proof.js';

const gridCell = (breaks: readonly number[], span: number, lines: number): number =>
  Math.floor(((breaks[span] + breaks[span + 1]) / 2) * (lines - 1));

function spotInCell(region: Region, index: number, i: number, j: number, [s, t]: Location): Spot {
  const { breaksU, breaksV, grid } = region;
  const { point } = contactInCell(region, i, j, s, t);
  const nearest = contactInCell(region, i, j, Math.round(s), Math.round(t)).point;
  // Where the tangents vanish or align, not even a corner can be evaluated.
  const corner = nearest.every(Number.isFinite) ? nearest : region.frame.origin;
  const across = distance(corner, contactInCell(region, i, j, 1 - Math.round(s), 1 - Math.round(t)).point);
  return {
    u: breaksU[i] + s * (breaksU[i + 1] - breaksU[i]),
    v: breaksV[j] + t * (breaksV[j + 1] - breaksV[j]),
    // A wild patch may be far from the part, or at infinity; its corners never are.
    position: distance(point, corner) <= across ? point : corner,
    cell: grid ? [gridCell(breaksU, i, grid.rows), gridCell(breaksV, j, grid.columns)] : [i, j],
    region: index,
  };
}

function forEachCell(
  regions: readonly Region[],
  visit: (region: Region, index: number, i: number, j: number) => void,
): void {
  regions.forEach((region, index) => {
    for (let i = 0; i + 1 < region.breaksU.length; i++) {
      for (let j = 0; j + 1 < region.breaksV.length; j++) visit(region, index, i, j);
    }
  });
}

/** A factor of the area element must clear zero by this much, far more than rounding can account for. */
const FACTOR_GUARD = 1e-6;

/** How far a cell can surely be offset each way, if cheap bounds prove it regular. */
function boundReach(region: Region, i: number, j: number, orientation: number): [number, number] | undefined {
  const bounds = boundCell(region.spline, i, j);
  if (!bounds) return undefined;
  const { sign, factors } = region.model.boundArea(bounds);
  const signs = factors.map(({ at }) => signOf(at, FACTOR_GUARD * (1 + at[1] - at[0])));
  if (sign * signs[0] * signs[1] !== orientation) return undefined;
  const reach: [number, number] = [Infinity, Infinity];
  factors.forEach(({ at, slope }, k) => {
    const room = region.frame.scale * (1 - FACTOR_GUARD) * scaled(at, signs[k])[0];
    const [falling, rising] = scaled(slope, signs[k]);
    if (rising > 0) reach[0] = Math.min(reach[0], room / rising);
    if (falling < 0) reach[1] = Math.min(reach[1], -room / falling);
  });
  return reach;
}

/** Whether one cell is proved free of singularities and folds. */
export function isCellRegular(region: Region, i: number, j: number, orientation: number): boolean {
  if (boundReach(region, i, j, orientation)) return true;
  const { family, denominator } = region.model.area(cellOf(region.spline, i, j), orientation);
  return [denominator, family.constant].every((part) => !part || provePositive(part).sign === 'positive');
}

/** Whether a regular cell is proved to stay so on its offsets from `-reach[0]` to `reach[1]`. */
export function cellReaches(
  region: Region,
  i: number,
  j: number,
  orientation: number,
  reach: readonly number[],
): boolean {
  if (boundReach(region, i, j, orientation)?.every((bound, side) => bound >= reach[side])) return true;
  const wanted = reach.map((d) => d / region.frame.scale);
  const [below, above] = wanted.map((d) => ({ proved: d, seen: Infinity }));
  const { family } = region.model.area(cellOf(region.spline, i, j), orientation);
  provePositiveRange(family, [below, above], () => {});
  return below.proved >= wanted[0] && above.proved >= wanted[1];
}

/** The cells of a region that are not proved regular. */
export function irregularCells(region: Region, orientation: number): [number, number][] {
  const cells: [number, number][] = [];
  forEachCell([region], (_, __, i, j) => {
    if (!isCellRegular(region, i, j, orientation)) cells.push([i, j]);
  });
  return cells;
}

/**
 * Proves every cell regular and finds the safe offset range. All cells are held to one `orientation`, so a sheet that
 * turns back exactly on a border between patches is caught too.
 */
export function proveRegions(regions: readonly Region[], orientation: number, size: number): Proof {
  const proof = new ProofBuilder(size);
  const prove = (region: Region, index: number, i: number, j: number): void =>
    recyclingScratch(() => {
      const { family, denominator } = region.model.area(cellOf(region.spline, i, j), orientation);
      proof.add(family, denominator, region.frame.scale, (at) => spotInCell(region, index, i, j, at));
    });
  // The nearer the limits that are known at the start, the less is subdivided.
  const noteCurvatures = lazy(() => {
    forEachCell(regions, (region, index, i, j) => {
      for (const curvature of principalCurvatures(contactInCell(region, i, j, 0.5, 0.5))) {
        proof.noteCurvature(curvature, () => spotInCell(region, index, i, j, [0.5, 0.5]));
      }
    });
    return true;
  });
  const surely = [Infinity, Infinity];
  const bounded: boolean[] = [];
  forEachCell(regions, (region, index, i, j) => {
    const reach = boundReach(region, i, j, orientation);
    bounded.push(reach !== undefined);
    if (reach) for (const side of [0, 1]) surely[side] = Math.min(surely[side], reach[side]);
    else if (noteCurvatures()) prove(region, index, i, j);
  });
  if (!proof.regular) return proof.finish();

  const tighten = lazy(() => {
    noteCurvatures();
    let cell = 0;
    forEachCell(regions, (region, index, i, j) => {
      const reach = bounded[cell++] && boundReach(region, i, j, orientation);
      if (reach) proof.addRegular(reach, () => prove(region, index, i, j));
    });
    return proof.finish().safeOffset;
  });
  const [below, above] = surely.map((reach, side) => Math.min(reach, proof.reaches[side].proved));
  return {
    folds: [],
    undecided: [],
    surelySafe: [-below, above],
    get safeOffset(): SafeOffset {
      return tighten();
    },
  };
}
