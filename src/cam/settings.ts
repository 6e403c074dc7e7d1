// The options of a tool path with their defaults, and how scallop and chord tolerance are shared out between its errors.
import { InputError, requirePositive } from '../base/errors.js';
import { formatNumber } from '../base/format.js';
import { unitFactor, UNITS, type Unit } from '../base/units.js';
import type { Sheet } from '../pn/sheet.js';

/** Lengths are in `unit`, and feeds in `unit` a minute. A default given in mm is converted to `unit`. */
export interface ToolpathOptions {
  /** The diameter of the ball and of its shank. */
  readonly ball: number;
  /** The most material that may stay between passes, measured along the normal. */
  readonly scallop: number;
  /** The parameter that the passes run along. Default `'u'`. */
  readonly along?: 'u' | 'v';
  /** Default `'zigzag'`. */
  readonly pattern?: 'zigzag' | 'one-way';
  /** Stock to leave on the surface. A negative allowance cuts below it. Default 0. */
  readonly allowance?: number;
  /** How far the written moves may stray from the exact passes. Default 0.005 mm. */
  readonly chordTolerance?: number;
  /** With 3 the tool stands along +z, and with 5 along the normal. Default 3. */
  readonly axes?: 3 | 5;
  /** The unit of the surface. Default `'mm'`. */
  readonly unit?: Unit;
  /** Default 1000 mm a minute. */
  readonly feed?: number;
  /** Default 0.3 of the feed. */
  readonly plungeFeed?: number;
  /** The machine's rapid speed, for the estimate of time alone. Default 5000 mm a minute. */
  readonly rapidFeed?: number;
  /** Revolutions a minute, clockwise. Default 10000. */
  readonly spindle?: number;
  /** The distance at which rapids stop short of the part. Default 5 mm. */
  readonly clearance?: number;
  /** The z of the tip during rapids. Default: the top of the part plus the clearance. */
  readonly safeHeight?: number;
  /** Surfaces that are not cut, and that the tool must not hit. */
  readonly obstacles?: Readonly<Record<string, Sheet>>;
}

export type Settings = Required<Omit<ToolpathOptions, 'safeHeight' | 'obstacles'>> &
  Pick<ToolpathOptions, 'safeHeight'>;

/** Past this share of the ball's diameter the cusp is cut by the side of the ball, and a step has no set height. */
export const MAX_SCALLOP_SHARE = 0.25;
/** The share of the scallop that chords over a hollow may take. More gives fewer moves, but more passes. */
const CHORD_SHARE = 0.1;
/** The share of the chords' part of the scallop that goes to the printed digits. */
const ROUNDING_SHARE = 0.1;
/** Chords stay within this share of the ball, so that a coarse tolerance cannot blind the collision check. */
const MAX_CHORD_SHARE = 0.02;

export function requireOneOf<T>(name: string, value: T, choices: readonly T[]): void {
  if (choices.includes(value)) return;
  throw new InputError('bad-option', `The ${name} must be one of ${choices.join(', ')}, but is ${String(value)}.`);
}

export function requireFinite(name: string, value: number): void {
  if (!Number.isFinite(value)) throw new InputError('bad-option', `The ${name} must be a number, but is ${value}.`);
}

function validate(settings: Settings): void {
  const { ball, scallop, allowance } = settings;
  requireOneOf('direction of the passes', settings.along, ['u', 'v']);
  requireOneOf('pattern', settings.pattern, ['zigzag', 'one-way']);
  requireOneOf('number of axes', settings.axes, [3, 5]);
  requirePositive('diameter of the ball', ball);
  requirePositive('scallop', scallop);
  requirePositive('chord tolerance', settings.chordTolerance);
  requirePositive('feed', settings.feed);
  requirePositive('plunge feed', settings.plungeFeed);
  requirePositive('rapid feed', settings.rapidFeed);
  requirePositive('spindle speed', settings.spindle);
  requirePositive('clearance', settings.clearance);
  requireFinite('allowance', allowance);
  requireFinite('safe height', settings.safeHeight ?? 0);
  if (scallop > MAX_SCALLOP_SHARE * ball) {
    throw new InputError(
      'bad-option',
      `A scallop of ${scallop} is too high for a ball of diameter ${ball}. ` +
        `Ask for at most ${formatNumber(MAX_SCALLOP_SHARE * ball)}.`,
    );
  }
  if (allowance <= -MAX_SCALLOP_SHARE * ball) {
    throw new InputError(
      'bad-option',
      `An allowance of ${allowance} buries too much of a ball of diameter ${ball}. ` +
        `Keep it above ${formatNumber(-MAX_SCALLOP_SHARE * ball)}.`,
    );
  }
}

export function resolveSettings(options: ToolpathOptions): Settings {
  const unit = options?.unit ?? 'mm';
  requireOneOf('unit', unit, UNITS);
  const mm = unitFactor('mm', unit);
  const feed = options?.feed ?? 1000 * mm;
  const settings: Settings = {
    ball: options?.ball,
    scallop: options?.scallop,
    along: options?.along ?? 'u',
    pattern: options?.pattern ?? 'zigzag',
    allowance: options?.allowance ?? 0,
    chordTolerance: options?.chordTolerance ?? 0.005 * mm,
    axes: options?.axes ?? 3,
    unit,
    feed,
    plungeFeed: options?.plungeFeed ?? 0.3 * feed,
    rapidFeed: options?.rapidFeed ?? 5000 * mm,
    spindle: options?.spindle ?? 10000,
    clearance: options?.clearance ?? 5 * mm,
    safeHeight: options?.safeHeight,
  };
  validate(settings);
  return settings;
}

/** How the scallop and the chord tolerance are shared out. */
export interface Budget {
  /** How far a chord may stray from its pass. */
  readonly stray: number;
  /** How much material a chord may leave that its pass would cut. */
  readonly lift: number;
  /** How far printing may move a point. */
  readonly rounding: number;
  /** The height of the cusp between two exact passes. */
  readonly cusp: number;
}

export function budgetOf({ ball, scallop, chordTolerance }: Settings): Budget {
  const stray = Math.min(chordTolerance, MAX_CHORD_SHARE * ball);
  const lift = Math.min(stray, CHORD_SHARE * scallop);
  const rounding = ROUNDING_SHARE * lift;
  return { stray: stray - rounding, lift: lift - rounding, rounding, cusp: scallop - lift };
}

/** The offset on which the ball's centre rides. */
export const centreOffset = ({ ball, allowance }: Settings): number => ball / 2 + allowance;

/** The width of a step that leaves a cusp of `height` on a flat. */
export const flatStep = (radius: number, height: number): number => 2 * Math.sqrt(height * (2 * radius - height));

/** About 150 MB of G-code, and 1.5 GB of memory to plan. */
const MAX_MOVES = 5_000_000;

export function tooLarge(amount: string): InputError {
  return new InputError(
    'too-large',
    `This tool path needs ${amount}. Raise the scallop or the chord tolerance, take a larger ball, ` +
      `and check that the lengths are in the unit of the surface.`,
  );
}

export function requireFewMoves(count: number): void {
  if (count > MAX_MOVES) throw tooLarge(`more than the limit of ${MAX_MOVES} moves`);
}
