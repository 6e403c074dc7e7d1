// The schemas that sheets and parts share. Each message completes "it must …", and a fault is named by its path.
import * as v from 'valibot';
import { InputError } from '../../base/errors.js';
import { MAX_DEGREE } from '../../geometry/nurbs/evaluate.js';
import type { NurbsCurve, NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { distinctKnots } from '../../math/knots.js';
import { length, vectorAt } from '../../math/vec3.js';

/** Loose enough for a file that another program wrote with seven digits. */
const UNIT_NORMAL_TOLERANCE = 1e-5;

export type Schema<Output> = v.GenericSchema<unknown, Output>;

export const malformed = (text: string): InputError =>
  new InputError('malformed', `In the patch file, ${text.replace(/\.$/, '')}. Write the file again.`);

export function parseField<Output>(schema: Schema<Output>, value: unknown, place = ''): Output {
  const result = v.safeParse(schema, value, { abortEarly: true });
  if (result.success) return result.output;
  const [{ path = [], input, message }] = result.issues;
  const steps = path.map(({ key }) => (typeof key === 'number' ? `[${key}]` : `.${key}`));
  const name = (place + steps.join('')).replace(/^\./, '');
  throw malformed(input === undefined ? `${name} is missing` : `${name} must ${message}`);
}

export const object = <const Entries extends v.ObjectEntries>(entries: Entries): v.ObjectSchema<Entries, string> =>
  v.object(entries, 'be an object');

export const list = <Item>(item: Schema<Item>, least = 1): Schema<Item[]> =>
  v.pipe(v.array(item, 'be a list'), v.minLength(least, 'be a list that is not empty'));

const choices = (values: readonly unknown[]): string =>
  `be one of ${values.map((value) => JSON.stringify(value)).join(', ')}`;

export const oneOf = <const Choice>(values: readonly Choice[]): Schema<Choice> =>
  v.custom<Choice>((value) => values.includes(value as Choice), choices(values));

/** Absent or null. */
export const optional = <Output>(schema: Schema<Output>): v.OptionalSchema<Schema<Output | undefined>, undefined> =>
  v.optional(
    v.pipe(
      v.nullable(schema),
      v.transform((value) => value ?? undefined),
    ),
  );

/** The schema that an object's `kind` names. */
export function byKind<Output>(schemas: Record<string, Schema<Output>>): Schema<Output> {
  const known = new Map<unknown, Schema<Output>>(Object.entries(schemas));
  const unknown = object({ kind: oneOf([...known.keys()]) }) as Schema<unknown> as Schema<never>;
  return v.lazy((input) => known.get((input as { kind?: unknown } | null)?.kind) ?? unknown);
}

export const finite = v.custom<number>(Number.isFinite, 'be a finite number');

export const integer = (least: number, most = Infinity): Schema<number> =>
  v.custom<number>(
    (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
    `be a whole number ${most < Infinity ? `from ${least} to ${most}` : `of at least ${least}`}`,
  );

const areNumbers = (value: unknown, count?: number): boolean =>
  Array.isArray(value) && value.length === (count ?? value.length) && value.every(Number.isFinite);

const listOf = (count?: number): string => `be a list of ${count === undefined ? '' : `${count} `}finite numbers`;

export const pair = v.custom<[number, number]>((value) => areNumbers(value, 2), listOf(2));
export const vector = v.pipe(
  v.custom<number[]>((value) => areNumbers(value, 3), listOf(3)),
  v.transform((xyz) => vectorAt(xyz, 0)),
);

/** Only a stated null lifts a limit: a missing key must not make every offset safe. */
export const limits = { min: v.nullable(finite), max: v.nullable(finite) };

type Demand = readonly [key: string, holds: boolean, demand: string];

/** Checks that need several keys of an object. The first that fails is named, and no later one is made. */
export const demanding = <Data extends object>(demands: (data: Data) => Iterable<Demand>): v.RawCheckAction<Data> =>
  v.rawCheck<Data>(({ dataset, addIssue }) => {
    if (!dataset.typed || dataset.issues) return;
    for (const [key, holds, message] of demands(dataset.value)) {
      if (holds) continue;
      const input = dataset.value as Record<string, unknown>;
      return addIssue({ message, path: [{ type: 'object', origin: 'value', input, key, value: input[key] }] });
    }
  });

/** A long list is checked once its length is known, and not by a schema for each number. */
const numbers = v.custom<number[]>(Array.isArray, listOf());
const degree = integer(1, MAX_DEGREE);

function knotDemand(key: string, knots: number[], order: number): Demand {
  const { values, multiplicities: counts } = distinctKnots(knots);
  const fits = (count: number, i: number): boolean =>
    i === 0 || i === counts.length - 1 ? count === order : count < order;
  const ascend = values.length > 1 && values.every((t, i) => i === 0 || t > values[i - 1]);
  const demand = `ascend, with each end ${order} times and no other knot more than ${order - 1} times`;
  return [key, areNumbers(knots) && ascend && counts.every(fits), demand];
}

function* netDemands(net: { weights: number[]; poles: number[] }, count: number, width: number): Generator<Demand> {
  yield ['weights', areNumbers(net.weights, count), listOf(count)];
  yield ['weights', net.weights.every((weight) => weight > 0), 'all be positive'];
  yield ['poles', areNumbers(net.poles, width * count), listOf(width * count)];
}

export const CURVE_KEYS = { degree, knots: numbers, weights: numbers, poles: numbers };
type CurveData = v.InferOutput<v.ObjectSchema<typeof CURVE_KEYS, string>>;

/** @param width The coordinates of a pole: 2 for a curve in (u, v). */
export const curveDemands = ({ degree, knots, ...net }: CurveData, width: number): Demand[] => [
  knotDemand('knots', knots, degree + 1),
  ...netDemands(net, knots.length - degree - 1, width),
];

export function toCurve({ degree, knots, weights, poles }: CurveData, width: number): NurbsCurve {
  const inSpace = new Float64Array(3 * weights.length);
  poles.forEach((x, k) => (inSpace[3 * Math.floor(k / width) + (k % width)] = x));
  return { degree, knots, poles: inSpace, weights: Float64Array.from(weights) };
}

export const SURFACE_KEYS = {
  degreeU: degree,
  degreeV: degree,
  knotsU: numbers,
  knotsV: numbers,
  weights: numbers,
  poles: numbers,
  normals: numbers,
};
type SurfaceData = Omit<v.InferOutput<v.ObjectSchema<typeof SURFACE_KEYS, string>>, 'normals'> & { normals?: number[] };

export const toSurface = ({ degreeU, degreeV, knotsU, knotsV, weights, poles }: SurfaceData): NurbsSurface => ({
  degreeU,
  degreeV,
  knotsU,
  knotsV,
  poles: Float64Array.from(poles),
  weights: Float64Array.from(weights),
});

export function* surfaceDemands(data: SurfaceData): Generator<Demand> {
  const { degreeU, degreeV, knotsU, knotsV, normals } = data;
  const count = (knotsU.length - degreeU - 1) * (knotsV.length - degreeV - 1);
  yield knotDemand('knotsU', knotsU, degreeU + 1);
  yield knotDemand('knotsV', knotsV, degreeV + 1);
  yield* netDemands(data, count, 3);
  if (!normals) return;
  yield ['normals', areNumbers(normals, 3 * count), listOf(3 * count)];
  const isUnit = (pole: number): boolean => Math.abs(length(vectorAt(normals, pole)) - 1) < UNIT_NORMAL_TOLERANCE;
  yield ['normals', [0, count - 1].every(isUnit), 'begin and end with a unit vector'];
}
