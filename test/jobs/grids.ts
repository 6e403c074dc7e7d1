const table = <T>(n: number, at: (s: number, t: number) => T) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => at(i / (n - 1), j / (n - 1))));

/** z = height(x, y) over [-50, 50]², without normals. */
export const heightField = (n: number, height: (x: number, y: number) => number) => ({
  points: table(n, (s, t) => [100 * s - 50, 100 * t - 50, height(100 * s - 50, 100 * t - 50)]),
});

export const wave = (x: number, y: number) => 8 * Math.sin(x / 16) * Math.cos(y / 20);

/** A shallow dome whose middle is `lift` high. */
export const dome = (lift = 0, n = 3) => heightField(n, (x, y) => lift - (x * x + y * y) / 400);

/** A part of a cylinder about the z axis, with outward normals. */
export const cylinder = (radius: number, angle = 2, n = 9) => ({
  points: table(n, (s, t) => [radius * Math.cos(angle * s), radius * Math.sin(angle * s), 40 * t]),
  normals: table(n, (s) => [Math.cos(angle * s), Math.sin(angle * s), 0]),
});

/** A whole torus of the radii 40 and 15, without normals. */
export const torus = (n: number) => ({
  points: table(n, (s, t) => {
    const [a, b] = [2 * Math.PI * s, 2 * Math.PI * t];
    return [(40 + 15 * Math.cos(b)) * Math.cos(a), (40 + 15 * Math.cos(b)) * Math.sin(a), 15 * Math.sin(b)];
  }),
});

/** The wave with seeded, even noise of this amplitude in z. */
export function noisyWave(n: number, amplitude: number) {
  let state = 12345;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647 - 0.5;
  return heightField(n, (x, y) => wave(x, y) + 2 * amplitude * random());
}

/** One line a node, row by row. */
export const toCsv = ({ points, normals }: { points: number[][][]; normals?: number[][][] }) =>
  points.flatMap((row, i) => row.map((point, j) => [...point, ...(normals?.[i][j] ?? [])].join(','))).join('\n');
