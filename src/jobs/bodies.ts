import { InputError } from '../base/errors.js';
import type { Body } from '../brep/body.js';
import { thicken } from '../brep/thicken.js';
import { requireSafeOffset } from '../surface/safe-offset.js';
import type { Sheet } from '../surface/sheet.js';
import { messageOf } from './failure.js';
import type { BuildOptions } from './options.js';

/** The depth, as a share of a sheet's size, from which a distant collision is found. Less makes the search slower. */
const COLLISION_TOLERANCE = 1e-4;

const offsetsOf = ({ offsets = [] }: BuildOptions): number[] => [...new Set(offsets)].filter((d) => d !== 0);

const solidEndsOf = ({ thickness }: BuildOptions): readonly number[] =>
  thickness === undefined ? [] : typeof thickness === 'number' ? [0, thickness] : thickness;

function wantsSurface(options: BuildOptions): boolean {
  const { surface, offsets = [], thickness } = options;
  return offsets.includes(0) || (surface ?? (thickness === undefined || offsets.length > 0));
}

/** Every distance other than 0 at which a body has a skin. */
export const distancesOf = (options: BuildOptions): number[] =>
  offsetsOf({ offsets: [...offsetsOf(options), ...solidEndsOf(options)] });

/** The bodies that the options ask for, each with the number of copies of the sheet that it holds. */
export function plannedBodies(options: BuildOptions): [role: string, skins: number][] {
  const planned = offsetsOf(options).map((distance): [string, number] => [`offset ${distance}`, 1]);
  if (wantsSurface(options)) planned.unshift(['surface', 1]);
  if (options.thickness !== undefined) planned.push(['solid', 2]);
  if (planned.length > 0) return planned;
  throw new InputError('bad-option', 'With --no-surface there is nothing to make. Add --offset or --thickness.');
}

/** Undefined if no search for collisions is made. */
export function collisionToleranceOf(sheet: Sheet, options: BuildOptions): number | undefined {
  const searched = options.collisionCheck === true && !options.allowFolds && distancesOf(options).length > 0;
  return searched ? COLLISION_TOLERANCE * sheet.size : undefined;
}

/** The bodies that the options ask for, under names that start with `label`. Refuses those that fold or collide. */
export function bodiesOf(sheet: Sheet, label: string, options: BuildOptions): Record<string, Body> {
  const { allowFolds, thickness } = options;
  const nameOf = (role: string): string => [options.name, label, role].filter(Boolean).join(' ');
  const bodies: Record<string, Body> = {};
  if (wantsSurface(options)) bodies[nameOf('surface')] = sheet;
  for (const distance of offsetsOf(options))
    bodies[nameOf(`offset ${distance}`)] = sheet.offset(distance, { allowFolds });
  if (thickness !== undefined) bodies[nameOf('solid')] = thicken(sheet, thickness, { allowFolds });
  return bodies;
}

/** What would have been refused if folds were not allowed, as warnings. */
export const foldedOffsets = (sheet: Sheet, options: BuildOptions): string[] =>
  distancesOf(options).flatMap((distance) => {
    try {
      requireSafeOffset(sheet, distance);
      return [];
    } catch (error) {
      return [messageOf(error)];
    }
  });
