/** The value that `share` of the values are not above. */
export const quantile = (values: ArrayLike<number>, share: number): number =>
  new Float64Array(values).sort()[Math.floor(share * (values.length - 1))];
