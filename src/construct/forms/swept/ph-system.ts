// One Gauss-Newton step for a PH spline. Each span has its own starting point, tied stiffly to the end of the one
// before, so the equations are banded although the curve is an integral.
import { findInterval } from '../../../math/basis.js';
import { NormalEquations } from '../../../math/normal-equations.js';
import { addScaled, subtract, type Vec3 } from '../../../math/vec3.js';
import {
  breaksOfSpline,
  inner,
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
/** A span's rows reach three coefficients of A, its own starting point and the next one's, and the radius. */
const [START, NEXT_START, RADIUS, ROW] = [12, 15, 18, 19];
const NONE: Vec3 = [0, 0, 0];
const AXES: readonly Vec3[] = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];
const [NODES, WEIGHTS] = [0, 1].map((part) => Float64Array.from(QUADRATURE, (rule) => rule[part]));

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

const row = new Float64Array(ROW);
const indices = new Int32Array(ROW);
const factors = new Float64Array(ROW);
const [q, gradient] = [new Float64Array(4), new Float64Array(4)];

/** Rows ask for a change: each takes the present error, and the `scale` of error that counts as 1. */
export class PhSystem {
  private readonly equations: NormalEquations;
  private readonly breaks: number[];
  private readonly blocks: number;
  private readonly shares: number[];
  private readonly roots: Float64Array;

  constructor(
    private readonly spline: PhSpline,
    private readonly closure: number,
  ) {
    this.breaks = breaksOfSpline(spline);
    this.shares = this.breaks.map((_, k) => shareBefore(spline, closure, k));
    this.roots = new Float64Array(12 * spline.length);
    spline.forEach(({ roots }, k) => roots.forEach((root, i) => this.roots.set(root, 12 * k + 4 * i)));
    const blocks = (this.blocks = spline.length + (closure ? 0 : 2));
    // The radius is the last unknown of all.
    this.equations = new NormalEquations(
      new Int32Array(BLOCK * blocks + 1).map((_, i) => {
        const block = Math.floor(i / BLOCK);
        return block >= (closure ? blocks - 2 : blocks) ? 0 : BLOCK * Math.max(0, block - 2);
      }),
    );
  }

  /** Adds to the row the change of `gradient · A` at a share of span `k`. */
  private addRoot(k: number, s: number, factor: number): void {
    const before = factor * (1 - s) * (1 - s) * this.shares[k];
    const after = factor * s * s * (1 - this.shares[k + 1]);
    for (let c = 0; c < 4; c++) {
      row[c] += before * gradient[c];
      row[4 + c] += (factor - before - after) * gradient[c];
      row[8 + c] += after * gradient[c];
    }
  }

  /** Adds the change of `e · A i A*`. */
  private addTangent(k: number, s: number, e: Vec3, factor: number): void {
    const { roots } = this;
    for (let c = 0, at = 12 * k; c < 4; c++, at++) {
      q[c] = (1 - s) * ((1 - s) * roots[at] + 2 * s * roots[at + 4]) + s * s * roots[at + 8];
    }
    gradient[0] = e[0] * q[0] + e[1] * q[3] - e[2] * q[2];
    gradient[1] = e[0] * q[1] + e[1] * q[2] + e[2] * q[3];
    gradient[2] = e[1] * q[1] - e[0] * q[2] - e[2] * q[0];
    gradient[3] = e[1] * q[0] - e[0] * q[3] + e[2] * q[1];
    this.addRoot(k, s, 2 * factor);
  }

  private addPoint(k: number, s: number, direction: Vec3): void {
    const length = s * (this.breaks[k + 1] - this.breaks[k]);
    for (let i = 0; i < NODES.length; i++) this.addTangent(k, s * NODES[i], direction, WEIGHTS[i] * length);
    for (let c = 0; c < 3; c++) row[START + c] = direction[c];
  }

  private commit(k: number, error: number, scale: number): void {
    const { blocks, closure } = this;
    const { matrix, rightSides } = this.equations;
    const { entries, rows } = matrix;
    let count = 0;
    for (let i = 0; i < ROW; i++) {
      if (row[i] === 0) continue;
      const block = k + (i < START ? i >> 2 : i < NEXT_START ? 0 : 1);
      const within = i < START ? i & 3 : 4 + (i % 3);
      indices[count] = i === RADIUS ? BLOCK * blocks : BLOCK * (block < blocks ? block : block - blocks) + within;
      factors[count++] = ((i < START && block >= blocks ? closure : 1) * row[i]) / scale;
      row[i] = 0;
    }
    for (let a = 0; a < count; a++) {
      const i = indices[a];
      rightSides[i] -= (factors[a] * error) / scale;
      for (let b = 0; b <= a; b++) {
        const j = indices[b];
        entries[j > i ? rows[j] + i : rows[i] + j] += factors[a] * factors[b];
      }
    }
  }

  /** `ofPoint · c(t) + ofTangent · c′(t) + ofRadius · radius` is too large by `error`. */
  wish(t: number, error: number, scale: number, ofPoint: Vec3, ofTangent = NONE, ofRadius = 0): void {
    const { breaks } = this;
    const k = findInterval(breaks, t);
    const s = (t - breaks[k]) / (breaks[k + 1] - breaks[k]);
    this.addPoint(k, s, ofPoint);
    if (ofTangent !== NONE) this.addTangent(k, s, ofTangent, 1);
    row[RADIUS] = ofRadius;
    this.commit(k, error, scale);
  }

  /** The frame at a share of span `k` is not to be twisted about the tangent against that of `target`. */
  untwisted(k: number, s: number, target: Quaternion, angle: number): void {
    const root = rootAt(this.spline[k], s);
    const twist: Quaternion = [-target[1], target[0], target[3], -target[2]];
    gradient.set(twist);
    this.addRoot(k, s, 1);
    this.commit(k, inner(root, twist), (Math.sqrt(inner(root, root)) * angle) / 2);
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
        this.addPoint(k, 1, axis);
        row[NEXT_START + c] = -1;
        this.commit(k, miss[c], gap);
      });
    });
    const spanLength = (this.breaks[spline.length] - this.breaks[0]) / spline.length;
    for (let i = 0; i <= BLOCK * blocks; i++) {
      const scale = i % BLOCK < 4 && i < BLOCK * blocks ? stride : stride * spanLength;
      equations.matrix.entries[equations.matrix.rows[i] + i] += 1 / (scale * scale);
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
