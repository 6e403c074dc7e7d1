import type { OpenCascade, UntypedShape } from '../kernel/instance.js';
import { namedCadBodies, type CadBody } from '../../exchange/bodies.js';
import { ShapeBuilder } from './build-shape.js';
import { explainingFailure, ownInstance } from '../kernel/kernel-call.js';
import { requireWithinLimits } from './limits.js';
import { prepareBrep } from '../../exchange/prepare.js';
import { Scope } from '../kernel/scope.js';

/**
 * Builds a body in your own instance of opencascade.js: a shell, a solid or an edge, or a compound if the body falls
 * into several. The shape is yours to free, with `Nullify()` and then `delete()`.
 *
 * @example
 * const oc = await initOpenCascade();
 * const shape = toShape(oc, thicken(surface, 2));
 */
export function toShape<Shape extends object = UntypedShape>(
  instance: OpenCascade<Shape>,
  body: CadBody,
): Shape & object {
  const oc = ownInstance(instance, 'toShape');
  requireWithinLimits(namedCadBodies({ body }));
  const brep = prepareBrep('body', body);
  return explainingFailure(oc, 'building the shape', () =>
    Scope.run(oc, (scope) => {
      const shape = new ShapeBuilder(scope, brep).shape();
      return shape.Oriented(shape.Orientation_1()) as Shape;
    }),
  );
}
