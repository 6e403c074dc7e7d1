// The body of an element, as triangles or as exact faces, in coordinates about the element's own origin.
import { WORLD } from '../../geometry/placement.js';
import { scale, subtract } from '../../math/vec3.js';
import { defaultTolerance, tessellate } from '../../mesh/tessellate.js';
import { placeBrep, scaleBrep } from '../../topology/assembly.js';
import type { AnyBody } from '../../topology/body.js';
import type { Brep } from '../../topology/brep.js';
import { list } from '../exchange/part21.js';
import { addAdvancedBrep } from './advanced-brep.js';
import { addFaceSet } from './face-set.js';
import { label, NONE, real, type IfcFile } from './ifc-file.js';
import { isClosed, type Product } from './products.js';

/** Of a solid's thickness: the most that its default mesh strays, so that its two sides keep well apart. */
const THICKNESS_SHARE = 0.1;
/** Of the usual tolerance: the thickness tightens it no further, or a foil would need millions of triangles. */
const FINEST_DEFAULT = 0.05;
/** Of the tolerance: what rounding the coordinates of a mesh may add. */
const ROUNDING_SHARE = 1e-3;

export function meshToleranceOf(body: AnyBody, thickness: number): number {
  const usual = defaultTolerance(body);
  return Math.max(FINEST_DEFAULT * usual, Math.min(usual, THICKNESS_SHARE * thickness));
}

/** The Brep to write, or how finely to mesh. `thickness` is that of the body's walls, or infinite. */
export type Shape = { readonly brep: Brep } | { readonly tolerance: number; readonly thickness: number };

/** @param factor From the body's unit to the file's. */
export function addRepresentation(
  file: IfcFile,
  context: string,
  product: Product,
  shape: Shape,
  factor: number,
): string {
  const { body, origin, color } = product;
  let made: { type: string; items: string[] };
  if ('brep' in shape) {
    made = addAdvancedBrep(file, scaleBrep(placeBrep(shape.brep, { ...WORLD, origin: scale(origin, -1) }), factor));
  } else {
    const { tolerance, thickness } = shape;
    const mesh = tessellate(body, { tolerance: (1 - ROUNDING_SHARE) * tolerance });
    const resolution = ROUNDING_SHARE * factor * Math.min(tolerance, defaultTolerance(body), thickness);
    const set = addFaceSet(file, mesh, isClosed(body), (point) => scale(subtract(point, origin), factor), resolution);
    made = { type: 'Tessellation', items: [set] };
  }
  if (color) {
    const shading = file.add('IfcSurfaceStyleShading', file.add('IfcColourRgb', NONE, ...color.map(real)), NONE);
    const style = file.add('IfcSurfaceStyle', NONE, '.BOTH.', list([shading]));
    for (const item of made.items) file.add('IfcStyledItem', item, list([style]), NONE);
  }
  return file.add('IfcShapeRepresentation', context, "'Body'", label(made.type), list(made.items));
}
