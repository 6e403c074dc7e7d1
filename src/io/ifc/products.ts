// What each body becomes before anything is written: one product, or one for each part that an assembly places, with
// its measures, its identity and an origin near it.
import { area, volume } from '../../analysis/measure.js';
import { unitFactor, type Unit } from '../../base/units.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import { localOrigin, roundedPoint } from '../../mesh/local-origin.js';
import { flatten, placeBrep } from '../../topology/assembly.js';
import { sheetsOf, type AnyBody } from '../../topology/body.js';
import { brepBox, brepSize } from '../../topology/extent.js';
import type { Measures } from './elements.js';
import { guidOf } from './guid.js';
import { quantityUnit } from './units.js';

export interface Product {
  readonly name: string;
  /** The name that it was given to the writer under, which all parts of an assembly share. */
  readonly key: string;
  /** The name that its Brep or instance bears, or else the key. */
  readonly ownName: string;
  /** It has no instances. */
  readonly body: AnyBody;
  readonly color?: Vec3;
  readonly size: number;
  readonly origin: Vec3;
}

const FINGERPRINT_STEPS = [0, 0.19, 0.41, 0.63, 0.83, 1];

export function productsOf(key: string, body: AnyBody): Product[] {
  if (body.kind !== 'brep') {
    const [sheet] = sheetsOf(body);
    return [{ name: key, key, ownName: key, body, size: sheet.size, origin: localOrigin(sheet) }];
  }
  const all = flatten(body);
  return all.map(({ brep, placement, name, color }, k) => {
    const placed = body.instances?.length ? placeBrep(brep, placement) : brep;
    const size = brepSize(placed);
    const origin = roundedPoint(vectorAt(brepBox(placed), 0), size);
    const full = all.length === 1 ? key : `${key} ${name ?? k + 1}`;
    return { name: full, key, ownName: name ?? key, body: placed, color, size, origin };
  });
}

export const isClosed = (body: AnyBody): boolean =>
  body.kind === 'brep' ? body.solids.flat().length === body.shells.length : body.kind === 'solid';

export function measure(body: AnyBody, unit: Unit, outputUnit: Unit): Measures {
  const [lengths, quantities] = [unitFactor(unit, outputUnit), unitFactor(unit, quantityUnit(outputUnit))];
  if (body.kind === 'sheet') return { area: area(body) * quantities ** 2, offset: body.distance * lengths };
  if (body.kind === 'brep') {
    return isClosed(body) ? { volume: volume(body) * quantities ** 3 } : { area: area(body) * quantities ** 2 };
  }
  const middle = body.lower.offset(body.thickness / 2, { allowFolds: true });
  return {
    thickness: body.thickness * lengths,
    area: area(middle) * quantities ** 2,
    volume: volume(body) * quantities ** 3,
  };
}

/**
 * Text that changes with a body's shape and place, but not with how it is written. Points tell places apart, and the
 * area or volume tells trims and local edits apart. Both are rounded, so that the last bits of a sine do not count.
 */
export function fingerprint({ body, size }: Product, measures: Measures, unit: Unit, outputUnit: Unit): string {
  const toMetres = unitFactor(quantityUnit(outputUnit), 'm');
  const amount = measures.area === undefined ? measures.volume! * toMetres ** 3 : measures.area * toMetres ** 2;
  const points =
    body.kind === 'brep'
      ? body.vertices.flatMap(({ point }) => point)
      : sheetsOf(body).flatMap((sheet) =>
          FINGERPRINT_STEPS.flatMap((u) => FINGERPRINT_STEPS.flatMap((v) => sheet.point(u, v))),
        );
  const step = 10 ** Math.floor(Math.log10(1e-6 * size));
  const digits = body.kind === 'brep' ? 5 : 9;
  return guidOf(unit, points.map((x) => Math.round(x / step)).join(), String(step), amount.toPrecision(digits));
}
