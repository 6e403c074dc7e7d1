// Puts a list of points into rows and columns, or says which point stands in the way.
import { InputError } from '../../../base/errors.js';
import { distance, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { nameOf, type Remarks } from '../../text/grid-file.js';
import { rowsAndColumns } from './grid-lines.js';
import { arrangeByIndex, findLattice, flawError, flawsOf } from './lattice.js';
import { transposed, type Arrangement, type PointList } from './point-list.js';
import { commonest } from '../../text/records.js';
import { arrangeScan, CLEAR_LEAD, plausibleScans, runStarts, scanWith, type Scan } from './scan-order.js';

type Shape = readonly [rows: number, columns: number];

/**
 * A cell is a kink if it is bent by about 30 degrees, and far more than the average. The worst cell that noise alone
 * makes grows with the logarithm of their number.
 */
const KINK = { strain: 0.13, overAverage: 8, perLogarithm: 2 };
/** The ends of a shorter line are a step apart without its being a ring. */
const SHORTEST_RING = 5;

const describe = ({ rows, columns, backAndForth }: Scan): string =>
  `${rows} rows of ${columns} points${backAndForth ? ', scanned back and forth' : ''}`;

function accept(scan: Scan, list: PointList, remarks: Remarks): Arrangement {
  const { worst, strain, rows, columns } = scan;
  const overAverage = Math.max(KINK.overAverage, KINK.perLogarithm * Math.log(rows * columns));
  if (worst.strain > Math.max(KINK.strain, overAverage * strain)) {
    remarks.warnings.push(
      `As ${describe(scan)}, the grid has a kink near ${nameOf(list.placeOf(worst.point))}. ` +
        'Check that no point there is missing, misplaced or out of order.',
    );
  }
  return arrangeScan(scan);
}

/** If the list falls into rows of one length but for a few, the error that names the first of those. */
function unevenRowError(list: PointList): InputError | undefined {
  const starts = [...runStarts(list.points), list.points.length / 3];
  const lengths = starts.slice(1).map((end, k) => end - starts[k]);
  const usual = commonest(lengths);
  const row = lengths.findIndex((length) => length !== usual);
  if (row < 0 || usual < 3 || lengths.filter((length) => length === usual).length <= lengths.length / 2)
    return undefined;
  const [first, last] = [starts[row], starts[row + 1] - 1];
  const steps = Array.from({ length: last - first }, (_, k) =>
    distance(vectorAt(list.points, first + k), vectorAt(list.points, first + k + 1)),
  );
  const short = lengths[row] < usual;
  const odd = first + steps.indexOf(steps.reduce((a, b) => (short === b > a ? b : a), steps[0]));
  const [from, to, suspect] = [first, last, Math.max(first, odd)].map(list.placeOf);
  return new InputError(
    short ? 'missing-point' : 'ragged-grid',
    `The row from ${nameOf(from)} to ${nameOf(to)} has ${lengths[row]} points, but most rows have ${usual}. ` +
      `Its ${short ? 'longest' : 'shortest'} step follows ${nameOf(suspect)}. Give every row the same number of points.`,
    [suspect],
  );
}

function inferShape(list: PointList, remarks: Remarks, stated?: Shape): Arrangement {
  const count = list.points.length / 3;
  const [best, rival] = plausibleScans(list.points);
  const tied = rival && rival.faults === best.faults && rival.strain <= CLEAR_LEAD * best.strain;
  const take = (scan: Scan): Arrangement => {
    remarks.notes.push(`The points form ${describe(scan)}.`);
    return accept(scan, list, remarks);
  };
  // The file's order goes first: sorting by x and y would scramble an overhang.
  if (best?.faults === 0 && !tied) return take(best);

  const lattice = findLattice(list.points);
  if (lattice) {
    if (flawsOf(lattice) > 0) throw flawError(lattice, list);
    const [first, second] = lattice.axes.map(({ name }) => name);
    const sorted = stated?.[0] === lattice.columns && stated[0] !== lattice.rows ? transposed(lattice) : lattice;
    remarks.notes.push(`Sorted the points by ${first} and ${second} into a ${sorted.rows} x ${sorted.columns} grid.`);
    return sorted;
  }
  if (tied) {
    throw new InputError(
      'ambiguous',
      `The points could be ${describe(best)}, or ${describe(rival)}; or one is missing. ` +
        `Say which with --grid, as in --grid ${best.rows}x${best.columns}.`,
    );
  }
  if (best) return take(best);
  throw (
    unevenRowError(list) ??
    new InputError(
      'not-a-grid',
      `The ${count} points form no grid: they are neither in rows of equal length nor on an x-y lattice. ` +
        'Check that none is missing. For a coarse or rough grid pass --grid ROWSxCOLUMNS, or add "row" and "column" ' +
        'columns; for a matrix of heights pass --spacing. For scattered points pass --scan.',
    )
  );
}

function arrangeAsStated(list: PointList, shape: Shape, remarks: Remarks): Arrangement {
  const count = list.points.length / 3;
  const [rows, columns] = shape;
  const scan = count === rows * columns ? scanWith(list.points, columns) : undefined;
  if (scan?.faults !== 0) {
    try {
      return inferShape(list, remarks, shape);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // With the right count, the user's word stands, and the grid's own check names a repeated point by its node.
      if (!scan && error.places.length > 0) throw error;
    }
  }
  if (!scan) {
    throw new InputError(
      count < rows * columns ? 'missing-point' : 'ragged-grid',
      `--grid ${rows}x${columns} needs ${rows * columns} points, but there are ${count}, ending with ${nameOf(list.placeOf(count - 1))}.`,
      [list.placeOf(count - 1)],
    );
  }
  if (scan.backAndForth) remarks.notes.push(`The points form ${describe(scan)}.`);
  return accept(scan, list, remarks);
}

/** A probe that goes round a part seldom measures its first point twice, and the sheet would then have a slit. */
function warnIfAlmostClosed({ points }: PointList, { rows, columns, order }: Arrangement, remarks: Remarks): void {
  rowsAndColumns({ rows, columns, points }).forEach(({ count, length, along, across }, direction) => {
    const at = (k: number): Vec3 => vectorAt(points, order[(count >> 1) * across + k * along]);
    const [gap, step] = [0, length - 2].map((k) => distance(at(k), at(length - 1)));
    if (length < SHORTEST_RING || Math.abs(gap - step) >= step / 2) return;
    const line = direction === 0 ? 'row' : 'column';
    remarks.warnings.push(
      `A ${line} ends one step short of its start, so the surface has a slit. To close it, repeat each ${line}'s first point at its end.`,
    );
  });
}

/** Finds the node of each point: by the file's indices, by the order of the points, or by their x and y. */
export function arrange(list: PointList, shape: Shape | undefined, remarks: Remarks): Arrangement {
  const count = list.points.length / 3;
  if (count < 4) throw new InputError('grid-too-small', `A grid needs at least 2 x 2 points, but there are ${count}.`);
  let found: Arrangement;
  if (list.indices) {
    found = arrangeByIndex(list, list.indices, remarks);
    remarks.notes.push(`The index columns give a ${found.rows} x ${found.columns} grid.`);
  } else found = shape ? arrangeAsStated(list, shape, remarks) : inferShape(list, remarks);
  warnIfAlmostClosed(list, found, remarks);
  return found;
}
