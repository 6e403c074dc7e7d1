// What a model says of all its geometry: its units, its placements, and where it lies on a map.
import { MILLIMETRES_PER, UNITS, type Unit } from '../../../base/units.js';
import { compose, directionToLocal, placementAbout, WORLD, type Placement } from '../../../geometry/placement.js';
import type { Vec3 } from '../../../math/vec3.js';
import type { MapConversion } from '../georeference.js';
import type { Entity, IfcModel } from './model.js';

const PREFIXES: Readonly<Record<string, number>> = { KILO: 1e3, DECI: 0.1, CENTI: 0.01, MILLI: 1e-3, MICRO: 1e-6 };
/** No model nests placements or units deeper. A file that does has a circle of them. */
const MAX_DEPTH = 100;

/** What the exact reader does not know. Its message is the end of a sentence. */
export class Unsupported extends Error {}

export const unsupported = ({ id, type }: Entity): Unsupported => new Unsupported(`#${id} is an ${type}`);

/** In metres or radians. */
function sizeOf(unit: Entity): number {
  let size = 1;
  for (let depth = 0; unit.ConversionFactor && depth < MAX_DEPTH; depth++) {
    size *= unit.ConversionFactor.ValueComponent;
    unit = unit.ConversionFactor.UnitComponent;
  }
  return size * (PREFIXES[unit.Prefix] ?? 1);
}

export interface Units {
  /** The file's own if pnsurf has it, and else metres. */
  readonly unit: Unit;
  /** The file's unit of length. */
  readonly metres: number;
  /** The file's unit of angle. */
  readonly radians: number;
}

export function unitsOf(model: IfcModel): Units {
  const units: Entity[] = model.all('IfcProject')[0]?.UnitsInContext?.Units ?? [];
  const [metres, radians] = ['LENGTHUNIT', 'PLANEANGLEUNIT'].map((type) => {
    const found = units.find(({ UnitType }) => UnitType === type);
    return found ? sizeOf(found) : 1;
  });
  return { unit: UNITS.find((unit) => Math.abs(MILLIMETRES_PER[unit] / metres - 1000) < 1e-6) ?? 'm', metres, radians };
}

export function mapOf(model: IfcModel, { metres }: Units): { crs?: string; mapConversion?: MapConversion } {
  const [map] = model.all('IfcMapConversion');
  if (!map?.TargetCRS?.Name) return {};
  const step = map.TargetCRS.MapUnit ? sizeOf(map.TargetCRS.MapUnit) : metres;
  const angle = (Math.atan2(map.XAxisOrdinate ?? 0, map.XAxisAbscissa ?? 1) * 180) / Math.PI;
  // Many programs leave the change of unit out of the scale, against the standard. A true scale is near 1.
  const [strict, loose] = [((map.Scale ?? 1) * step) / metres, map.Scale ?? 1];
  const scale = Math.abs(Math.log(strict)) <= Math.abs(Math.log(loose)) ? strict : loose;
  const mapConversion = [map.Eastings * step, map.Northings * step, map.OrthogonalHeight * step, angle, scale] as const;
  return { crs: map.TargetCRS.Name, mapConversion };
}

/** Of a point or a direction, in the plane or in space. */
export function vectorOf(entity: Entity): Vec3 {
  const [x, y, z = 0] = entity.Coordinates ?? entity.DirectionRatios;
  return [x, y, z];
}

const about = (origin: Entity, axis?: Entity, reference?: Entity): Placement =>
  placementAbout(vectorOf(origin), axis ? vectorOf(axis) : WORLD.axis, reference && vectorOf(reference));

export const axesOf = (axes?: Entity): Placement => (axes ? about(axes.Location, axes.Axis, axes.RefDirection) : WORLD);

/** Where an element stands in the model. */
export function placementOf(placement: Entity | undefined): Placement {
  let found = WORLD;
  for (let depth = 0; placement; depth++, placement = placement.PlacementRelTo as Entity | undefined) {
    if (placement.type !== 'IfcLocalPlacement' || depth > MAX_DEPTH) throw unsupported(placement);
    found = compose(axesOf(placement.RelativePlacement), found);
  }
  return found;
}

/** Where a mapped item puts its source. One that scales or mirrors it is not read exactly. */
export function mappingOf({ MappingSource, MappingTarget: target }: Entity): Placement {
  const placement = about(target.LocalOrigin, target.Axis3, target.Axis1);
  const mirrored = target.Axis2 && directionToLocal(placement, vectorOf(target.Axis2))[1] < 0;
  if (mirrored || [target.Scale, target.Scale2, target.Scale3].some((scale = 1) => scale !== 1))
    throw unsupported(target);
  return compose(placement, axesOf(MappingSource.MappingOrigin));
}
