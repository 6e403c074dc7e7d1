import { addScaled, cross, distance, dot, length, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { FlatGrid } from '../../construct/inputs.js';
import { scatteredIndex } from '../../geometry/parameters.js';
import { median, rowsAndColumns, shortestStep, type GridLines } from './order/grid-lines.js';

/** A longer window cancels more of the shape, but needs a finer grid. Below the shortest, shape passes for noise. */
const WINDOW = { longest: 7, shortest: 5 };
/** Enough for a median within a few percent. */
const SAMPLES = 4000;
/** The median of |x| for a standard normal x. */
const MEDIAN_DEVIATION = 0.6745;

/** The highest divided difference of the points, scaled so that it leaves independent noise at its own size. */
function roughness(window: Vec3[], shortest: number): Vec3 | undefined {
  const arc = [0];
  for (let k = 1; k < window.length; k++) {
    const step = distance(window[k], window[k - 1]);
    if (!(step > shortest)) return undefined;
    arc.push(arc[k - 1] + step);
  }
  const total = arc[arc.length - 1];
  const weights = arc.map((s, k) => arc.reduce((w, t, other) => (other === k ? w : (w * total) / (s - t)), 1));
  const norm = Math.hypot(...weights);
  return window.reduce((sum, p, k) => addScaled(sum, subtract(p, window[0]), weights[k] / norm), [0, 0, 0]);
}

function noiseAlong(points: ArrayLike<number>, lines: GridLines, shortest: number): number {
  const width = Math.min(WINDOW.longest, lines.length);
  if (width < WINDOW.shortest) return 0;
  const at = (line: number, k: number): Vec3 =>
    vectorAt(points, Math.max(0, Math.min(lines.count - 1, line)) * lines.across + k * lines.along);
  const starts = lines.length - width + 1;
  const windows = starts * lines.count;
  const deviations: number[] = [];
  for (let sample = 0; sample < Math.min(SAMPLES, windows); sample++) {
    const index = windows > SAMPLES ? scatteredIndex(sample, windows) : sample;
    const [line, start] = [Math.floor(index / starts), index % starts];
    const window = Array.from({ length: width }, (_, k) => at(line, start + k));
    const middle = width >> 1;
    const normal = cross(
      subtract(window[middle + 1], window[middle - 1]),
      subtract(at(line + 1, start + middle), at(line - 1, start + middle)),
    );
    const rough = roughness(window, shortest);
    if (rough && length(normal) > 0) deviations.push(Math.abs(dot(rough, normal)) / length(normal));
  }
  return deviations.length > 0 ? median(Float64Array.from(deviations)) / MEDIAN_DEVIATION : 0;
}

/**
 * Estimates the standard deviation of the points' scatter across the surface, from a sample of high differences.
 * Detail that the grid is too coarse for counts as noise. Under five nodes each way, the answer is 0.
 */
export function estimateNoise(grid: FlatGrid): number {
  const shortest = shortestStep(grid.points);
  return Math.max(...rowsAndColumns(grid).map((lines) => noiseAlong(grid.points, lines, shortest)));
}
