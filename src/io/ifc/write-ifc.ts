// Bodies as the elements of an IFC4 model.
import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { unitFactor, UNITS, type Unit } from '../../base/units.js';
import { requireChoice } from '../../construct/build-options.js';
import { scale, subtract, type Vec3 } from '../../math/vec3.js';
import { partsOf } from '../../topology/assembly.js';
import { sheetsOf, type AnyBody } from '../../topology/body.js';
import { toBrep } from '../../topology/from-sheet/to-brep.js';
import { largestGap } from '../../topology/tolerances.js';
import { requireValid } from '../../topology/validate.js';
import { namedCadBodies } from '../exchange/bodies.js';
import { list } from '../exchange/part21.js';
import {
  addElement,
  classOfType,
  ELEMENT_CLASSES,
  type Element,
  type IfcElement,
  type IfcIdentity,
} from './elements.js';
import { checkMap, type MapConversion } from './georeference.js';
import { guidOf } from './guid.js';
import { IfcFile } from './ifc-file.js';
import { groupsOf, layerWriter, type Group, type IfcLayer, type Written } from './layers.js';
import { fingerprint, measure, type Product } from './products.js';
import { addProject, root } from './project.js';
import { addRepresentation, meshToleranceOf } from './representation.js';

/** One body or part, or several under the names that they are to have in the file. */
export type IfcBodies = AnyBody | Readonly<Record<string, AnyBody>>;

export interface IfcOptions {
  /** The unit that the bodies are in; `mm` by default. */
  readonly unit?: Unit;
  /** The file's unit of length; `unit` by default. */
  readonly outputUnit?: Unit;
  /** The class of every element; by default that of the element that it replaces, or else `proxy`. */
  readonly element?: IfcElement;
  /**
   * `tessellated`, the default, is right in every viewer. `brep` holds the exact surfaces, which readers that
   * ignore weights, such as web-ifc, draw only roughly.
   */
  readonly body?: 'tessellated' | 'brep';
  /** For a tessellated body, in `unit`. By default 1/2000 of the body's size, and less for a thin solid. */
  readonly tolerance?: number;
  /** The name of the IfcProject. */
  readonly project?: string;
  /**
   * Any text that is unique to this model. With it, GlobalIds depend on it and on the bodies' names alone, so they
   * outlast a change of shape. Without it they are made from the names and the shapes.
   */
  readonly id?: string;
  /** The date in the file's header; now by default. With a fixed one, equal input gives equal bytes. */
  readonly timestamp?: Date;
  /** Elements that consist of several of the solids, by name, each with its layers from the lowest up. */
  readonly layers?: Readonly<Record<string, readonly IfcLayer[]>>;
  /** The map's coordinate system, such as `EPSG:25832`. Without `mapConversion` the bodies are in its coordinates. */
  readonly crs?: string;
  readonly mapConversion?: MapConversion;
  /** Elements that `readIfc` gave. The one body or part that bears the name of one takes over its GlobalId and class. */
  readonly replaces?: readonly IfcIdentity[];
}

/** About 400 MB of IFC. */
const MAX_BREP_FACES = 21_000;
/** The precision declared for a model without gaps, as a share of its size. */
const LEAST_PRECISION = 1e-8;

function checkOptions({ unit, outputUnit, element, body, tolerance, timestamp, crs, mapConversion }: IfcOptions): void {
  requireChoice('unit', unit, UNITS);
  requireChoice('output unit', outputUnit, UNITS);
  requireChoice('IFC element', element, Object.keys(ELEMENT_CLASSES));
  requireChoice('IFC body', body, ['tessellated', 'brep']);
  if (tolerance !== undefined) requirePositive('mesh tolerance', tolerance);
  const year = timestamp instanceof Date ? timestamp.getUTCFullYear() : NaN;
  if (timestamp !== undefined && !(year >= 0 && year <= 9999)) {
    throw new InputError('bad-option', `The timestamp must be a valid Date, but is ${timestamp}.`);
  }
  checkMap(crs, mapConversion);
}

const checkedBodies = (bodies: IfcBodies): [string, AnyBody][] =>
  namedCadBodies(bodies).map(([name, body]) => {
    if (body.kind === 'curves' || (body.kind === 'brep' && partsOf(body).length === 0)) {
      throw new InputError('bad-option', `"${name}" holds no faces. Leave it out.`);
    }
    if (body.kind === 'brep') requireValid(body);
    return [name, body];
  });

function requireFewFaces(products: readonly Product[]): void {
  const faces = products
    .flatMap(({ body }) => (body.kind === 'brep' ? body.faces.length : sheetsOf(body).map((sheet) => sheet.faceCount)))
    .reduce((sum, count) => sum + count, 0);
  if (faces <= MAX_BREP_FACES) return;
  throw new GeometryError(
    'too-many-faces',
    `The file would have ${faces} faces, and the limit is ${MAX_BREP_FACES}. ` +
      'Fit the surface to a tolerance (--tolerance), which needs far fewer, or write a tessellated body.',
  );
}

const membersOf = (group: Group): Product[] =>
  'layers' in group ? group.layers.map(({ product }) => product) : [group.product];

/** The name, class and GlobalId of a group. Of several that stem from one element, none takes over its GlobalId. */
function titleOf(
  group: Group,
  groups: readonly Group[],
  options: IfcOptions,
): Pick<Element, 'name' | 'kind' | 'globalId'> {
  const old = options.replaces?.find(({ name }) => name === group.ownName);
  const kind = options.element ?? (old ? classOfType(old.type) : 'proxy');
  const alone = old && groups.every((other) => other === group || other.ownName !== old.name);
  return alone ? { kind, name: old.name, globalId: old.globalId } : { kind, name: group.name };
}

/**
 * Writes bodies and parts as an IFC4 file: an element each, with its measures, in a project with one site, building
 * and storey. z is up.
 *
 * @example
 * const bytes = writeIfc({ canopy: thicken(surface, 0.08) }, { unit: 'm', element: 'roof' });
 */
export function writeIfc(bodies: IfcBodies, options: IfcOptions = {}): Uint8Array {
  checkOptions(options);
  const {
    unit = 'mm',
    outputUnit = unit,
    project = 'Project',
    id,
    timestamp = new Date(),
    crs,
    mapConversion,
  } = options;
  const exact = options.body === 'brep';
  const groups = groupsOf(checkedBodies(bodies), options.layers ?? {});
  const products = groups.flatMap(membersOf);
  if (exact) requireFewFaces(products);

  const factor = unitFactor(unit, outputUnit);
  const taken = new Set<string>();
  const known = new Map(
    products.map((product) => {
      const measures = measure(product.body, unit, outputUnit);
      const shape = id === undefined ? fingerprint(product, measures, unit, outputUnit) : '';
      let identity = guidOf(String(id ?? project), product.name, shape);
      // The parts of an assembly may share a name.
      while (taken.has(identity)) identity = guidOf(identity);
      taken.add(identity);
      const brep = exact ? toBrep(product.body) : undefined;
      const precision = Math.max(LEAST_PRECISION * product.size, brep ? largestGap(brep) : 0);
      return [product, { measures, identity, brep, precision }];
    }),
  );

  const file = new IfcFile();
  const identity = id === undefined ? guidOf(...[...taken].sort()) : String(id);
  const gap = [...known.values()].reduce((widest, { precision }) => Math.max(widest, precision), 0);
  // Viewers hold vertices in single precision, so large coordinates stay in the placements, or in the map conversion.
  const site = products[0].origin;
  const onMap = crs !== undefined && !mapConversion;
  const storey = addProject(file, {
    name: project,
    identity,
    unit: outputUnit,
    precision: Number((10 ** Math.ceil(Math.log10(factor * gap))).toPrecision(1)),
    origin: scale(site, onMap ? 0 : factor),
    map: crs === undefined ? undefined : { crs, conversion: mapConversion ?? scale(site, unitFactor(unit, 'm')) },
  });
  const placeAt = (parent: string, from: Vec3, to: Vec3): string =>
    file.placement(parent, scale(subtract(to, from), factor));

  const addProduct = (
    product: Product,
    title: ReturnType<typeof titleOf>,
    placement: string,
    wall?: number,
  ): Written => {
    const { body } = product;
    const { measures, identity, brep } = known.get(product)!;
    const thickness = wall ?? (body.kind === 'solid' ? body.thickness : Infinity);
    const tolerance = options.tolerance ?? meshToleranceOf(body, thickness);
    const shape = brep ? { brep } : { tolerance, thickness };
    const representation = addRepresentation(file, storey.bodyContext, product, shape, factor);
    const all = {
      ...measures,
      ...(wall && { thickness: wall * factor }),
      ...(!brep && { meshTolerance: factor * tolerance }),
    };
    return { identity, entity: addElement(file, { ...title, identity, placement, representation, measures: all }) };
  };

  const joinLayers = layerWriter(file, factor);
  const elements = groups.map((group) => {
    const [title, members] = [titleOf(group, groups, options), membersOf(group)];
    const placement = placeAt(storey.placement, site, members[0].origin);
    if (!('layers' in group)) return addProduct(group.product, title, placement).entity;
    const parts = group.layers.map((layer) => {
      const { product, thickness } = layer;
      const own = placeAt(placement, members[0].origin, product.origin);
      return { ...layer, ...addProduct(product, { kind: 'part', name: product.name }, own, thickness) };
    });
    const measures = {
      thickness: factor * parts.reduce((sum, { thickness }) => sum + thickness, 0),
      volume: members.reduce((sum, member) => sum + known.get(member)!.measures.volume!, 0),
    };
    const whole = guidOf(group.name, ...parts.map((part) => part.identity));
    const entity = addElement(file, { ...title, identity: whole, placement, measures });
    joinLayers({ entity, identity: whole }, parts);
    return entity;
  });
  file.add('IfcRelContainedInSpatialStructure', ...root(identity, 'holds elements'), list(elements), storey.entity);
  return file.finish(exact ? 'DesignTransferView_V1.0' : 'ReferenceView_V1.2', timestamp);
}
