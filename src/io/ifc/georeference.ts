// Where a model lies on a map: a projected coordinate system, and the conversion of the model's coordinates to it.
import { InputError } from '../../base/errors.js';
import { unitFactor, type Unit } from '../../base/units.js';
import { label, NONE, real, type IfcFile } from './ifc-file.js';
import { addUnit } from './units.js';

/**
 * Where the model's origin lies on the map, in metres; the degrees from east to the model's x axis, counter-clockwise;
 * and the length on the map of one metre of the model.
 */
export type MapConversion = readonly [
  easting: number,
  northing: number,
  height: number,
  angle?: number,
  scale?: number,
];

export interface Georeference {
  readonly crs: string;
  readonly conversion: MapConversion;
}

export function checkMap(crs: string | undefined, conversion: MapConversion | undefined): void {
  if (crs !== undefined && !(typeof crs === 'string' && crs.trim())) {
    throw new InputError('bad-option', 'The coordinate system needs a name, such as EPSG:25832.');
  }
  if (conversion === undefined) return;
  const numbers = Array.isArray(conversion) && conversion.every(Number.isFinite);
  if (!(numbers && conversion.length >= 3 && conversion.length <= 5 && (conversion[4] ?? 1) > 0)) {
    throw new InputError(
      'bad-option',
      `A map conversion is an easting, a northing, a height and perhaps an angle and a positive scale, but is ${conversion}.`,
    );
  }
  if (crs === undefined) {
    throw new InputError(
      'bad-option',
      'A map conversion needs the coordinate system of its map, such as EPSG:25832 (--crs).',
    );
  }
}

const radiansOf = (map?: Georeference): number => ((map?.conversion[3] ?? 0) * Math.PI) / 180;

/** The map's north in the model's x and y. */
export const northOf = (map?: Georeference): number[] => [Math.sin(radiansOf(map)), Math.cos(radiansOf(map))];

export function addMapConversion(file: IfcFile, context: string, map: Georeference, unit: Unit): void {
  const [easting, northing, height, , scale = 1] = map.conversion;
  const target = file.add('IfcProjectedCRS', label(map.crs), NONE, NONE, NONE, NONE, NONE, addUnit(file, 'm', 1));
  const xAxis = [Math.cos(radiansOf(map)), Math.sin(radiansOf(map))];
  // The scale also carries the model's unit over to the map's.
  const numbers = [easting, northing, height, ...xAxis, scale * unitFactor(unit, 'm')];
  file.add('IfcMapConversion', context, target, ...numbers.map(real));
}
