// One try at the offset or the wall of one solid or one sheet, each of whose faces has a `source` and exact offsets.
// Both throw a `Flaw`.
import type { Range } from '../../geometry/shapes.js';
import type { Brep } from '../../topology/brep.js';
import { offsetSheet, thickenSheet } from './ways/sheet.js';
import { hollowSolid, offsetSolid } from './ways/solid.js';
import type { BodyOptions } from './ways/stages.js';

export type { BodyOptions } from './ways/stages.js';

export const offsetBody = (body: Brep, distance: number, options: BodyOptions): Brep =>
  (body.solids.length > 0 ? offsetSolid : offsetSheet)(body, distance, options);

export const thickenBody = (body: Brep, ends: Range, options: BodyOptions): Brep =>
  (body.solids.length > 0 ? hollowSolid : thickenSheet)(body, ends, options);
