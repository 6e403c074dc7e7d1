/** A unit of length. */
export type Unit = 'mm' | 'cm' | 'm' | 'in' | 'ft';

export const MILLIMETRES_PER: Readonly<Record<Unit, number>> = { mm: 1, cm: 10, m: 1000, in: 25.4, ft: 304.8 };

export const UNITS = Object.keys(MILLIMETRES_PER) as readonly Unit[];

export const isUnit = (value: unknown): value is Unit => UNITS.includes(value as Unit);

/** The factor that turns a length in `from` into one in `to`. */
export const unitFactor = (from: Unit, to: Unit): number => MILLIMETRES_PER[from] / MILLIMETRES_PER[to];
