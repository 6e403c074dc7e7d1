import GcodeToolpath from 'gcode-toolpath';
import type { Vec3 } from 'pnsurf';
import type { Shape } from '../../samples/shapes.js';
import type { Line } from './stock.js';

/** The moves of a program in mm, as an independent parser reads them with the tool's tip at `start`. */
export function parseGcode(program: string, start: Vec3 = [0, 0, 1000]): Line[] {
  const lines: Line[] = [];
  new GcodeToolpath({
    position: { x: start[0], y: start[1], z: start[2] },
    addLine: (modal, a, b) => lines.push({ rapid: modal.motion === 'G0', from: [a.x, a.y, a.z], to: [b.x, b.y, b.z] }),
  }).loadFromStringSync(program);
  return lines;
}

/** The lowest z that a ball reaches over (x, y) while its tip runs along a line. */
function lowestOver(x: number, y: number, { from, to }: Line, radius: number): number {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const px = x - from[0];
  const py = y - from[1];
  const run = Math.sqrt(dx * dx + dy * dy);
  if (run < 1e-9) {
    const squared = radius * radius - px * px - py * py;
    return squared < 0 ? Infinity : Math.min(from[2], to[2]) + radius - Math.sqrt(squared);
  }
  // In the upright plane through (x, y) that is parallel to the line, the ball is a circle that slides down a slope.
  const circle = radius * radius - ((px * dy - py * dx) / run) ** 2;
  if (circle < 0) return Infinity;
  const ahead = (px * dx + py * dy) / run;
  const slope = (to[2] - from[2]) / run;
  const at = Math.min(run, Math.max(0, ahead - slope * Math.sqrt(circle / (1 + slope * slope))));
  const squared = circle - (ahead - at) ** 2;
  return squared < 0 ? Infinity : from[2] + slope * at + radius - Math.sqrt(squared);
}

export interface MillOptions {
  /** Which parameters hold material. */
  keep?: (u: number, v: number) => boolean;
  samples?: number;
  allowance?: number;
}

/** Parameters that share no period with the passes, a tenth of them on the borders. */
function scatter(count: number): [number, number][] {
  return Array.from({ length: count }, (_, k) => {
    const [u, v] = [(k * 0.7548776662466927) % 1, (k * 0.5698402909980532) % 1];
    const side = k % 40;
    return side < 2 ? [side, v] : side < 4 ? [u, side - 2] : [u, v];
  });
}

/**
 * Sweeps a ball along every line over a height field of a true shape. Gives the deepest cut below the shape and the
 * highest material left on it, both along the normal.
 */
export function mill(lines: Line[], ball: number, shape: Shape, options: MillOptions = {}) {
  const { keep = () => true, samples = 20_000, allowance = 0 } = options;
  const radius = ball / 2;
  const cellOf = (x: number) => Math.floor((2 * x) / radius);
  const cells = new Map<number, { x: number; y: number; z: number; up: number; cut: number }[]>();
  for (const [u, v] of scatter(samples).filter(([u, v]) => keep(u, v))) {
    const normal = shape.normal(u, v);
    const [x, y, z] = shape.point(u, v).map((value, axis) => value + allowance * normal[axis]);
    const key = 4096 * cellOf(x) + cellOf(y);
    if (!cells.has(key)) cells.set(key, []);
    cells.get(key)!.push({ x, y, z, up: normal[2], cut: Infinity });
  }
  for (const line of lines) {
    const [[i0, i1], [j0, j1]] = [0, 1].map((axis) => [
      cellOf(Math.min(line.from[axis], line.to[axis]) - radius),
      cellOf(Math.max(line.from[axis], line.to[axis]) + radius),
    ]);
    for (let i = i0; i <= i1; i++) {
      for (let j = j0; j <= j1; j++) {
        for (const post of cells.get(4096 * i + j) ?? []) {
          post.cut = Math.min(post.cut, lowestOver(post.x, post.y, line, radius));
        }
      }
    }
  }
  const left = [...cells.values()].flat().map(({ z, up, cut }) => (cut - z) * up);
  return { gouge: -left.reduce((a, b) => Math.min(a, b)), scallop: left.reduce((a, b) => Math.max(a, b)) };
}
