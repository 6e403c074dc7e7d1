/** The geometry cannot be made as asked. The command line exits with 1. */
export type GeometryErrorCode =
  | 'folded'
  | 'undecided'
  | 'no-frame'
  | 'offset-folds'
  | 'offset-collides'
  | 'offset-failed'
  | 'invalid-brep'
  | 'degree-too-high'
  | 'tolerance-not-met'
  | 'no-solution'
  | 'face-failed'
  | 'too-many-faces'
  | 'kernel-failed'
  | 'ball-too-large'
  | 'undercut'
  | 'faces-down'
  | 'gouge'
  | 'timed-out'
  | 'worker-crashed';

/** Bad usage or unreadable input. The command line exits with 2. */
export type InputErrorCode =
  | 'bad-option'
  | 'unreadable'
  | 'unwritable'
  | 'unknown-format'
  | 'malformed'
  | 'ambiguous'
  | 'too-large'
  | 'grid-too-small'
  | 'ragged-grid'
  | 'not-a-grid'
  | 'missing-point'
  | 'not-finite'
  | 'zero-normal'
  | 'flipped-normal'
  | 'repeated-point'
  | 'creased'
  | 'one-sided'
  | 'not-one-sheet'
  | 'outside-root'
  | 'missing-dependency'
  | 'queue-unreachable';

export type ErrorCode = GeometryErrorCode | InputErrorCode;

/** Where a fault lies. Indices count from 0; lines and faces from 1. */
export interface Place {
  readonly file?: string;
  readonly line?: number;
  readonly face?: number;
  readonly vertex?: number;
  /** Row and column of a grid node. */
  readonly node?: readonly [number, number];
  /** Row and column of a grid cell, or of a span in a fitted region. */
  readonly cell?: readonly [number, number];
  readonly position?: readonly [number, number, number];
}

/** Every error that pnsurf throws on purpose. The `code` is stable; the message is for people. */
export class PnsurfError extends Error {
  override name = 'PnsurfError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly places: readonly Place[] = [],
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The input was understood, but the geometry cannot be made as asked. */
export class GeometryError extends PnsurfError {
  override name = 'GeometryError';

  constructor(code: GeometryErrorCode, message: string, places?: readonly Place[], options?: ErrorOptions) {
    super(code, message, places, options);
  }
}

/** An option or the input is wrong. */
export class InputError extends PnsurfError {
  override name = 'InputError';

  constructor(code: InputErrorCode, message: string, places?: readonly Place[], options?: ErrorOptions) {
    super(code, message, places, options);
  }
}

export function requirePositive(name: string, value: number): void {
  if (!(Number.isFinite(value) && value > 0)) {
    throw new InputError('bad-option', `The ${name} must be a positive number, but is ${value}.`);
  }
}
