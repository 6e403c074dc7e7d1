// The paper's shape optimisation: first get rid of the folds, then lower the ridge energy.
import type { Region } from '../../pn/model/region.js';
import { clamp } from '../../geometry/parameters.js';
import { irregularCells } from '../../pn/proof/prove-regions.js';
import type { Layout } from '../../pn/sheet.js';
import { lengthFreedoms, Net, type Index } from './freedom.js';
import { repairWithin } from './repair-folds.js';
import { smoothRidges } from './smooth-ridges.js';
import { untangle } from './untangle.js';

/** Some seconds of work for each of the two ways to untangle. */
const UNTANGLE_SAMPLES = 3e6;
/** Simpson intervals across a cell: as many as give the whole region about `SAMPLES` samples. */
const SAMPLES = 4000;
const LEAST_INTERVALS = 4;
const MOST_INTERVALS = 24;

/**
 * Untangles a C1 region, then lowers the paper's ridge energy over each node's tangent lengths. Directions and twists
 * change only where lengths alone leave a fold. The result never has more faulty cells than `region`; if some remain,
 * the energy is infinite and is left alone.
 */
export function optimizeRegion(region: Region, layout: Layout): Region {
  const { orientation } = layout;
  const net = new Net(region, layout);
  const across = Math.sqrt(SAMPLES / (net.rows * net.columns));
  const intervals = clamp(2 * Math.floor(across / 2), LEAST_INTERVALS, MOST_INTERVALS);
  let faults: Index[] = irregularCells(region, orientation);
  if (faults.length > 0) {
    const free = lengthFreedoms(region, net.freeNodes(net.cellsAround(faults, 1)));
    const moved = net.cellsAround(faults, 2);
    const untangled = untangle(region, orientation, moved, free, intervals + 2, { samples: UNTANGLE_SAMPLES });
    const left = irregularCells(untangled, orientation);
    if (left.length < faults.length) [region, faults] = [untangled, left];
  }
  if (faults.length > 0) {
    region = repairWithin(region, layout, faults, { samples: UNTANGLE_SAMPLES });
    if (irregularCells(region, orientation).length > 0) return region;
  }
  return smoothRidges(region, net, orientation, intervals);
}
