// Minimisation by limited-memory BFGS, with a backtracking line search.
/** A function to minimise. If `gradient` is given, it is filled in. Infinity marks a forbidden point. */
export type Objective = (x: Float64Array, gradient?: Float64Array) => number;

/** Past steps that shape the next. More of them help little, and cost memory. */
const MEMORY = 8;
/** A step must gain this share of what its slope promises. */
const SUFFICIENT_DECREASE = 1e-4;
const MAX_BACKTRACKS = 12;
const BACKTRACK = 0.4;
/** No variable moves further in one step. Variables are scaled so that 1 is a drastic change. */
const MAX_MOVE = 0.25;

function inner(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

const plus = (a: Float64Array, b: Float64Array, factor: number): Float64Array => a.map((x, k) => x + factor * b[k]);

interface Step {
  readonly move: Float64Array;
  readonly change: Float64Array;
  readonly curvature: number;
}

/** The estimated inverse Hessian times the gradient, by the two-loop recursion. The newest step comes first. */
function precondition(gradient: Float64Array, history: readonly Step[]): Float64Array {
  let out = gradient;
  const shares = history.map(({ move, change, curvature }) => {
    const share = inner(move, out) / curvature;
    out = plus(out, change, -share);
    return share;
  });
  const size = history.length > 0 ? history[0].curvature / inner(history[0].change, history[0].change) : 1;
  out = out.map((x) => size * x);
  for (let k = history.length - 1; k >= 0; k--) {
    out = plus(out, history[k].move, shares[k] - inner(history[k].change, out) / history[k].curvature);
  }
  return out;
}

/** Yields the ever lower points that L-BFGS reaches from `x`, until none is found. The caller decides when to stop. */
export function* descend(objective: Objective, x: Float64Array): Generator<{ x: Float64Array; value: number }> {
  let gradient = new Float64Array(x.length);
  let value = objective(x, gradient);
  let history: Step[] = [];
  while (Number.isFinite(value)) {
    const uphill = precondition(gradient, history);
    const slope = inner(uphill, gradient);
    if (!(slope > 0)) return;
    const longest = MAX_MOVE / uphill.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
    let length = history.length > 0 ? Math.min(1, longest) : longest;
    let tries = 0;
    while (
      tries < MAX_BACKTRACKS &&
      !(objective(plus(x, uphill, -length)) <= value - SUFFICIENT_DECREASE * length * slope)
    ) {
      length *= BACKTRACK;
      tries++;
    }
    if (tries === MAX_BACKTRACKS) {
      if (history.length === 0) return;
      history = [];
      continue;
    }
    const move = uphill.map((part) => -length * part);
    const before = gradient;
    x = plus(x, move, 1);
    value = objective(x, (gradient = new Float64Array(x.length)));
    const change = plus(gradient, before, -1);
    const curvature = inner(move, change);
    if (curvature > 0) history = [{ move, change, curvature }, ...history.slice(0, MEMORY - 1)];
    yield { x, value };
  }
}
