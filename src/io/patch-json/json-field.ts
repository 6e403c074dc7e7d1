import { InputError } from '../../base/errors.js';

/** A value in a parsed patch file. It knows its path, so that a fault can be named. */
export class JsonField {
  constructor(
    readonly value: unknown,
    private readonly path = '',
  ) {}

  /** Throws unless the condition holds. `demand` completes "it must …". */
  require(condition: boolean, demand: string): void {
    if (condition) return;
    const fault = this.value === undefined ? 'is missing; it must' : 'must';
    throw new InputError('malformed', `In the patch file, ${this.path} ${fault} ${demand}. Write the file again.`);
  }

  get(key: string): JsonField {
    this.require(typeof this.value === 'object' && this.value !== null, 'be an object');
    return new JsonField((this.value as Record<string, unknown>)[key], this.path ? `${this.path}.${key}` : key);
  }

  /** The field, unless it is absent or null. */
  optional(): JsonField | undefined {
    return this.value === undefined || this.value === null ? undefined : this;
  }

  items(least = 1): JsonField[] {
    const { value } = this;
    this.require(Array.isArray(value) && value.length >= least, least ? 'be a list that is not empty' : 'be a list');
    return (value as unknown[]).map((item, i) => new JsonField(item, `${this.path}[${i}]`));
  }

  oneOf<const Choice>(choices: readonly Choice[]): Choice {
    this.require(
      choices.includes(this.value as Choice),
      `be one of ${choices.map((c) => JSON.stringify(c)).join(', ')}`,
    );
    return this.value as Choice;
  }

  number(): number {
    this.require(Number.isFinite(this.value), 'be a finite number');
    return this.value as number;
  }

  integer(least: number, most = Infinity): number {
    const value = this.value as number;
    const range = most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`;
    this.require(Number.isInteger(value) && value >= least && value <= most, `be a whole number ${range}`);
    return value;
  }

  numbers(count?: number): number[] {
    const { value } = this;
    const fits = Array.isArray(value) && value.length === (count ?? value.length) && value.every(Number.isFinite);
    this.require(fits, `be a list of ${count === undefined ? '' : `${count} `}finite numbers`);
    return value as number[];
  }
}
