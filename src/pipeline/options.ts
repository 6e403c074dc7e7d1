// The options of a conversion, shared by the command line, manifests, queues and programs, and their one check.
import { InputError } from '../base/errors.js';
import { UNITS, type Unit } from '../base/units.js';

export const MODELS = ['auto', 'isotropic', 'mirror'] as const;
export const RULES = ['auto', 'published'] as const;
export const SCHEMAS = ['AP214', 'AP242'] as const;
export const IFC_ELEMENTS = ['roof', 'slab', 'wall', 'plate', 'covering', 'proxy'] as const;
export const IFC_BODIES = ['tessellated', 'brep'] as const;
export const JOINS = ['sharp', 'round'] as const;
export const UP_AXES = ['x', 'y', 'z', '-x', '-y', '-z'] as const;
export const WRITERS = ['occt', 'direct'] as const;

/** The solid between the offsets 0 and this, or between the two given. */
export type Thickness = number | readonly [number, number];

/** How an input becomes bodies. Lengths are in the input's unit. */
export interface BuildOptions {
  /** The unit of the input's numbers. By default the one that the file states, or else millimetres. */
  readonly unit?: Unit;
  /** Rows and columns of a point list. */
  readonly grid?: readonly [number, number];
  /** The steps in x and y of a height matrix. */
  readonly spacing?: readonly [number, number];
  readonly flip?: boolean;
  /** Ignores the file's normals and estimates them from the points. */
  readonly estimateNormals?: boolean;
  /** The faces of a CAD file to convert, counted from 1. All of them by default. */
  readonly faces?: readonly number[];
  /** Leaves out the CAD faces that fail, and lists them in the report, instead of refusing the file. */
  readonly skipFailedFaces?: boolean;
  /** Treats a CAD part or a mesh as one body with joined faces. Input that has no other route is whole anyway. */
  readonly whole?: boolean;
  /** Treats the points as a noisy scan, in no order. Points that form no grid are one anyway. */
  readonly scan?: boolean;
  /** The elements of an IFC file to read, each by GlobalId, name or class. */
  readonly elements?: readonly string[];
  /** In degrees: a mesh or a grid that turns by more than this has an edge there. */
  readonly creaseAngle?: number;
  /** The axis of a mesh that points up. The mesh is turned so that it becomes z. */
  readonly up?: (typeof UP_AXES)[number];

  /** Fits within this distance instead of interpolating. For CAD input, 1e-4 of its size by default. */
  readonly tolerance?: number;
  readonly maxPatches?: number;
  /** The tolerance bounds the root-mean-square distance of a grid's points, not the largest. */
  readonly rms?: boolean;
  /** Fits a grid with the smallest form, whose parameters are not the grid's. */
  readonly compact?: boolean;
  /** No surface has a higher degree. 11 by default for a whole part. */
  readonly maxDegree?: number;
  readonly seamTolerance?: number;
  readonly model?: (typeof MODELS)[number];
  readonly rule?: (typeof RULES)[number];
  readonly tangentScale?: number;
  readonly optimize?: boolean;
  readonly allowFolds?: boolean;
  /** How many cores convert the faces of a whole part. */
  readonly threads?: number;

  /** Signed distances along the normals. */
  readonly offsets?: readonly number[];
  readonly thickness?: Thickness;
  /** Several solids, such as the layers of a roof. */
  readonly thicknesses?: readonly Thickness[];
  /** The faces of a whole part that are left open when it is hollowed, counted as in `faces`. */
  readonly open?: readonly number[];
  /** How the edges that open in the offset of a whole part are closed. `sharp` by default. */
  readonly join?: (typeof JOINS)[number];
  /** Whether the surface itself is a body. By default it is, unless a solid alone is asked for. */
  readonly surface?: boolean;
  /** `false` skips the search for offsets that run into a distant part of the sheet. */
  readonly collisionCheck?: boolean;
  /** Put before the name of each body. */
  readonly name?: string;
}

/** How bodies become files. */
export interface EncodeOptions {
  /** The input's unit by default. */
  readonly outputUnit?: Unit;
  readonly schema?: (typeof SCHEMAS)[number];
  /** What writes STEP: OpenCascade, the default, or pnsurf itself, which needs no kernel. */
  readonly writer?: (typeof WRITERS)[number];
  /** An ISO 8601 date for the files' headers. With it, the same input gives the same bytes. */
  readonly timestamp?: string;
  readonly ifcElement?: (typeof IFC_ELEMENTS)[number];
  readonly ifcBody?: (typeof IFC_BODIES)[number];
  /** The chord tolerance of a tessellated IFC body. */
  readonly ifcTolerance?: number;
  /** Text unique to this model. With it, the GlobalIds stay the same when the shape changes. */
  readonly ifcId?: string;
  /** The material of each solid in an IFC file, in the order of the thicknesses. */
  readonly materials?: readonly string[];
  /** The map's coordinate system in an IFC file, such as `EPSG:25832`. */
  readonly crs?: string;
  /** The easting, northing and height of the model's origin in metres, and the degrees from east to its x axis. */
  readonly mapConversion?: readonly [easting: number, northing: number, height: number, angle?: number];
}

/** The options of the command line, as plain data that a manifest or a queue can hold. */
export interface JobOptions extends BuildOptions, EncodeOptions {}

interface Rule {
  readonly accepts: (value: unknown) => boolean;
  readonly expected: string;
}

const finite: Rule = { accepts: Number.isFinite, expected: 'a number' };
const positive: Rule = { accepts: (x) => Number.isFinite(x) && (x as number) > 0, expected: 'a positive number' };
const count: Rule = { accepts: (x) => Number.isInteger(x) && (x as number) > 0, expected: 'a whole number from 1' };
const text: Rule = { accepts: (x) => typeof x === 'string', expected: 'a text' };
const flag: Rule = { accepts: (x) => typeof x === 'boolean', expected: 'true or false' };

const oneOf = (choices: readonly string[]): Rule => ({
  accepts: (x) => choices.includes(x as string),
  expected: `one of ${choices.join(', ')}`,
});
const listOf = (item: Rule): Rule => ({
  accepts: (x) => Array.isArray(x) && x.every(item.accepts),
  expected: `a list, each item ${item.expected}`,
});
const pairOf = (item: Rule): Rule => ({
  accepts: (x) => Array.isArray(x) && x.length === 2 && x.every(item.accepts),
  expected: `a list of two items, each ${item.expected}`,
});

const thickness: Rule = {
  accepts: (x) => (Array.isArray(x) ? pairOf(finite).accepts(x) && x[0] !== x[1] : finite.accepts(x) && x !== 0),
  expected: 'a number other than 0, or two different numbers',
};

const OPTION_RULES: Readonly<Record<keyof JobOptions, Rule>> = {
  unit: oneOf(UNITS),
  grid: pairOf(count),
  spacing: pairOf(positive),
  flip: flag,
  estimateNormals: flag,
  faces: listOf(count),
  skipFailedFaces: flag,
  whole: flag,
  scan: flag,
  elements: listOf(text),
  creaseAngle: { accepts: (x) => typeof x === 'number' && x >= 0 && x <= 180, expected: 'from 0 to 180 degrees' },
  up: oneOf(UP_AXES),
  tolerance: positive,
  maxPatches: count,
  rms: flag,
  compact: flag,
  maxDegree: count,
  seamTolerance: positive,
  model: oneOf(MODELS),
  rule: oneOf(RULES),
  tangentScale: positive,
  optimize: flag,
  allowFolds: flag,
  threads: count,
  offsets: listOf(finite),
  thickness,
  thicknesses: listOf(thickness),
  open: listOf(count),
  join: oneOf(JOINS),
  surface: flag,
  collisionCheck: flag,
  name: text,
  outputUnit: oneOf(UNITS),
  schema: oneOf(SCHEMAS),
  writer: oneOf(WRITERS),
  timestamp: {
    accepts: (x) => typeof x === 'string' && /^\d{4}-\d\d-\d\d/.test(x) && Number.isFinite(Date.parse(x)),
    expected: 'a date such as 2024-05-01T12:00:00Z',
  },
  ifcElement: oneOf(IFC_ELEMENTS),
  ifcBody: oneOf(IFC_BODIES),
  ifcTolerance: positive,
  ifcId: text,
  materials: listOf(text),
  crs: text,
  mapConversion: {
    accepts: (x) => listOf(finite).accepts(x) && [3, 4].includes((x as number[]).length),
    expected: 'an easting, a northing, a height and perhaps an angle',
  },
};

export const OPTION_NAMES = Object.keys(OPTION_RULES) as readonly (keyof JobOptions)[];

/** Refuses unknown names and wrong values, since options also come from manifests and queues. */
export function checkOptions(options: object): JobOptions {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(OPTION_RULES, name)) {
      const near = OPTION_NAMES.find((known) => known.toLowerCase().startsWith(name.replace(/-/g, '').toLowerCase()));
      const advice = near ? `Did you mean "${near}"?` : `The options are ${OPTION_NAMES.join(', ')}.`;
      throw new InputError('bad-option', `There is no option "${name}". ${advice}`);
    }
    const { accepts, expected } = OPTION_RULES[name as keyof JobOptions];
    if (!accepts(value)) {
      const shown = typeof value === 'number' ? value : JSON.stringify(value);
      throw new InputError('bad-option', `The option "${name}" must be ${expected}, but is ${shown}.`);
    }
  }
  return options;
}

/** The command line's spelling of an option, for messages. */
function flagOf(name: keyof BuildOptions): string {
  if (name === 'faces' || name === 'elements') return `--${name.slice(0, -1)}`;
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** Refuses options that would have no effect, rather than ignoring them. */
export function refuseOptions(options: BuildOptions, names: readonly (keyof BuildOptions)[], because: string): void {
  const given = names.filter((name) => ![undefined, false, 'auto'].includes(options[name] as string));
  if (given.length > 0) {
    throw new InputError('bad-option', `${given.map(flagOf).join(' and ')} cannot be used here: ${because}.`);
  }
}
