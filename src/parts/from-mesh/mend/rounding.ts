// How exact a mesh's coordinates are, told from the numbers themselves: single precision, a few digits of text, or the
// lattice of a compressed file.

/** Of the largest coordinate: a few steps of single precision. */
const SINGLE_SHARE = 4e-7;
/** Of the size. A coarser step is taken for round numbers that were meant, and not for rounding. */
const COARSEST_STEP = 3e-4;
/** A point and the plane through three others are each off by up to 0.87 steps. */
const STEPS_OFF = 1.5;
/** Coordinates that are looked at. More find the step of a sparse lattice more often. */
const SAMPLES = 30_000;

/** The step of which all differences between rising values are multiples, or 0. */
function latticeStep(values: Float64Array, noise: number): number {
  const gaps = values.map((value, k) => value - (values[k - 1] ?? value)).filter((gap) => gap > noise);
  const step = gaps.reduce((a, b) => Math.min(a, b), Infinity);
  const short = gaps.filter((gap) => gap < 8.5 * step);
  const isLattice = short.length > 20 && short.every((gap) => Math.abs(gap / step - Math.round(gap / step)) < 0.05);
  return isLattice ? step : 0;
}

export function roundingOf(points: ArrayLike<number>, size: number): number {
  const values = Float64Array.from({ length: Math.min(points.length, SAMPLES) }, (_, k) => points[k]).filter(
    Number.isFinite,
  );
  const largest = values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const isSingle = values.every((x) => Math.fround(x) === x);
  // Text often holds numbers that were in single precision before, but map coordinates cannot have been.
  const single = SINGLE_SHARE * Math.max(size, isSingle ? largest : Math.min(largest, 20 * size));
  const isMultiple = (x: number, step: number): boolean =>
    Math.abs(x - step * Math.round(x / step)) <= (isSingle ? 6e-8 : 1e-14) * Math.abs(x);
  const steps = [0, 1, 2].map((axis) => latticeStep(values.filter((_, k) => k % 3 === axis).sort(), single));
  const coarsest = Math.floor(Math.log10(COARSEST_STEP * size));
  // Numbers that are multiples of a still coarser step are round ones.
  const decimal = [1, 0, -1, -2]
    .map((k) => 10 ** (coarsest + k))
    .find((step) => values.every((x) => isMultiple(x, step)));
  const hasSixDigits = !isSingle && values.every((x) => Number(x.toPrecision(6)) === x);
  steps.push(decimal ?? (hasSixDigits ? 10 ** (Math.floor(Math.log10(largest)) - 5) : 0));
  return Math.max(single, ...steps.filter((step) => step <= COARSEST_STEP * size).map((step) => STEPS_OFF * step));
}
