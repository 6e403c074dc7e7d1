import { InputError, type InputErrorCode, type Place } from '../../base/errors.js';
import type { Unit } from '../../base/units.js';
import type { FlatGrid } from '../../construct/inputs.js';

export interface ReadOptions {
  /** The file's name. Messages quote it, and its extension counts where the content does not tell the format. */
  readonly name: string;
  /** Rows and columns of a point list. Worked out from the points by default. */
  readonly grid?: readonly [number, number];
  /** Read a table as a matrix of heights, this far apart in x and y. */
  readonly spacing?: readonly [number, number];
  /** In degrees: a mesh that turns by more than this has a crease there. */
  readonly creaseAngle?: number;
  /** Leave the file's normals out, so that gaps and faults in them do not matter. */
  readonly ignoreNormals?: boolean;
  /** When a list of points is given as a cloud, and not put in rows and columns. Never by default. */
  readonly cloud?: 'always' | 'if-no-grid';
}

/** What a reader has to say besides its result. */
export interface Remarks {
  /** What may be wrong and deserves a look. */
  readonly warnings: string[];
  /** What was worked out rather than stated: the shape, the order, the columns. */
  readonly notes: string[];
}

export interface Reading {
  readonly grid: FlatGrid;
  /** The unit that the file states, if it does. */
  readonly unit?: Unit;
  /** Present if `grid` is one row of points in no order, with the reason if they were tried as a grid. */
  readonly cloud?: { readonly noGrid?: InputError };
  /** Present if the file holds several grids. `grid` is then one row of all their points. */
  readonly blocks?: readonly FlatGrid[];
  /** Present if `grid` has nodes that are not finite, and is the refusal that names the first. */
  readonly blanks?: InputError;
  /** The line or vertex that a node came from. */
  locate?(row: number, column: number): Place;
}

export interface GridFile extends Reading, Remarks {
  locate(row: number, column: number): Place;
}

export const errorAtLine = (code: InputErrorCode, line: number, message: string): InputError =>
  new InputError(code, message, [{ line }]);

/** "line 7" or "vertex 12", for a message. */
export const nameOf = (place: Place): string =>
  place.vertex === undefined ? `line ${place.line}` : `vertex ${place.vertex}`;

const LONGEST_QUOTE = 60;

/** A piece of the user's file, short and free of control characters. */
export function quote(text: string): string {
  const shown = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text;
  return `"${shown.replace(/\p{Cc}/gu, ' ').trim()}"`;
}
