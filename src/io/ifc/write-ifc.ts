import { GeometryError, InputError, requirePositive } from '../../base/errors.js';
import { unitFactor, UNITS, type Unit } from '../../base/units.js';
import { scale, subtract, type Vec3 } from '../../math/vec3.js';
import { namedBodies, type Bodies, type Body } from '../../topology/body.js';
import type { NurbsBrep } from '../../topology/brep.js';
import { area, volume } from '../../analysis/measure.js';
import { toBrep } from '../../topology/from-sheet/to-brep.js';
import { localOrigin } from '../../mesh/local-origin.js';
import { defaultTolerance, sheetsOf, tessellate } from '../../mesh/tessellate.js';
import { requireChoice } from '../../construct/build-options.js';
import { addAdvancedBrep } from './advanced-brep.js';
import { addElement, ELEMENT_CLASSES, type IfcElement, type Measures } from './elements.js';
import { addFaceSet } from './face-set.js';
import { guidOf } from './guid.js';
import { IfcFile, label, list } from './ifc-file.js';
import { addProject, root } from './project.js';
import { quantityUnit } from './units.js';

export interface IfcOptions {
  /** The unit that the bodies are in; `mm` by default. */
  readonly unit?: Unit;
  /** The file's unit of length; `unit` by default. */
  readonly outputUnit?: Unit;
  /** The class of every element; `proxy` by default. */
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
}

/** About 400 MB of IFC. */
const MAX_BREP_FACES = 21_000;
/** Of a solid's thickness: the most that its default mesh strays, so that the two skins keep well apart. */
const THICKNESS_SHARE = 0.1;
/** Of the usual tolerance: the thickness tightens it no further, or a foil would need millions of triangles. */
const FINEST_DEFAULT = 0.05;
/** Of the tolerance: what rounding the coordinates of a mesh may add. */
const ROUNDING_SHARE = 1e-3;
/** The precision declared for a model without gaps, as a share of its size. */
const LEAST_PRECISION = 1e-8;
const FINGERPRINT_STEPS = [0, 0.19, 0.41, 0.63, 0.83, 1];

function requireFewFaces(bodies: readonly Body[]): void {
  const faces = bodies.flatMap(sheetsOf).reduce((sum, sheet) => sum + sheet.faceCount, 0);
  if (faces <= MAX_BREP_FACES) return;
  throw new GeometryError(
    'too-many-faces',
    `The file would have ${faces} faces, and the limit is ${MAX_BREP_FACES}. ` +
      'Fit the surface to a tolerance (--tolerance), which needs far fewer, or write a tessellated body.',
  );
}

function meshToleranceOf(body: Body): number {
  const usual = defaultTolerance(body);
  if (body.kind === 'sheet') return usual;
  return Math.max(FINEST_DEFAULT * usual, Math.min(usual, THICKNESS_SHARE * body.thickness));
}

function measure(body: Body, unit: Unit, outputUnit: Unit): Measures {
  const [lengths, quantities] = [unitFactor(unit, outputUnit), unitFactor(unit, quantityUnit(outputUnit))];
  if (body.kind === 'sheet') return { area: area(body) * quantities ** 2, offset: body.distance * lengths };
  const middle = body.lower.offset(body.thickness / 2, { allowFolds: true });
  return {
    thickness: body.thickness * lengths,
    area: area(middle) * quantities ** 2,
    volume: volume(body) * quantities ** 3,
  };
}

/**
 * Text that changes with a body's shape and place, but not with how it is written. Points tell places apart, and the
 * area tells trims and local edits apart. Both are rounded, so that the last bits of a platform's sine do not count.
 */
function fingerprint(body: Body, unit: Unit, areaInMetres: number): string {
  const points = sheetsOf(body).flatMap((sheet) =>
    FINGERPRINT_STEPS.flatMap((u) => FINGERPRINT_STEPS.flatMap((v) => sheet.point(u, v))),
  );
  const step = 10 ** Math.floor(Math.log10(1e-6 * sheetsOf(body)[0].size));
  return guidOf(unit, points.map((x) => Math.round(x / step)).join(), String(step), areaInMetres.toPrecision(9));
}

function addMesh(file: IfcFile, body: Body, tolerance: number, place: (point: Vec3) => Vec3, factor: number): string {
  const mesh = tessellate(body, { tolerance: (1 - ROUNDING_SHARE) * tolerance });
  const finest = Math.min(tolerance, defaultTolerance(body), body.kind === 'solid' ? body.thickness : Infinity);
  return addFaceSet(file, mesh, body.kind === 'solid', place, ROUNDING_SHARE * factor * finest);
}

const widestGap = ({ vertices, edges }: NurbsBrep): number =>
  [...vertices, ...edges].reduce((widest, { tolerance }) => Math.max(widest, tolerance), 0);

/**
 * Writes bodies as an IFC4 file: an element each, with its thickness, area and volume, in a project with one site,
 * building and storey. z is up.
 *
 * @example
 * const bytes = writeIfc({ canopy: thicken(surface, 0.08) }, { unit: 'm', element: 'roof' });
 */
export function writeIfc(bodies: Bodies, options: IfcOptions = {}): Uint8Array {
  const { unit = 'mm', outputUnit = unit, element = 'proxy', body: form = 'tessellated' } = options;
  const { project = 'Project', id, timestamp = new Date() } = options;
  requireChoice('unit', unit, UNITS);
  requireChoice('output unit', outputUnit, UNITS);
  requireChoice('IFC element', element, Object.keys(ELEMENT_CLASSES));
  requireChoice('IFC body', form, ['tessellated', 'brep']);
  if (options.tolerance !== undefined) requirePositive('mesh tolerance', options.tolerance);
  if (!(timestamp instanceof Date && timestamp.getUTCFullYear() >= 0 && timestamp.getUTCFullYear() <= 9999)) {
    throw new InputError('bad-option', `The timestamp must be a valid Date, but is ${timestamp}.`);
  }
  const named = namedBodies(bodies);
  if (form === 'brep') requireFewFaces(named.map(([, body]) => body));

  const factor = unitFactor(unit, outputUnit);
  const toMetres = unitFactor(quantityUnit(outputUnit), 'm');
  const parts = named.map(([name, body]) => {
    const measures = measure(body, unit, outputUnit);
    const shape = id === undefined ? fingerprint(body, unit, measures.area * toMetres ** 2) : '';
    const brep = form === 'brep' ? toBrep(body) : undefined;
    const [sheet] = sheetsOf(body);
    const precision = Math.max(LEAST_PRECISION * sheet.size, brep ? widestGap(brep) : 0);
    const identity = guidOf(String(id ?? project), name, shape);
    return { name, body, brep, measures, identity, precision, origin: localOrigin(sheet) };
  });

  const file = new IfcFile();
  const identity = id === undefined ? guidOf(...parts.map((part) => part.identity).sort()) : String(id);
  const precision = 10 ** Math.ceil(Math.log10(factor * Math.max(...parts.map((part) => part.precision))));
  const site = parts[0].origin;
  const storey = addProject(file, {
    name: project,
    identity,
    unit: outputUnit,
    precision: Number(precision.toPrecision(1)),
    origin: scale(site, factor),
  });

  const elements = parts.map(({ name, body, brep, measures, identity, origin }) => {
    // Viewers hold vertices in single precision, so survey coordinates stay in the placements.
    const place = (point: Vec3): Vec3 => scale(subtract(point, origin), factor);
    const tolerance = options.tolerance ?? meshToleranceOf(body);
    const items = brep ? addAdvancedBrep(file, brep, place) : [addMesh(file, body, tolerance, place, factor)];
    const type = !brep ? 'Tessellation' : body.kind === 'solid' ? 'AdvancedBrep' : 'SurfaceModel';
    if (!brep) measures = { ...measures, meshTolerance: factor * tolerance };
    const representation = file.add('IfcShapeRepresentation', storey.bodyContext, "'Body'", label(type), list(items));
    const placement = file.placement(storey.placement, scale(subtract(origin, site), factor));
    return addElement(file, { kind: element, name, identity, placement, representation, measures });
  });
  file.add('IfcRelContainedInSpatialStructure', ...root(identity, 'holds elements'), list(elements), storey.entity);
  return file.finish(form === 'brep' ? 'DesignTransferView_V1.0' : 'ReferenceView_V1.2', timestamp);
}
