/** The clamped knot vector over `breaks`, with each inner break repeated `multiplicity` times. */
export function clampedKnots(breaks: readonly number[], degree: number, multiplicity = 1): number[] {
  const knots: number[] = [];
  breaks.forEach((value, i) => {
    const repeats = i === 0 || i === breaks.length - 1 ? degree + 1 : multiplicity;
    for (let k = 0; k < repeats; k++) knots.push(value);
  });
  return knots;
}

/** The distinct values of a knot vector, and how often each stands in it. */
export function distinctKnots(knots: readonly number[]): { values: number[]; multiplicities: number[] } {
  const values: number[] = [];
  const multiplicities: number[] = [];
  for (const knot of knots) {
    if (knot === values.at(-1)) multiplicities[multiplicities.length - 1]++;
    else {
      values.push(knot);
      multiplicities.push(1);
    }
  }
  return { values, multiplicities };
}
