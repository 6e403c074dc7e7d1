import { GeometryError, InputError, PnsurfError, type ErrorCode, type Place } from '../../base/errors.js';

/** An error as plain data. The code `internal` stands for a fault in pnsurf itself. */
export interface Failure {
  readonly code: ErrorCode | 'internal';
  readonly message: string;
  readonly places: readonly Place[];
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export function toFailure(error: unknown): Failure {
  if (error instanceof PnsurfError) return { code: error.code, message: error.message, places: error.places };
  return { code: 'internal', message: `pnsurf failed unexpectedly: ${messageOf(error)}`, places: [] };
}

/** The same kind of error with the same code, in other words or with more places. */
export function reword(error: PnsurfError, message: string, places = error.places): PnsurfError {
  const Kind = error instanceof InputError ? InputError : GeometryError;
  return new Kind(error.code as never, message, places, { cause: error });
}
