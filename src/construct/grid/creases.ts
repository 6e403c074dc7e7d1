// Finds creases and steps in a grid: a few nodes at which its lines turn far more than the nodes on both sides explain.
// A smooth surface through such nodes overshoots, and is another shape than the one that was sampled.
import { formatNumber, formatPoint } from '../../base/format.js';
import { InputError } from '../../base/errors.js';
import { add, addScaled, angleBetween, cross, dot, length, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { nodeOf } from './grid.js';
import type { OrientedGrid } from './oriented-grid.js';

/** A crease bends this many times more than its flanks vary. Less refuses coarse smooth grids; more misses noisy steps. */
const ISOLATION = 8;
/** A crease takes one or two nodes, a step two, and a thin rib three. */
const WIDEST = 3;
/** Nodes looked at on each side. With one, the inflections of a coarse wave would pass for flats. */
const FLANK = 2;
/** A crease turns this many times more than neighbouring lines usually differ, which white noise never does. */
const ABOVE_NOISE = 6;
/** In radians. No smooth shape is sampled so coarsely that it turns by this much, and by as much more or back, at once. */
const HAIRPIN = 1.2;
/** Rounding a crease off moves the surface by up to this share of its turn times the spacing. */
const ROUNDING = 0.25;
/** Given normals vouch for a bend if each chord misses their mean plane by less than this share of the turn. */
const VOUCHED = 0.1;

interface CreaseRule {
  /** In radians. A smaller jump of the normal is smoothed. */
  readonly angle: number;
  /** A crease whose rounding stays within this is smoothed. */
  readonly tolerance: number;
}

/** The nodes `first..last` of a line, at which it turns by `angle`. */
interface Kink {
  readonly first: number;
  readonly last: number;
  readonly angle: number;
  readonly step: boolean;
}

/** How a line leaves the tangent plane at an inner node: as a signed angle, and as a second derivative. */
interface Bend {
  readonly turn: number;
  readonly bend: number;
  readonly spacing: number;
}

/** The lines of a grid that run along one parameter. On a closed line, positions wrap round. */
class Lines {
  readonly count: number;
  /** Distinct nodes on a line. */
  readonly nodes: number;
  readonly closed: boolean;
  readonly #knots: readonly number[];
  /** From one node of a line to the next, and from one line to the next. */
  readonly #step: number;
  readonly #across: number;

  constructor(
    readonly grid: OrientedGrid,
    along: 'u' | 'v',
  ) {
    ({ closed: this.closed, knots: this.#knots } = grid.axes[along]);
    [this.count, this.#step, this.#across] =
      along === 'u' ? [grid.columns, grid.columns, 1] : [grid.rows, 1, grid.columns];
    this.nodes = this.#knots.length - (this.closed ? 1 : 0);
  }

  #wrap(at: number): number {
    return this.closed ? (at + 2 * this.nodes) % this.nodes : at;
  }

  node(line: number, at: number): number {
    return line * this.#across + this.#wrap(at) * this.#step;
  }

  point(line: number, at: number): Vec3 {
    return vectorAt(this.grid.points, this.node(line, at));
  }

  // prettier-ignore
  bendAt(line: number, at: number): Bend {
    const p = this.grid.points, knots = this.#knots;
    const a = 3 * this.node(line, at - 1), b = 3 * this.node(line, at), c = 3 * this.node(line, at + 1);
    const left = 3 * this.node(Math.max(line - 1, 0), at), right = 3 * this.node(Math.min(line + 1, this.count - 1), at);
    const before: Vec3 = [p[b] - p[a], p[b + 1] - p[a + 1], p[b + 2] - p[a + 2]];
    const after: Vec3 = [p[c] - p[b], p[c + 1] - p[b + 1], p[c + 2] - p[b + 2]];
    const back = length(before), ahead = length(after);
    const across: Vec3 = [p[right] - p[left], p[right + 1] - p[left + 1], p[right + 2] - p[left + 2]];
    const normal = cross(addScaled(before, after, back / ahead), across), size = length(normal);
    const rise = dot(before, normal) / size, next = dot(after, normal) / size;
    const g = knots[this.#wrap(at - 1) + 1] - knots[this.#wrap(at - 1)], h = knots[this.#wrap(at) + 1] - knots[this.#wrap(at)];
    const turn = 2 * Math.asin(Math.max(-1, Math.min(1, (next / ahead - rise / back) / 2)));
    return { turn: turn || 0, bend: (next / h - rise / g) / (g + h) || 0, spacing: Math.min(back, ahead) };
  }

  /** Whether a line turns by more than `angle` anywhere. Most grids are cleared by this alone. */
  // prettier-ignore
  turnsBy(line: number, angle: number): boolean {
    const p = this.grid.points, cosine = Math.cos(angle);
    let x0 = 0, y0 = 0, z0 = 0, back = 0;
    for (let at = this.closed ? -1 : 0; at < (this.closed ? this.nodes : this.nodes - 1); at++) {
      const a = 3 * this.node(line, at), b = 3 * this.node(line, at + 1);
      const x = p[b] - p[a], y = p[b + 1] - p[a + 1], z = p[b + 2] - p[a + 2], ahead = x * x + y * y + z * z;
      if (x * x0 + y * y0 + z * z0 < cosine * Math.sqrt(back * ahead)) return true;
      x0 = x; y0 = y; z0 = z; back = ahead;
    }
    return false;
  }
}

/** Whether the user's normals fit each chord about a kink as those of an arc do. */
function isVouchedFor(lines: Lines, line: number, { first, last, angle }: Kink): boolean {
  const normalAt = (at: number): Vec3 => vectorAt(lines.grid.normals, lines.node(line, at));
  for (let at = first - 1; at <= last; at++) {
    const tilt =
      angleBetween(subtract(lines.point(line, at + 1), lines.point(line, at)), add(normalAt(at), normalAt(at + 1))) -
      Math.PI / 2;
    if (Math.abs(tilt) > VOUCHED * angle) return false;
  }
  return true;
}

function kinksOf(lines: Lines, line: number, rule: CreaseRule): Kink[] {
  if (!lines.turnsBy(line, rule.angle / 2)) return [];
  const all: (Bend | undefined)[] = [];
  for (let at = 0; at < lines.nodes; at++) {
    all.push(lines.closed || (at > 0 && at < lines.nodes - 1) ? lines.bendAt(line, at) : undefined);
  }
  const bendOf = (at: number): Bend | undefined => all[lines.closed ? (at + 2 * all.length) % all.length : at];
  const between = (from: number, count: number): Bend[] => {
    const found: Bend[] = [];
    for (let at = from; at < from + count; at++) if (bendOf(at)) found.push(bendOf(at)!);
    return found;
  };
  const sizeOf = (at: number): number => Math.abs(bendOf(at)?.bend ?? 0);
  const kinkAt = (first: number, width: number): Kink | undefined => {
    const own = between(first, width);
    if (own.length < width) return undefined;
    const peak = own.reduce((a, b) => (Math.abs(b.bend) > Math.abs(a.bend) ? b : a));
    const step = own.some(({ turn }) => turn * Math.sign(peak.turn) < -Math.abs(peak.turn) / 3);
    const kink = { first, last: first + width - 1, angle: Math.abs(peak.turn), step };
    if (width === 2 && step && own.every(({ turn }) => Math.abs(turn) > HAIRPIN)) return kink;
    const [left, right] = [between(first - FLANK, FLANK).reverse(), between(first + width, FLANK)];
    // Next to a border a smooth shape may steepen fast, so only one node counts as a crease there.
    if (left.length + right.length < 2 || (width > 1 && left.length * right.length === 0)) return undefined;
    // The next corner of a polygon is no flank.
    const isCorner = ({ bend }: { bend: number }, k: number): boolean => k > 0 && bend / peak.bend > 0.5;
    const flanks = [left, right].flatMap((side) =>
      side.filter((node, k) => !isCorner(node, k)).map(({ bend }) => bend),
    );
    if (flanks.length < 2) return undefined;
    const [low, high] = [Math.min(...flanks), Math.max(...flanks)];
    const jump = Math.abs(peak.bend - (low + high) / 2);
    if (!(jump > ISOLATION * (high - low + Math.abs(low + high) / 4))) return undefined;
    // A crease between two nodes shares its turn between them.
    const turn = step ? kink.angle : Math.abs(own.reduce((sum, node) => sum + node.turn, 0));
    const angle = turn * Math.min(1, jump / Math.abs(peak.bend));
    const quiet = Math.abs(own[0].bend - (low + high) / 2) < jump / ISOLATION;
    return step || width < WIDEST ? { ...kink, first: quiet ? first + 1 : first, angle } : undefined;
  };
  const kinks: Kink[] = [];
  for (let at = 0; at < lines.nodes; at++) {
    const turn = Math.abs(all[at]?.turn ?? 0);
    // An isolated bend is more than this many times its flank, which clears most nodes at once.
    const standsOut = Math.max(sizeOf(at), sizeOf(at + 1), sizeOf(at + 2)) >= (ISOLATION / 2 - 1) * sizeOf(at - 1);
    if (!(turn > rule.angle / 4 && (standsOut || turn > HAIRPIN))) continue;
    const kink = kinkAt(at, 1) ?? kinkAt(at, 2) ?? kinkAt(at, WIDEST);
    if (!kink || kink.angle <= rule.angle || ROUNDING * kink.angle * all[at]!.spacing <= rule.tolerance) continue;
    if (!(lines.grid.normalsGiven && isVouchedFor(lines, line, kink))) kinks.push(kink);
    at = kink.last;
  }
  return kinks;
}

/** This many nodes tell the noise as well as all of them. */
const NOISE_SAMPLES = 2000;

/** The median difference between the turns of neighbouring lines. Noise shows in it, and a crease does not. */
function noiseOf(lines: Lines): number {
  const differences: number[] = [];
  const stride = Math.ceil(Math.sqrt((lines.count * lines.nodes) / NOISE_SAMPLES));
  for (let line = 1; line < lines.count; line += stride) {
    for (let at = 1; at < lines.nodes - 1; at += stride) {
      differences.push(Math.abs(lines.bendAt(line, at).turn - lines.bendAt(line - 1, at).turn));
    }
  }
  return differences.sort((a, b) => a - b)[differences.length >> 1];
}

/** The refusal of the sharpest crease that crosses two neighbouring lines. A kink in one line is a stray point. */
export function findCrease(grid: OrientedGrid, rule: CreaseRule): InputError | undefined {
  let sharpest: { lines: Lines; line: number; kink: Kink } | undefined;
  for (const lines of [new Lines(grid, 'u'), new Lines(grid, 'v')]) {
    let noise: number | undefined;
    let before: Kink[] = [];
    for (let line = 0; line < lines.count; line++) {
      const kinks = kinksOf(lines, line, rule).filter(({ angle }) => angle > ABOVE_NOISE * (noise ??= noiseOf(lines)));
      for (const kink of kinks) {
        const continues = before.some(({ first, last }) => first <= kink.last + 1 && last >= kink.first - 1);
        if (continues && kink.angle > (sharpest?.kink.angle ?? 0)) sharpest = { lines, line, kink };
      }
      before = kinks;
    }
  }
  if (!sharpest) return undefined;
  const { lines, line, kink } = sharpest;
  const places = [...new Set([kink.first, kink.last])].map((at) => ({
    node: nodeOf(grid, lines.node(line, at)),
    position: lines.point(line, at),
  }));
  const where = places.map(({ position }) => formatPoint(position)).join(' and ');
  return new InputError(
    'creased',
    `The grid has a ${kink.step ? 'step' : 'crease'} ${places.length > 1 ? 'between' : 'at'} ${where}, where it turns ` +
      `by ${formatNumber((kink.angle * 180) / Math.PI, 3)}°. A smooth surface would round it off and overshoot. Convert ` +
      'the two sides one by one, or raise the crease angle to have it smoothed.',
    places,
  );
}
