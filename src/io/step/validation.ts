// Geometric validation properties: what a part measures here, by which a receiver can check what it has read.
import { massProperties } from '../../analysis/measure.js';
import type { Brep } from '../../topology/brep.js';
import { shortestReal as real } from '../exchange/exchange-text.js';
import { list, reals, type Entities } from '../exchange/part21.js';

/** About the relative error. A tenth of it takes three times as long, for less than the gaps at a part's edges leave open. */
const AGREEMENT = 1e-4;

/** The part's shape definition, its geometric context and the unit of length. */
type References = Record<'shape' | 'context' | 'unit', string>;

export function stateMeasures(file: Entities, part: Brep, { shape, context, unit }: References): void {
  const state = (name: string, item: string): void => {
    const property = file.add('PROPERTY_DEFINITION', "'geometric validation property'", `'${name}'`, shape);
    file.add(
      'PROPERTY_DEFINITION_REPRESENTATION',
      property,
      file.add('REPRESENTATION', `'${name}'`, list([item]), context),
    );
  };
  const stateSize = (name: string, type: string, power: number, value: number): void => {
    const derived = file.add('DERIVED_UNIT', list([file.add('DERIVED_UNIT_ELEMENT', unit, real(power))]));
    state(
      name,
      file.add('MEASURE_REPRESENTATION_ITEM', `'${name} measure'`, `${type}_MEASURE(${real(value)})`, derived),
    );
  };
  const { area, volume, centroid } = massProperties(part, AGREEMENT);
  stateSize('surface area', 'AREA', 2, area);
  if (volume !== undefined) stateSize('volume', 'VOLUME', 3, volume);
  state('centroid', file.add('CARTESIAN_POINT', "'centre point'", reals(centroid)));
}
