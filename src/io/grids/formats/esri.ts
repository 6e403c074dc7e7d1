import { numberLines } from '../../text/number-lines.js';
import type { GridFormat } from './format.js';
import { heightGrid, steps, takeValues } from './heights.js';

const KEY = /^(ncols|nrows|[xy]ll(corner|center|centre)|cellsize|d[xy]|nodata_value)$/i;
/** What the format takes for no data when the header names nothing. */
const DEFAULT_BLANK = -9999;

/** Keys and values, then the heights at the cells' centres, with the northern row first. */
export const esri: GridFormat = {
  name: 'an ESRI ASCII raster',
  extensions: ['asc'],
  read({ head, text }) {
    const keyed = head.lines.filter(({ fields }) => KEY.test(fields[0]));
    const header = Object.fromEntries(
      keyed.map(({ fields, values }) => [fields[0].toLowerCase().replace('centre', 'center'), values[1]]),
    );
    if (!('ncols' in header && 'nrows' in header)) return undefined;
    const [along, down] = ['x', 'y'].map((axis, k) => {
      const step = header[`d${axis}`] ?? header.cellsize;
      const start = header[`${axis}llcenter`] ?? header[`${axis}llcorner`] + step / 2;
      return steps(start, step, k === 0 ? header.ncols : header.nrows);
    });
    const blank = header.nodata_value ?? DEFAULT_BLANK;
    return heightGrid({
      ...takeValues(numberLines(text(), keyed[keyed.length - 1].line + 1), along.length * down.length),
      along,
      down: down.reverse(),
      // A mark in single precision is printed with other digits in the header than among the heights.
      isBlank: (value) => Math.abs(value - blank) <= 1e-6 * Math.abs(blank),
    });
  },
};
