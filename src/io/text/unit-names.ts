import { MILLIMETRES_PER, type Unit } from '../../base/units.js';

/** A unit that a file names, which may be one that pnsurf does not work in. */
export interface StatedUnit {
  /** The supported unit to work in. */
  readonly unit: Unit;
  /** The length of the stated unit. */
  readonly millimetres: number;
}

const supported = (unit: Unit): StatedUnit => ({ unit, millimetres: MILLIMETRES_PER[unit] });

const SPELLINGS: readonly [RegExp, StatedUnit][] = [
  [/^(mm|millimet(er|re)s?)$/, supported('mm')],
  [/^(cm|centimet(er|re)s?)$/, supported('cm')],
  [/^(m|met(er|re)s?)$/, supported('m')],
  [/^(in|inch(es)?|")$/, supported('in')],
  [/^(ft|foot|feet)$/, supported('ft')],
  [/^([uµμ]m|microns?|micromet(er|re)s?)$/, { unit: 'mm', millimetres: 1e-3 }],
  [/^(nm|nanomet(er|re)s?)$/, { unit: 'mm', millimetres: 1e-6 }],
  [/^(km|kilomet(er|re)s?)$/, { unit: 'm', millimetres: 1e6 }],
];

export function unitNamed(name: string): StatedUnit | undefined {
  const word = name.normalize('NFKC').trim().toLowerCase().replace(/\.$/, '');
  return SPELLINGS.find(([pattern]) => pattern.test(word))?.[1];
}

/** The unit in a title or comment such as "Units: inch" or "All dimensions in mm". */
export function unitInTitle(title: string): StatedUnit | undefined {
  const match =
    /\b(?:units?|dimensions|coordinates|lengths|values)(?: are)? in (\p{L}+)/iu.exec(title) ??
    /\bunits?(?: are)?[\s:=,;|"[(]+(\p{L}+)/iu.exec(title) ??
    /(\p{L}+) as units/iu.exec(title);
  return match ? unitNamed(match[1]) : undefined;
}
