// A list of points that is to be a scan, or that forms no grid, goes on as one row.
import { InputError, type InputErrorCode } from '../../base/errors.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { findLattice, flawsOf } from '../grids/order/lattice.js';
import type { PointList } from '../grids/order/point-list.js';
import { runStarts } from '../grids/order/scan-order.js';
import type { Reading, ReadOptions, Remarks } from '../text/grid-file.js';
import { requireNodeCount } from '../text/limits.js';
import { commonest } from '../text/records.js';
import { withoutBlankPoints } from './blank-points.js';

/** A shorter list that is no grid is a grid with a fault. */
const FEWEST_POINTS = 50;
/** So is a lattice with fewer flaws, or a list with fewer rows of an odd length: its user wants to hear of them. */
const [FEWEST_FLAWS, FEWEST_ODD_ROWS] = [10, 3];

const withHint = ({ code, message, places }: InputError): InputError =>
  new InputError(code as InputErrorCode, `${message} To fit the points as a scan instead, pass --scan.`, places);

/** A refusal without its advice. */
export const causeOf = ({ message }: InputError): string => message.split(/(?<=\.) (?=[A-Z])/)[0];

/** The points as one row, less those that are blank. */
function cloudOf(list: Omit<PointList, 'placeOf'>, remarks: Remarks, noGrid?: InputError): Reading {
  const known = withoutBlankPoints(list, remarks);
  return { grid: { rows: 1, columns: known.points.length / 3, ...known }, unit: list.unit, cloud: { noGrid } };
}

/** A grid with blank nodes: a scan with holes if it is to be one or has many, and else the refusal. */
export function cloudWithBlanks(
  given: Pick<FlatGrid, 'points' | 'normals'> & Pick<PointList, 'unit'>,
  { cloud, grid }: ReadOptions,
  remarks: Remarks,
  refusal: InputError,
): Reading {
  const list = {
    ...given,
    points: Float64Array.from(given.points),
    normals: given.normals && Float64Array.from(given.normals),
  };
  let blanks = 0;
  for (let k = 0; k < list.points.length; k += 3)
    blanks += Number(!Number.isFinite(list.points[k] + list.points[k + 1] + list.points[k + 2]));
  if (cloud === 'always') {
    remarks.warnings.push(causeOf(refusal));
    return cloudOf(list, remarks);
  }
  if (cloud && !grid && blanks >= FEWEST_FLAWS && list.points.length / 3 - blanks >= FEWEST_POINTS)
    return cloudOf(list, remarks, refusal);
  throw cloud && blanks > 0 ? withHint(refusal) : refusal;
}

function isFarFromGrid({ points }: PointList): boolean {
  const lattice = findLattice(points);
  if (lattice) return flawsOf(lattice) >= FEWEST_FLAWS;
  const starts = [...runStarts(points), points.length / 3];
  const lengths = starts.slice(1).map((end, k) => end - starts[k]);
  const usual = commonest(lengths);
  return lengths.filter((length) => length !== usual).length >= FEWEST_ODD_ROWS;
}

/** What `asGrid` makes of a list, or the list as a cloud where the options ask for that. */
export function gridOrCloud(
  list: PointList,
  { cloud, grid }: ReadOptions,
  remarks: Remarks,
  asGrid: () => Reading,
): Reading {
  if (cloud === 'always') return cloudOf(list, remarks);
  try {
    requireNodeCount(list.points.length / 3);
    return asGrid();
  } catch (error) {
    if (!(error instanceof InputError && cloud && !grid && list.points.length >= 3 * FEWEST_POINTS)) throw error;
    const flawed = ['missing-point', 'ragged-grid', 'repeated-point'].includes(error.code);
    if (['not-a-grid', 'too-large'].includes(error.code) || (flawed && isFarFromGrid(list)))
      return cloudOf(list, remarks, error);
    throw withHint(error);
  }
}
