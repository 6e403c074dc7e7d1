/** Numbers from 0 to 1 that are the same on every run. */
export function randomFrom(seed: number) {
  let state = seed * 7919 + 1;
  return () => (state = (state * 48271) % 2147483647) / 2147483647;
}

export const wave = (x: number, y: number) => 8 * Math.sin(x / 16) * Math.cos(y / 20);

/** A wavy disc about 90 wide, with a hole of radius 8 at (12, 5). */
export const ragged = (x: number, y: number) =>
  Math.hypot(x, y) < 44 + 4 * Math.sin(5 * Math.atan2(y, x)) && Math.hypot(x - 12, y - 5) > 8;

/** Points of a map from [-50, 50]², at random places that `keeps` keeps, with Gaussian noise. */
export function cloud(
  count: number,
  map: (x: number, y: number) => number[],
  noise = 0,
  keeps: (x: number, y: number) => boolean = () => true,
  seed = 1,
) {
  const random = randomFrom(seed);
  const gauss = () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random());
  const points: number[] = [];
  while (points.length < 3 * count) {
    const [x, y] = [100 * random() - 50, 100 * random() - 50];
    if (keeps(x, y)) points.push(...map(x, y).map((coordinate) => coordinate + noise * gauss()));
  }
  return points;
}

export const graph = (height: (x: number, y: number) => number) => (x: number, y: number) => [x, y, height(x, y)];
