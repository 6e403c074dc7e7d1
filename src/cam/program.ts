import { InputError } from '../base/errors.js';
import { isUnit, unitFactor, UNITS, type Unit } from '../base/units.js';
import { vectorAt, type Vec3 } from '../math/vec3.js';
import type { Toolpath } from './path.js';
import { budgetOf } from './settings.js';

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

/**
 * Text that cannot end a comment or be taken for a command. GRBL acts on `!`, `?`, `~` and on bytes above 127 even
 * within a comment, and APT continues a line at `$`.
 */
function plainText(text: string): string {
  const unaccented = text.normalize('NFKD').replace(/\p{M}/gu, '');
  return unaccented.replace(/[^\w .+-]/gu, '_').slice(0, MAX_NAME);
}

/** A number that always has its point, as some controls read a bare integer in their least unit. */
export const decimal = (value: number, digits: number): string =>
  value
    .toFixed(digits)
    .replace(/(\.\d+?)0+$/, '$1')
    .replace(/^-(0\.0)$/, '$1');

/** Prints the numbers and words that G-code and APT share. */
export class Printer {
  readonly unit: 'mm' | 'in';
  readonly name: string;
  /** What the program is and is not, a line each. */
  readonly notes: readonly string[];
  private readonly factor: number;
  private readonly digits: number;
  private readonly origin: Vec3;

  constructor({ settings, report }: Toolpath, options: ProgramOptions) {
    const { name = 'surface', outputUnit = settings.unit, origin = [0, 0, 0] } = options;
    if (!isUnit(outputUnit)) {
      throw new InputError('bad-option', `The output unit must be one of ${UNITS.join(', ')}, but is ${outputUnit}.`);
    }
    if (origin.length !== 3 || !origin.every(Number.isFinite)) {
      throw new InputError('bad-option', `The origin must be three numbers, but is ${String(origin)}.`);
    }
    this.unit = outputUnit === 'in' || outputUnit === 'ft' ? 'in' : 'mm';
    this.name = plainText(String(name));
    this.origin = origin;
    this.factor = unitFactor(settings.unit, this.unit);
    // Rounding three coordinates moves a point by up to √3/2 of the last digit.
    const needed = Math.ceil(Math.log10(Math.sqrt(3) / 2 / (budgetOf(settings).rounding * this.factor)));
    this.digits = Math.max(this.unit === 'mm' ? 3 : 4, needed);
    const amount = (value: number): string => `${this.length(value)} ${this.unit}`;
    this.notes = [
      `Ball-end finishing by pnsurf, ${report.passes} passes`,
      `Ball diameter ${amount(settings.ball)}, coordinates of the tip`,
      `Scallop ${amount(settings.scallop)}, allowance ${amount(settings.allowance)}`,
      `Chord tolerance ${amount(settings.chordTolerance)}`,
      'Not checked - holder, fixtures, stock',
    ];
  }

  /** A length or a feed. */
  length(value: number): string {
    return decimal(value * this.factor, this.digits);
  }

  point(points: Float64Array, index: number): string[] {
    return vectorAt(points, index).map((x, axis) => this.length(x - this.origin[axis]));
  }
}
