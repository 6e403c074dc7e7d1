// A plain simulation of a cut on a triangle mesh or on points of exact faces, which shares nothing with the planner.
import type { Vec3 } from 'pnsurf';

export interface Line {
  rapid: boolean;
  from: Vec3;
  to: Vec3;
}

/** Gives how much stays on a point: its distance to the nearest swept ball. Negative where the ball or its shank cuts it. */
export function cutBy(lines: Line[], ball: number) {
  const radius = ball / 2;
  const cellOf = (x: number) => Math.floor((2 * x) / radius);
  const cells = new Map<number, Line[]>();
  for (const line of lines) {
    const [[i0, i1], [j0, j1]] = [0, 1].map((c) => [
      cellOf(Math.min(line.from[c], line.to[c]) - 1.5 * radius),
      cellOf(Math.max(line.from[c], line.to[c]) + 1.5 * radius),
    ]);
    for (let i = i0; i <= i1; i++) {
      for (let j = j0; j <= j1; j++) if (!cells.get(4096 * i + j)?.push(line)) cells.set(4096 * i + j, [line]);
    }
  }
  return ([x, y, z]: Vec3): number => {
    let ball2 = Infinity;
    let shank2 = Infinity;
    for (const { from, to } of cells.get(4096 * cellOf(x) + cellOf(y)) ?? []) {
      const dx = to[0] - from[0];
      const dy = to[1] - from[1];
      const dz = to[2] - from[2];
      const px = x - from[0];
      const py = y - from[1];
      const pz = z - from[2] - radius;
      const t = Math.min(1, Math.max(0, (px * dx + py * dy + pz * dz) / (dx * dx + dy * dy + dz * dz) || 0));
      ball2 = Math.min(ball2, (px - t * dx) ** 2 + (py - t * dy) ** 2 + (pz - t * dz) ** 2);
      const s = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      if (pz > s * dz) shank2 = Math.min(shank2, (px - s * dx) ** 2 + (py - s * dy) ** 2);
    }
    // The shank counts against the path, never for it.
    return Math.sqrt(shank2 < (radius - 1e-3) ** 2 ? Math.min(shank2, ball2) : ball2) - radius;
  };
}

export const scatter = (count: number) =>
  Array.from({ length: count }, (_, k) => [(k * 0.7548776662466927) % 1, (k * 0.5698402909980532) % 1]);

export type Profile = [r: number, z: number][];

export const arc = (r: number, z: number, radius: number, from: number, to: number, steps: number): Profile =>
  Array.from({ length: steps + 1 }, (_, k) => {
    const angle = ((from + ((to - from) * k) / steps) * Math.PI) / 180;
    return [r + radius * Math.cos(angle), z + radius * Math.sin(angle)];
  });

/** A closed mesh from a profile that runs from the top of the axis to its foot, with the points of each of its bands. */
export function turnedMesh(profile: Profile, sides: number) {
  const corner = ([r, z]: [number, number], side: number): Vec3 => {
    const angle = (2 * Math.PI * (side % sides)) / sides + 0.3;
    return r === 0 ? [0, 0, z] : [r * Math.cos(angle), r * Math.sin(angle), z];
  };
  const positions = profile.flatMap((point) => Array.from({ length: sides }, (_, side) => corner(point, side)).flat());
  const indices: number[] = [];
  for (let band = 0; band + 1 < profile.length; band++) {
    for (let side = 0; side < sides; side++) {
      const [a, b] = [band * sides + side, band * sides + ((side + 1) % sides)];
      if (profile[band + 1][0] > 0) indices.push(a, a + sides, b + sides);
      if (profile[band][0] > 0) indices.push(a, b + sides, b);
    }
  }
  const pointsOn = (band: number, count: number): Vec3[] =>
    scatter(count).map(([u, v]) => {
      const at = [0, 1].map((c) => profile[band][c] + v * (profile[band + 1][c] - profile[band][c])) as [
        number,
        number,
      ];
      const [a, b] = [0, 1].map((k) => corner(at, Math.floor(u * sides) + k));
      return a.map((x, c) => x + ((u * sides) % 1) * (b[c] - x)) as unknown as Vec3;
    });
  return { positions, indices, pointsOn };
}
