// From a sheet to the offsets and solids that were asked for, each checked for folds and collisions.
import { GeometryError, InputError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import type { Body } from '../../topology/body.js';
import { thicken } from '../../topology/thicken.js';
import { collisionTolerance, findCollision, requireClearOffset } from '../../analysis/collision/collision.js';
import { requireSafeOffset } from '../../pn/safe-offset.js';
import type { Sheet } from '../../pn/sheet.js';
import { messageOf } from '../report/failure.js';
import type { BuildOptions } from '../options.js';

export const offsetsOf = ({ offsets = [] }: BuildOptions): number[] => [...new Set(offsets)].filter((d) => d !== 0);

/** The two offsets of each solid that the options ask for. One of several is named by them. */
export function solidsOf({
  thickness,
  thicknesses = [],
}: BuildOptions): { role: string; ends: readonly [number, number] }[] {
  const all = [...(thickness === undefined ? [] : [thickness]), ...thicknesses];
  const pairs = all.map((each) => (typeof each === 'number' ? ([0, each] as const) : each));
  const distinct = [...new Map(pairs.map((ends) => [`solid ${Math.min(...ends)} to ${Math.max(...ends)}`, ends]))];
  return distinct.map(([role, ends]) => ({ role: distinct.length === 1 ? 'solid' : role, ends }));
}

export function wantsSurface(options: BuildOptions): boolean {
  const { surface, offsets = [] } = options;
  return offsets.includes(0) || (surface ?? (solidsOf(options).length === 0 || offsets.length > 0));
}

/** Every distance other than 0 at which a body has a face. */
export const distancesOf = (options: BuildOptions): number[] =>
  offsetsOf({ offsets: [...offsetsOf(options), ...solidsOf(options).flatMap(({ ends }) => ends)] });

/** The bodies that the options ask for, each with the number of copies of the sheet that it holds. */
export function plannedBodies(options: BuildOptions): [role: string, sheets: number][] {
  const planned = offsetsOf(options).map((distance): [string, number] => [`offset ${distance}`, 1]);
  if (wantsSurface(options)) planned.unshift(['surface', 1]);
  for (const { role } of solidsOf(options)) planned.push([role, 2]);
  if (planned.length > 0) return planned;
  throw new InputError('bad-option', 'With --no-surface there is nothing to make. Add --offset or --thickness.');
}

/** Undefined if no search for collisions is made. */
export function collisionToleranceOf(sheet: Sheet, options: BuildOptions): number | undefined {
  const distances = distancesOf(options);
  if (options.collisionCheck === false || options.allowFolds || distances.length === 0) return undefined;
  return Math.max(...distances.map((distance) => collisionTolerance(sheet, distance)));
}

/** The bodies that the options ask for, under names that start with `label`. Refuses those that fold or collide. */
export function bodiesOf(sheet: Sheet, label: string, options: BuildOptions): Record<string, Body> {
  const { allowFolds } = options;
  const nameOf = (role: string): string => [options.name, label, role].filter(Boolean).join(' ');
  const bodies: Record<string, Body> = {};
  if (wantsSurface(options)) bodies[nameOf('surface')] = sheet;
  for (const distance of offsetsOf(options))
    bodies[nameOf(`offset ${distance}`)] = sheet.offset(distance, { allowFolds });
  for (const { role, ends } of solidsOf(options)) bodies[nameOf(role)] = thicken(sheet, ends, { allowFolds });
  if (collisionToleranceOf(sheet, options) !== undefined) requireClear(sheet, options);
  return bodies;
}

function requireClear(sheet: Sheet, options: BuildOptions): void {
  // The search covers the whole layer up to an offset, so the furthest one on each side stands for the others.
  const offsets = offsetsOf(options);
  for (const distance of [Math.min(0, ...offsets), Math.max(0, ...offsets)]) requireClearOffset(sheet, distance);
  for (const { ends } of solidsOf(options)) requireClearSolid(sheet, ends);
}

function requireClearSolid(sheet: Sheet, [from, to]: readonly [number, number]): void {
  const collision = findCollision(from === 0 ? sheet : sheet.offset(from), to - from);
  if (!collision) return;
  const { position, at, against, tolerance } = collision;
  throw new GeometryError(
    'offset-collides',
    `The solid from ${from} to ${to} runs into a distant part of itself near ${formatPoint(position)}. ` +
      `Try a smaller thickness. This check is sampled, to a tolerance of ${formatNumber(tolerance, 2)}.`,
    [{ position }, { position: at.position }, { position: against.position }],
  );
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
