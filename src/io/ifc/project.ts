// The frame that every IFC model needs: a project with its units and contexts, a site, a building and a storey.
import type { Unit } from '../../base/units.js';
import type { Vec3 } from '../../math/vec3.js';
import { list } from '../exchange/part21.js';
import { addMapConversion, northOf, type Georeference } from './georeference.js';
import { guidOf } from './guid.js';
import { DERIVED, label, NONE, real, type IfcFile } from './ifc-file.js';
import { addUnits } from './units.js';

export interface Project {
  readonly name: string;
  /** What the GlobalIds are made from. */
  readonly identity: string;
  readonly unit: Unit;
  /** Points nearer than this are one. */
  readonly precision: number;
  /** Where the site stands. */
  readonly origin: Vec3;
  readonly map?: Georeference;
}

/** What an element refers to. */
export interface Storey {
  readonly entity: string;
  readonly placement: string;
  readonly bodyContext: string;
}

/** The four attributes that every object and relation starts with. `role` tells apart those of one identity. */
export const root = (identity: string, role: string, name?: string): string[] => [
  label(guidOf(role, identity)),
  NONE,
  name === undefined ? NONE : label(name),
  NONE,
];

const none = (count: number): string[] => Array<string>(count).fill(NONE);

/** Adds a project with one site, one building and one storey. */
export function addProject(file: IfcFile, { name, identity, unit, precision, origin, map }: Project): Storey {
  const north = file.direction(northOf(map));
  const world = file.axes({ origin: [0, 0, 0] });
  const context = file.add('IfcGeometricRepresentationContext', NONE, "'Model'", 3, real(precision), world, north);
  const bodyContext = file.add(
    'IfcGeometricRepresentationSubContext',
    ...["'Body'", "'Model'", DERIVED, DERIVED, DERIVED, DERIVED, context, NONE, '.MODEL_VIEW.', NONE],
  );
  if (map) addMapConversion(file, context, map, unit);
  const units = addUnits(file, unit);
  let entity = file.add('IfcProject', ...root(identity, 'project', name), ...none(3), list([context]), units);
  let placement = NONE;
  const levels = [
    { type: 'IfcSite', title: 'Site', at: origin, optional: 5 },
    { type: 'IfcBuilding', title: 'Building', optional: 3 },
    { type: 'IfcBuildingStorey', title: 'Storey', optional: 1 },
  ];
  for (const { type, title, at, optional } of levels) {
    placement = file.placement(placement, at);
    const own = [NONE, placement, NONE, NONE, '.ELEMENT.', ...none(optional)];
    const part = file.add(type, ...root(identity, type, title), ...own);
    file.add('IfcRelAggregates', ...root(identity, `holds ${type}`), entity, list([part]));
    entity = part;
  }
  return { entity, placement, bodyContext };
}
