// One Gauss-Newton step for a PH spline. Each span has its own starting point, tied stiffly to the end of the one
// before, so the equations are banded although the curve is an integral.
import { findInterval } from '../../../math/basis.js';
import { NormalEquations } from '../../../math/normal-equations.js';
import { addScaled, dot, subtract, type Vec3 } from '../../../math/vec3.js';
import {
  breaksOfSpline,
  mix,
  QUADRATURE,
  rootAt,
  spanAt,
  type PhSpan,
  type PhSpline,
  type Quaternion,
} from './ph-spline.js';

/** The unknowns of a span: a B-spline coefficient of A, and the starting point. */
const BLOCK = 7;
/** A span's rows reach its own block and the next two. The radius is the last unknown of all. */
const ROW = 3 * BLOCK + 1;

export const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** The gradient in A of `direction · A i A*`. */
const pull = (q: Quaternion, e: Vec3): Quaternion => [
  2 * (e[0] * q[0] + e[1] * q[3] - e[2] * q[2]),
  2 * (e[0] * q[1] + e[1] * q[2] + e[2] * q[3]),
  2 * (e[1] * q[1] - e[0] * q[2] - e[2] * q[0]),
  2 * (e[1] * q[0] - e[0] * q[3] + e[2] * q[1]),
];

/** The share that the coefficient before break `k` has in A there. */
function shareBefore(spline: PhSpline, closure: number, k: number): number {
  const length = (i: number): number => {
    const span = spline[closure ? (i + spline.length) % spline.length : i];
    return span ? span.to - span.from : 0;
  };
  return length(k) / (length(k - 1) + length(k));
}

/** The B-spline coefficients of A. A closed spline repeats its first two, times `closure`. */
function coefficientsOf(spline: PhSpline, closure: number): Quaternion[] {
  const middles = spline.map(({ roots }) => roots[1]);
  const last = spline.length - 1;
  if (!closure) return [spline[0].roots[0], ...middles, spline[last].roots[2]];
  return [mix(closure, middles[last], 0, middles[last]), ...middles, mix(closure, middles[0], 0, middles[0])];
}

function splineOf(like: PhSpline, closure: number, coefficients: Quaternion[], starts: Vec3[]): PhSpline {
  const joint = (k: number): Quaternion => {
    const share = shareBefore(like, closure, k);
    return mix(share, coefficients[k], 1 - share, coefficients[k + 1]);
  };
  return like.map(({ from, to }, k) => ({
    from,
    to,
    roots: [joint(k), coefficients[k + 1], joint(k + 1)],
    start: starts[k],
  }));
}

/** Spans that nearly join, with their A made C1. */
export const smoothed = (spans: PhSpline, closure: number): PhSpline =>
  splineOf(
    spans,
    closure,
    coefficientsOf(spans, closure),
    spans.map(({ start }) => start),
  );

/** Rows ask for a change: each takes the present error, and the `scale` of error that counts as 1. */
export class PhSystem {
  private readonly equations: NormalEquations;
  private readonly breaks: number[];
  private readonly blocks: number;
  private readonly shares: number[];
  private readonly row = new Float64Array(ROW);
  private readonly factors = new Float64Array(ROW);
  private readonly indices: number[] = [];

  constructor(
    private readonly spline: PhSpline,
    private readonly closure: number,
  ) {
    this.breaks = breaksOfSpline(spline);
    this.shares = this.breaks.map((_, k) => shareBefore(spline, closure, k));
    const blocks = (this.blocks = spline.length + (closure ? 0 : 2));
    this.equations = new NormalEquations(
      Int32Array.from({ length: BLOCK * blocks + 1 }, (_, i) => {
        const block = Math.floor(i / BLOCK);
        return block >= (closure ? blocks - 2 : blocks) ? 0 : BLOCK * Math.max(0, block - 2);
      }),
    );
  }

  private addRoot(k: number, s: number, gradient: Quaternion, factor: number): void {
    const before = (1 - s) * (1 - s) * this.shares[k];
    const after = s * s * (1 - this.shares[k + 1]);
    for (let c = 0; c < 4; c++) {
      this.row[c] += factor * before * gradient[c];
      this.row[BLOCK + c] += factor * (1 - before - after) * gradient[c];
      this.row[2 * BLOCK + c] += factor * after * gradient[c];
    }
  }

  private addPoint(k: number, t: number, direction: Vec3): void {
    const span = this.spline[k];
    for (const rule of QUADRATURE) {
      const s = (rule[0] * (t - span.from)) / (span.to - span.from);
      this.addRoot(k, s, pull(rootAt(span, s), direction), rule[1] * (t - span.from));
    }
    this.row.set(direction, 4);
  }

  private commit(k: number, error: number, scale: number): void {
    const { row, factors, indices, blocks } = this;
    indices.length = 0;
    // Blocks that wrap round come first, so that the indices rise.
    const first = k + 2 >= blocks ? blocks - k : 0;
    for (let step = 0; step < 3; step++) {
      const own = (first + step) % 3;
      for (let c = 0; c < BLOCK; c++) {
        const factor = row[BLOCK * own + c] * (k + own >= blocks && c < 4 ? this.closure : 1);
        if (factor !== 0) factors[indices.push(BLOCK * ((k + own) % blocks) + c) - 1] = factor;
      }
    }
    if (row[ROW - 1] !== 0) factors[indices.push(BLOCK * blocks) - 1] = row[ROW - 1];
    this.equations.add(indices, factors, [-error], 1 / (scale * scale));
    row.fill(0);
  }

  /** `direction · c(t) + ofRadius · radius` is too large by `error`. */
  point(t: number, direction: Vec3, error: number, scale: number, ofRadius = 0): void {
    const k = findInterval(this.breaks, t);
    this.addPoint(k, t, direction);
    this.row[ROW - 1] = ofRadius;
    this.commit(k, error, scale);
  }

  /** Asks that `gradientAt(A) · A` be 0 at `t`, where that is homogeneous of the given degree. */
  private vanish(t: number, gradientAt: (root: Quaternion) => Quaternion, degree: number, scale: number): void {
    const k = findInterval(this.breaks, t);
    const span = this.spline[k];
    const s = (t - span.from) / (span.to - span.from);
    const root = rootAt(span, s);
    const gradient = gradientAt(root);
    this.addRoot(k, s, gradient, 1);
    this.commit(k, root.reduce((sum, x, c) => sum + x * gradient[c], 0) / degree, scale);
  }

  /** The tangent at `t` is to be at right angles to `normal`. */
  across(t: number, normal: Vec3, angle: number): void {
    this.vanish(t, (root) => pull(root, normal), 2, angle);
  }

  /** The frame at `t` is not to be twisted about the tangent against that of `target`. */
  untwisted(t: number, [a, b, c, d]: Quaternion, angle: number): void {
    this.vanish(t, () => [-b, a, d, -c], 1, angle / 2);
  }

  /**
   * The spline after the step, and the change of the radius.
   *
   * @param gap The scale of the gaps between spans.
   * @param stride The scale of the step in A, which holds back what the rows leave free.
   */
  solve(gap: number, stride: number): [PhSpline, number] {
    const { spline, closure, blocks, equations } = this;
    spline.forEach((span: PhSpan, k) => {
      if (!closure && k === spline.length - 1) return;
      const miss = subtract(spanAt(span, span.to).point, spline[(k + 1) % spline.length].start);
      AXES.forEach((axis, c) => {
        this.addPoint(k, span.to, axis);
        this.row[BLOCK + 4 + c] = -1;
        this.commit(k, dot(miss, axis), gap);
      });
    });
    const spanLength = (this.breaks[spline.length] - this.breaks[0]) / spline.length;
    for (let i = 0; i <= BLOCK * blocks; i++) {
      equations.add([i], [1], [0], 1 / (i % BLOCK < 4 && i < BLOCK * blocks ? stride : stride * spanLength) ** 2);
    }
    const step = equations.solve();
    const coefficients = coefficientsOf(spline, closure).map((old, j) => {
      const at = BLOCK * (j % blocks);
      return mix(1, old, j >= blocks ? closure : 1, [step[at], step[at + 1], step[at + 2], step[at + 3]]);
    });
    const starts = spline.map(({ start }, k) =>
      addScaled(start, [step[BLOCK * k + 4], step[BLOCK * k + 5], step[BLOCK * k + 6]], 1),
    );
    return [splineOf(spline, closure, coefficients, starts), step[BLOCK * blocks]];
  }
}
