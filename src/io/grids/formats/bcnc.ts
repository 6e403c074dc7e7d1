import { errorAtLine } from '../../text/grid-file.js';
import { isCount, numberLines } from '../../text/number-lines.js';
import type { GridFormat } from './format.js';
import { heightGrid, spread, takeValues } from './heights.js';

/** bCNC prints six digits, so a point lies within this share of a step of its node. */
const NODE_SLACK = 0.01;

/** The range and count of x, those of y, the probe's depths and feed, then x, y and z of each node, row by row. */
export const bcnc: GridFormat = {
  name: "bCNC's probe map",
  extensions: ['probe'],
  read({ head, text }) {
    const top = head.lines.slice(0, 5).map(({ values }) => values);
    if (top.length < 5 || top.some((values) => values.length !== 3)) return undefined;
    const [[x0, x1, nx], [y0, y1, ny], , first, second] = top;
    if (!(isCount(nx) && isCount(ny) && x0 < x1 && y0 < y1)) return undefined;
    const [dx, dy] = [(x1 - x0) / (nx - 1), (y1 - y0) / (ny - 1)];
    const isAt = ([x, y]: readonly number[], node: number): boolean =>
      Math.abs((x - x0) / dx - (node % nx)) + Math.abs((y - y0) / dy - Math.floor(node / nx)) < NODE_SLACK;
    if (!isAt(first, 0) || !isAt(second, 1)) return undefined;
    const heights = [...numberLines(text(), head.lines[3].line)].map(({ line, fields, values }, node) => {
      if (values.length === 3 && isAt(values, node)) return { line, fields: fields.slice(2), values: values.slice(2) };
      throw errorAtLine(
        'missing-point',
        line,
        `Line ${line} is not the next node of the grid in the header. A point is missing or out of order.`,
      );
    });
    return heightGrid({ ...takeValues(heights, nx * ny), along: spread(x0, x1, nx), down: spread(y0, y1, ny) });
  },
};
