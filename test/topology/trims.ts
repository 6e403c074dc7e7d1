// Trims whose areas are known in closed form.
const flat = (points) => Float64Array.from(points.flatMap(([u, v]) => [u, v, 0]));

export const bezier = (...points) => ({
  degree: points.length - 1,
  knots: [...points.map(() => 0), ...points.map(() => 1)],
  poles: flat(points),
  weights: new Float64Array(points.length).fill(1),
});

export const polygon = (...corners) => corners.map((corner, i) => bezier(corner, corners[(i + 1) % corners.length]));

export const box = (u0, u1, v0, v1) => polygon([u0, v0], [u1, v0], [u1, v1], [u0, v1]);

export const SQUARE = box(0, 1, 0, 1);

/** A loop of one rational curve; clockwise, as a hole runs, for a negative radius. */
export function circle(u, v, radius, start = 0) {
  const corners = Array.from({ length: 9 }, (_, k) => {
    const angle = start + (Math.sign(radius) * (k % 8) * Math.PI) / 4;
    const reach = Math.abs(radius) * (k % 2 ? Math.SQRT2 : 1);
    return [u + reach * Math.cos(angle), v + reach * Math.sin(angle)];
  });
  const weights = Float64Array.from(corners, (_, k) => (k % 2 ? Math.SQRT1_2 : 1));
  return [{ degree: 2, knots: [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], poles: flat(corners), weights }];
}

export const cells = (rows, columns) =>
  Array.from({ length: rows * columns }, (_, k) => {
    const [i, j] = [Math.floor(k / columns), k % columns];
    return { u0: i / rows, u1: (i + 1) / rows, v0: j / columns, v1: (j + 1) / columns };
  });
