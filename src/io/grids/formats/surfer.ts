import { InputError } from '../../../base/errors.js';
import { numberLines } from '../../text/number-lines.js';
import type { GridFormat } from './format.js';
import { heightGrid, spread, takeValues } from './heights.js';

/** Surfer blanks a node with 1.70141e38 or more. */
const BLANK = 1.7014e38;

/** `DSAA`, the counts, the ranges of x, y and z, then the heights with the southern row first. */
export const surfer: GridFormat = {
  name: 'a Surfer ASCII grid',
  extensions: ['grd'],
  read({ head, text }) {
    if (/^DS(BB|RB)/.test(head.text)) {
      throw new InputError('unknown-format', 'The file is a binary Surfer grid. Save it as a Surfer 6 text grid.');
    }
    const start = head.lines.findIndex(({ fields }) => fields[0].toUpperCase() === 'DSAA');
    if (start < 0) return undefined;
    const header = head.lines.slice(start + 1, start + 5);
    const [nx, ny, x0, x1, y0, y1] = header.flatMap(({ values }) => values);
    const [along, down] = [spread(x0, x1, nx), spread(y0, y1, ny)];
    const heights = takeValues(numberLines(text(), header[header.length - 1].line + 1), nx * ny);
    return heightGrid({ ...heights, along, down, isBlank: (value) => value >= BLANK });
  },
};
