// Offsets and walls of a shape that lives in the caller's own opencascade.js, in place of the kernel's calls for them.
import type { TopoDS_Shape } from 'opencascade.js/dist/opencascade.full.js';
import { InputError } from '../../base/errors.js';
import type { OpenCascade } from './kernel/instance.js';
import { ownInstance } from './kernel/kernel-call.js';
import { Scope } from './kernel/scope.js';
import { findShapes } from './kernel/shapes.js';
import { fromShape } from './read/brep/from-shape.js';
import { fromReplicad, isReplicad, placeInReplicad, toReplicad } from './replicad/replicad.js';
import { toShape } from './write/to-shape.js';
import { offsetPart, thickenPart, type OffsetPartOptions } from '../../parts/offset/offset-part.js';
import type { Brep } from '../../topology/brep.js';

export interface ThickenShapeOptions<Shape> extends OffsetPartOptions {
  /** The faces to leave open: faces of the shape, or their places from 1 in the order of `TopExp_Explorer`. */
  readonly open?: readonly (Shape | number)[];
}

const changeShape = <Shape extends object>(
  oc: OpenCascade<Shape>,
  shape: Shape,
  change: (part: Brep) => Brep,
): Shape =>
  isReplicad(oc) ? toReplicad(oc, change(fromReplicad(oc, shape))) : toShape(oc, change(fromShape(oc, shape)));

/** The place of a face in a shape, from 1, or else 0. */
function placeOf<Shape extends object>(instance: OpenCascade<Shape>, shape: Shape, face: Shape): number {
  if (!((face as object) instanceof instance.TopoDS_Shape)) return 0;
  if (isReplicad(instance)) return placeInReplicad(instance, shape, face);
  const [whole, wanted] = [shape, face] as object[] as TopoDS_Shape[];
  return Scope.run(
    ownInstance(instance, 'thickenShape'),
    (scope) => findShapes(scope, whole, 'FACE').findIndex((each) => each.IsSame(wanted)) + 1,
  );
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
): Shape => changeShape(oc, shape, (part) => offsetPart(part, distance, options));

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
  const numberOf = (face: Shape | number, k: number): number => {
    if (typeof face === 'number') return face;
    const place = placeOf(instance, shape, face);
    if (place > 0) return place;
    throw new InputError(
      'bad-option',
      `Entry ${k + 1} of "open" is no face of the shape. With replicad, pass face.wrapped.`,
    );
  };
  return changeShape(instance, shape, (part) =>
    thickenPart(part, thickness, { ...options, open: options.open?.map(numberOf) }),
  );
}
