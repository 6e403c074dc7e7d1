import { expect, test } from 'vitest';
import { area } from '../../../../src/analysis/measure.js';
import { convertPart } from '../../../../src/parts/convert/convert-part.js';
import { Effort } from '../../../../src/parts/offset/effort.js';
import { offsetBody } from '../../../../src/parts/offset/offset-body.js';
import { sheetOf, splineOf } from '../../convert/sheets.js';

/** A wave that is drawn out along x, with a ridge of so many degrees across its middle. */
function ridged(degrees: number) {
  const slope = Math.tan((degrees * Math.PI) / 360);
  const surface = splineOf([3, 4], [1, 3], (i, j) => [10 * i, 7 * j, (i % 2) * 10 * slope + [0, 1, -1, 0][j]]);
  return convertPart(sheetOf(surface), { margin: 0 }).brep;
}

test.each([1.5, 12])('splines without margins move locally beside a ridge of %d°', (degrees) => {
  const sheet = ridged(degrees);
  const effort = new Effort(true);
  const moved = offsetBody(sheet, 0.5, { join: 'sharp', tolerance: 0.005, open: new Set(), effort });
  expect(moved.faces).toHaveLength(2);
  const gain = 2 * 0.5 * Math.tan((degrees * Math.PI) / 360) * 21;
  expect(Math.abs(area(moved) - area(sheet) - gain)).toBeLessThan(0.05 * gain);
});
