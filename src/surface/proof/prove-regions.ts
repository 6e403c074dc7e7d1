import { provePositive, type Location } from '../../bezier/positive-range.js';
import { principalCurvatures } from '../contact.js';
import { contactInCell, type Region } from '../model/region.js';
import { cellOf } from '../model/spline.js';
import type { Spot } from '../sheet.js';
import { ProofBuilder, type Proof } from './proof.js';

function spotInCell(region: Region, index: number, i: number, j: number, [s, t]: Location): Spot {
  const { breaksU, breaksV } = region;
  const { point } = contactInCell(region, i, j, s, t);
  return {
    u: breaksU[i] + s * (breaksU[i + 1] - breaksU[i]),
    v: breaksV[j] + t * (breaksV[j + 1] - breaksV[j]),
    // A pole has no position, but the cell's corner has.
    position: point.every(Number.isFinite) ? point : contactInCell(region, i, j, 0, 0).point,
    cell: [i, j],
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

/** Whether one cell is proved free of poles and folds. */
export function isCellRegular(region: Region, i: number, j: number, orientation: number): boolean {
  const { family, denominator } = region.model.area(cellOf(region.spline, i, j), orientation);
  return [denominator, family.constant].every((part) => !part || provePositive(part).sign === 'positive');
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
  forEachCell(regions, (region, index, i, j) => {
    for (const curvature of principalCurvatures(contactInCell(region, i, j, 0.5, 0.5))) {
      proof.noteCurvature(curvature, () => spotInCell(region, index, i, j, [0.5, 0.5]));
    }
  });
  forEachCell(regions, (region, index, i, j) => {
    const { family, denominator } = region.model.area(cellOf(region.spline, i, j), orientation);
    proof.add(family, denominator, region.frame.scale, (at) => spotInCell(region, index, i, j, at));
  });
  return proof.finish();
}
