// Offsets and walls of a shape that lives in the caller's own opencascade.js, in place of the kernel's calls for them.
import { InputError } from '../../base/errors.js';
import type { OpenCascade } from './kernel/instance.js';
import { ownInstance } from './kernel/kernel-call.js';
import { Scope } from './kernel/scope.js';
import { findShapes } from './kernel/shapes.js';
import { fromShape } from './read/brep/from-shape.js';
import { toShape } from './write/to-shape.js';
import { offsetPart, thickenPart, type OffsetPartOptions } from '../../parts/offset/offset-part.js';

export interface ThickenShapeOptions<Shape> extends OffsetPartOptions {
  /** The faces to leave open: faces of the shape, or their places from 1 in the order of `TopExp_Explorer`. */
  readonly open?: readonly (Shape | number)[];
}

/**
 * `offsetPart` for a shape of your own opencascade.js, in place of `BRepOffsetAPI_MakeOffsetShape`. The shape is left as
 * it is, and the result is yours to free.
 *
 * @example
 * const clearance = offsetShape(oc, bracket, 0.2, { join: 'round' });
 */
export const offsetShape = <Shape extends object>(
  oc: OpenCascade<Shape>,
  shape: Shape,
  distance: number,
  options?: OffsetPartOptions,
): Shape => toShape(oc, offsetPart(fromShape(oc, shape), distance, options));

/**
 * `thickenPart` for a shape of your own opencascade.js, in place of `BRepOffsetAPI_MakeThickSolid`. As there, a negative
 * thickness hollows a solid. The shape is left as it is, and the result is yours to free.
 *
 * @example
 * const tray = thickenShape(oc, block, -2, { open: [topFace] });
 */
export function thickenShape<Shape extends object>(
  instance: OpenCascade<Shape>,
  shape: Shape,
  thickness: number | readonly [number, number],
  options: ThickenShapeOptions<Shape> = {},
): Shape {
  const oc = ownInstance(instance, 'thickenShape');
  const part = fromShape(instance, shape);
  const open = Scope.run(oc, (scope) => {
    const faces = shape instanceof oc.TopoDS_Shape ? findShapes(scope, shape, 'FACE') : [];
    return options.open?.map((face, k) => {
      if (typeof face === 'number') return face;
      const index = face instanceof oc.TopoDS_Shape ? faces.findIndex((each) => each.IsSame(face)) : -1;
      if (index >= 0) return index + 1;
      throw new InputError(
        'bad-option',
        `Entry ${k + 1} of "open" is no face of the shape. With replicad, pass face.wrapped.`,
      );
    });
  });
  return toShape(instance, thickenPart(part, thickness, { ...options, open }));
}
