// Local repair of folds: clusters of faulty cells are untangled one by one, with more freedom at each try.
import type { Region } from '../../pn/model/region.js';
import type { Layout } from '../../pn/sheet.js';
import { calmNodes } from './calm-nodes.js';
import { allFreedoms, Net, type Index } from './freedom.js';
import { faultyAmong, untangle, type Budget } from './untangle.js';

/** More faulty cells than this mean noise or a wrong chart, which no local change cures. */
const MAX_FAULTS = 64;
/** About a second of work. */
const REPAIR_SAMPLES = 1e6;
/**
 * Each try frees the corners of the cells within `reach` of a fault, and goes on from the last or from calm nodes.
 * Later ones sample finer, to see narrower folds.
 */
const TRIES = [
  { reach: 0, intervals: 6, calm: false },
  { reach: 0, intervals: 6, calm: true },
  { reach: 1, intervals: 8, calm: false },
  { reach: 1, intervals: 16, calm: false },
];

/** Groups faults that are so close that their first tries would move the same cell. */
function clusters(net: Net, faults: readonly Index[]): Index[][] {
  const waiting = new Map(faults.map((cell) => [cell.join(), cell]));
  const groups: Index[][] = [];
  for (const [key, first] of waiting) {
    const group = [first];
    waiting.delete(key);
    for (const member of group) {
      group.push(...net.cellsAround([member], 2).filter((cell) => waiting.delete(cell.join())));
    }
    groups.push(group);
  }
  return groups;
}

function repairCluster(region: Region, net: Net, orientation: number, cluster: Index[], budget: Budget): Region {
  let best = region;
  let current = region;
  for (const { reach, intervals, calm } of TRIES) {
    if (budget.samples <= 0) break;
    const moved = net.cellsAround(cluster, reach + 1);
    const before = faultyAmong(best, moved, orientation).length;
    const nodes = net.freeNodes(net.cellsAround(cluster, reach));
    if (calm) current = calmNodes(region, nodes);
    current = untangle(current, orientation, moved, allFreedoms(current, nodes), intervals, budget);
    const left = faultyAmong(current, moved, orientation).length;
    if (left < before) best = current;
    if (left === 0) break;
  }
  return best;
}

/** Repairs any number of faults, as far as a budget goes. No cluster's change is kept unless it proves more cells. */
export function repairWithin(region: Region, layout: Layout, faults: readonly Index[], budget: Budget): Region {
  const net = new Net(region, layout);
  return clusters(net, faults).reduce(
    (current, cluster) => repairCluster(current, net, layout.orientation, cluster, budget),
    region,
  );
}

/**
 * Tries to make the faulty `cells` of a C1 region regular, by changing the tangents and twists of their nodes and of
 * those next to them. Points, normals, closures, apexes and seams stay. If nothing is gained, `region` itself returns.
 */
export function repairFolds(region: Region, layout: Layout, cells: readonly Index[]): Region {
  return cells.length > MAX_FAULTS ? region : repairWithin(region, layout, cells, { samples: REPAIR_SAMPLES });
}
