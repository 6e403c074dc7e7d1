// An element of a building: its class, its body, and the properties and quantities that schedules read.
import { list } from '../exchange/part21.js';
import { label, NONE, real, type IfcFile } from './ifc-file.js';
import { root } from './project.js';

/** What is known of a body, in the file's units. */
export interface Measures {
  readonly thickness?: number;
  /** For a solid, that of the surface midway through it. */
  readonly area?: number;
  readonly volume?: number;
  /** For a sheet, its distance from the surface that was built. */
  readonly offset?: number;
  readonly meshTolerance?: number;
}

interface ElementClass {
  readonly entity: string;
  readonly predefinedType: string;
  /** The names that the class's standard quantity set has for the measures. */
  readonly quantities: { readonly thickness?: string; readonly area?: string; readonly volume?: string };
}

export type IfcElement = 'roof' | 'slab' | 'wall' | 'plate' | 'covering' | 'proxy';

export const ELEMENT_CLASSES: Readonly<Record<IfcElement, ElementClass>> = {
  roof: { entity: 'Roof', predefinedType: '.FREEFORM.', quantities: { area: 'NetArea' } },
  wall: {
    entity: 'Wall',
    predefinedType: '.NOTDEFINED.',
    quantities: { thickness: 'Width', area: 'NetSideArea', volume: 'NetVolume' },
  },
  plate: {
    entity: 'Plate',
    predefinedType: '.NOTDEFINED.',
    quantities: { thickness: 'Width', area: 'NetArea', volume: 'NetVolume' },
  },
  covering: { entity: 'Covering', predefinedType: '.NOTDEFINED.', quantities: { thickness: 'Width', area: 'NetArea' } },
  slab: {
    entity: 'Slab',
    predefinedType: '.NOTDEFINED.',
    quantities: { thickness: 'Width', area: 'NetArea', volume: 'NetVolume' },
  },
  proxy: { entity: 'BuildingElementProxy', predefinedType: '.NOTDEFINED.', quantities: { volume: 'NetVolume' } },
};

/** What tells an element of a model from the others. */
export interface IfcIdentity {
  readonly globalId: string;
  readonly name: string;
  /** Its entity, such as `IfcRoof`. */
  readonly type: string;
}

/** One layer of an element. */
const PART: ElementClass = { entity: 'BuildingElementPart', predefinedType: '.NOTDEFINED.', quantities: {} };

/** The class that is written for an entity that was read, such as `IfcWallStandardCase`. */
export const classOfType = (type: string): IfcElement =>
  (Object.keys(ELEMENT_CLASSES) as IfcElement[]).find((kind) => type.toLowerCase().startsWith(`ifc${kind}`)) ?? 'proxy';

const PROPERTIES = [
  ['thickness', 'Thickness', 'IFCPOSITIVELENGTHMEASURE'],
  ['area', 'Area', 'IFCAREAMEASURE'],
  ['volume', 'Volume', 'IFCVOLUMEMEASURE'],
  ['offset', 'Offset', 'IFCLENGTHMEASURE'],
  ['meshTolerance', 'MeshTolerance', 'IFCPOSITIVELENGTHMEASURE'],
] as const;

const QUANTITIES = [
  ['thickness', 'IfcQuantityLength'],
  ['area', 'IfcQuantityArea'],
  ['volume', 'IfcQuantityVolume'],
] as const;

/** Quadrature gives ten digits; more would show 80 mm as 80.00000000000001. */
const measured = (value: number): string => real(Number(value.toPrecision(10)));

export interface Element {
  readonly kind: IfcElement | 'part';
  readonly name: string;
  /** What the GlobalIds are made from. */
  readonly identity: string;
  /** That of an element which this one replaces. */
  readonly globalId?: string;
  readonly placement: string;
  /** An element of layers has none of its own. */
  readonly representation?: string;
  readonly measures: Measures;
}

/** Adds an element with its property set and its standard quantities. */
export function addElement(file: IfcFile, element: Element): string {
  const { name, identity, globalId, placement, representation, measures } = element;
  const { entity, predefinedType, quantities } = element.kind === 'part' ? PART : ELEMENT_CLASSES[element.kind];
  const shape = representation ? file.add('IfcProductDefinitionShape', NONE, NONE, list([representation])) : NONE;
  const own = [NONE, placement, shape, NONE, predefinedType];
  const [made, ...rest] = root(identity, 'element', name);
  const product = file.add(`Ifc${entity}`, globalId ? label(globalId) : made, ...rest, ...own);
  const attach = (type: string, title: string, ...content: string[]): void => {
    const set = file.add(type, ...root(identity, type, title), ...content);
    file.add('IfcRelDefinesByProperties', ...root(identity, `has ${type}`), list([product]), set);
  };

  const properties = PROPERTIES.flatMap(([key, title, type]) => {
    const value = measures[key];
    if (value === undefined) return [];
    return [file.add('IfcPropertySingleValue', label(title), NONE, `${type}(${measured(value)})`, NONE)];
  });
  if (properties.length > 0) attach('IfcPropertySet', 'Pnsurf_Geometry', list(properties));

  const known = QUANTITIES.flatMap(([key, type]) => {
    const [title, value] = [quantities[key], measures[key]];
    return title && value !== undefined ? [file.add(type, label(title), NONE, NONE, measured(value), NONE)] : [];
  });
  const standard = entity === 'BuildingElementProxy' ? `Qto_${entity}Quantities` : `Qto_${entity}BaseQuantities`;
  if (known.length > 0) attach('IfcElementQuantity', standard, "'BaseQuantities'", list(known));
  return product;
}
