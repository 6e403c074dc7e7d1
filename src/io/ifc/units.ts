import { unitFactor, type Unit } from '../../base/units.js';
import { list } from '../exchange/part21.js';
import { DERIVED, label, NONE, real, type IfcFile } from './ifc-file.js';

const PREFIXES: Partial<Record<Unit, string>> = { mm: '.MILLI.', cm: '.CENTI.', m: NONE };

/** Length, area and volume, with the names of their SI units and what goes before "foot". */
const KINDS = [
  { type: '.LENGTHUNIT.', si: '.METRE.', measure: 'IFCLENGTHMEASURE', qualifier: '' },
  { type: '.AREAUNIT.', si: '.SQUARE_METRE.', measure: 'IFCAREAMEASURE', qualifier: 'square ' },
  { type: '.VOLUMEUNIT.', si: '.CUBIC_METRE.', measure: 'IFCVOLUMEMEASURE', qualifier: 'cubic ' },
];

/** Areas and volumes are in square and cubic metres or feet, as schedules have them, whatever lengths are in. */
export const quantityUnit = (lengthUnit: Unit): Unit => (lengthUnit in PREFIXES ? 'm' : 'ft');

export function addUnit(file: IfcFile, unit: Unit, power: number): string {
  const { type, si, measure, qualifier } = KINDS[power - 1];
  const siUnit = file.add('IfcSIUnit', DERIVED, type, PREFIXES[unit] ?? NONE, si);
  if (unit in PREFIXES) return siUnit;
  // The factors are short decimals by definition; the rounding takes off what the arithmetic added.
  const factor = Number((unitFactor(unit, 'm') ** power).toPrecision(12));
  return file.add(
    'IfcConversionBasedUnit',
    file.add('IfcDimensionalExponents', power, 0, 0, 0, 0, 0, 0),
    type,
    label(qualifier + (unit === 'in' ? 'inch' : 'foot')),
    file.add('IfcMeasureWithUnit', `${measure}(${real(factor)})`, siUnit),
  );
}

export function addUnits(file: IfcFile, lengthUnit: Unit): string {
  const units = [
    addUnit(file, lengthUnit, 1),
    addUnit(file, quantityUnit(lengthUnit), 2),
    addUnit(file, quantityUnit(lengthUnit), 3),
    file.add('IfcSIUnit', DERIVED, '.PLANEANGLEUNIT.', NONE, '.RADIAN.'),
  ];
  return file.add('IfcUnitAssignment', list(units));
}
