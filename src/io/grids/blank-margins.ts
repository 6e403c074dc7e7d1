// A probe cannot reach the whole bed, and a raster is often padded. Lines that are blank all along the border are dropped.
import type { Reading, Remarks } from '../text/grid-file.js';

/** The reading without such lines, if the rest is a full grid. Otherwise the reading as it is. */
export function withoutBlankMargins(reading: Reading, remarks: Remarks): Reading {
  const { rows, columns, points, normals } = reading.grid;
  let [top, bottom, left, right, known] = [rows, -1, columns, -1, 0];
  for (let k = 0; k < rows * columns; k++) {
    if (!Number.isFinite(points[3 * k] + points[3 * k + 1] + points[3 * k + 2])) continue;
    const [i, j] = [Math.floor(k / columns), k % columns];
    [top, bottom, left, right] = [Math.min(top, i), i, Math.min(left, j), Math.max(right, j)];
    known++;
  }
  const [height, width] = [bottom - top + 1, right - left + 1];
  if (height < 2 || width < 2 || known !== height * width || known === rows * columns) return reading;
  const crop = (values: ArrayLike<number>): Float64Array =>
    new Float64Array(3 * known).map(
      (_, k) => values[3 * ((top + Math.floor(k / (3 * width))) * columns + left) + (k % (3 * width))],
    );
  remarks.warnings.push(
    `Blank lines at the border are left out: ${height} x ${width} of ${rows} x ${columns} nodes remain.`,
  );
  return {
    grid: { rows: height, columns: width, points: crop(points), normals: normals && crop(normals) },
    unit: reading.unit,
    locate: (i, j) => reading.locate?.(top + i, left + j) ?? {},
  };
}
