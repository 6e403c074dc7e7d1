import { isCount, numberLines } from '../../text/number-lines.js';
import type { GridFormat } from './format.js';
import { heightGrid, spread, takeValues } from './heights.js';

/** The border's corner and size, the counts and the probe's depths, how it interpolates, then rows from the front. */
export const candle: GridFormat = {
  name: "Candle's height map",
  extensions: ['map'],
  read({ head, text }) {
    const [border, grid, interpolation, row] = head.lines.map(({ values }) => values);
    if (!row || border.length !== 4 || grid.length < 4 || interpolation.length !== 3) return undefined;
    const [[x, y, width, height], [nx, ny]] = [border, grid];
    if (!(isCount(nx) && isCount(ny) && row.length === nx && isCount(interpolation[0], 0))) return undefined;
    const heights = takeValues(numberLines(text(), head.lines[3].line), nx * ny);
    return heightGrid({ ...heights, along: spread(x, x + width, nx), down: spread(y, y + height, ny) });
  },
};
