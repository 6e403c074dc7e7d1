// What G-code and APT data share: units, the work zero, enough digits, and names that stay comments.
import { InputError } from '../../base/errors.js';
import { isUnit, unitFactor, UNITS, type Unit } from '../../base/units.js';
import { pointToLocal } from '../../geometry/placement.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import type { Motion } from '../path.js';
import { budgetOf } from '../settings.js';

export interface ProgramOptions {
  /** The part's name, for the heading. */
  readonly name?: string;
  /** Machines know two units: metric ones give millimetres, and the others inches. Default: that of the path. */
  readonly outputUnit?: Unit;
  /** The point of the surface's space, in its unit, that is the machine's work zero. Default (0, 0, 0). */
  readonly origin?: Vec3;
}

/** With the words before it, a name stays within the 70 characters that old controls read on a line. */
const MAX_NAME = 56;
/** Past these a number would print with an exponent, which no control reads, or overrun its line. */
const LARGEST = 1e15;
const MOST_DECIMALS = 20;

/**
 * Text that cannot end a comment or be taken for a command. GRBL acts on `!`, `?`, `~` and on bytes above 127 even
 * within a comment, and APT continues a line at `$`.
 */
function plainText(text: string): string {
  const unaccented = text.normalize('NFKD').replace(/\p{M}/gu, '');
  return unaccented.replace(/[^\w .+-]/gu, '_').slice(0, MAX_NAME);
}

/** A number that always has its point, as some controls read a bare integer in their least unit. */
export function decimal(value: number, digits: number): string {
  if (!(Math.abs(value) < LARGEST && digits <= MOST_DECIMALS)) {
    throw new InputError(
      'bad-option',
      `A program cannot hold the number ${value} to ${digits} decimals. Check the unit, the feeds and the tolerances.`,
    );
  }
  return value
    .toFixed(digits)
    .replace(/(\.\d+?)0+$/, '$1')
    .replace(/^-(0\.0)$/, '$1');
}

/** Prints the numbers and words that G-code and APT share. */
export class Printer {
  readonly unit: 'mm' | 'in';
  readonly name: string;
  /** What the program is and is not, a line each. */
  readonly notes: readonly string[];
  /** Whole revolutions a minute, and never 0. */
  readonly spindle: string;
  private readonly factor: number;
  private readonly digits: number;
  private readonly origin: Vec3;

  constructor({ settings, report, placement }: Motion, options: ProgramOptions) {
    const { name = 'surface', outputUnit = settings.unit, origin = [0, 0, 0] } = options;
    if (!isUnit(outputUnit)) {
      throw new InputError('bad-option', `The output unit must be one of ${UNITS.join(', ')}, but is ${outputUnit}.`);
    }
    if (origin.length !== 3 || !origin.every(Number.isFinite)) {
      throw new InputError('bad-option', `The origin must be three numbers, but is ${String(origin)}.`);
    }
    this.unit = outputUnit === 'in' || outputUnit === 'ft' ? 'in' : 'mm';
    this.name = plainText(String(name));
    this.origin = placement ? pointToLocal(placement, origin) : origin;
    this.spindle = decimal(Math.ceil(settings.spindle), 0);
    this.factor = unitFactor(settings.unit, this.unit);
    // Rounding three coordinates moves a point by up to √3/2 of the last digit.
    const needed = Math.ceil(Math.log10(Math.sqrt(3) / 2 / (budgetOf(settings).rounding * this.factor)));
    this.digits = Math.max(this.unit === 'mm' ? 3 : 4, needed);
    const amount = (value: number): string => `${this.amount(value)} ${this.unit}`;
    this.notes = [
      `Ball-end finishing by pnsurf, ${report.passes} passes`,
      `Ball diameter ${amount(settings.ball)}, coordinates of the tip`,
      `Scallop ${amount(settings.scallop)}, allowance ${amount(settings.allowance)}`,
      `Chord tolerance ${amount(settings.chordTolerance)}`,
      'Not checked - holder, fixtures, stock',
    ];
  }

  /** A feed, a tolerance or a size. It keeps three digits however small it is, since a control gives 0 other meanings. */
  amount(value: number): string {
    const converted = value * this.factor;
    const needed = converted === 0 ? 0 : 2 - Math.floor(Math.log10(Math.abs(converted)));
    return decimal(converted, Math.max(this.digits, needed));
  }

  point(points: Float64Array, index: number): string[] {
    return vectorAt(points, index).map((x, axis) => decimal((x - this.origin[axis]) * this.factor, this.digits));
  }
}
