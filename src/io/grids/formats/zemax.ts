import type { Unit } from '../../../base/units.js';
import { isCount, numberLines, type NumberLine } from '../../text/number-lines.js';
import type { GridFormat } from './format.js';
import { heightGrid, steps, takeValues } from './heights.js';

const UNIT_FLAGS: readonly Unit[] = ['mm', 'cm', 'in', 'm'];

/**
 * `nx ny dx dy unit xdec ydec`, then a line a node from the corner at -x and +y: the sag, three derivatives, and a flag
 * for no data. The grid is centred on the decentre.
 */
export const zemax: GridFormat = {
  name: 'a Zemax grid sag',
  extensions: ['dat'],
  read({ head, text }, _, remarks) {
    const [top, next] = head.lines;
    if (!next || top.values.length < 5 || top.values.length > 7 || next.values.length > 5) return undefined;
    const [nx, ny, dx, dy, flag, x = 0, y = 0] = top.values;
    if (!(isCount(nx) && isCount(ny) && dx > 0 && dy > 0 && UNIT_FLAGS[flag])) return undefined;
    // Five whole numbers could also start a matrix of heights.
    if (top.values.length === next.values.length && head.extension !== 'dat') return undefined;
    let sloped = false;
    function* sags(): Generator<NumberLine> {
      for (const { line, fields, values } of numberLines(text(), next.line)) {
        sloped ||= Boolean(values[1] || values[2]);
        yield values[4] ? { line, fields: ['nan'], values: [NaN] } : { line, fields: [fields[0]], values: [values[0]] };
      }
    }
    const heights = takeValues(sags(), nx * ny);
    if (sloped) remarks.notes.push("The file's derivatives are not used: the normals are estimated from the sags.");
    const along = steps(x - (dx * (nx - 1)) / 2, dx, nx);
    return heightGrid({ ...heights, along, down: steps(y + (dy * (ny - 1)) / 2, -dy, ny), unit: UNIT_FLAGS[flag] });
  },
};
