import { InputError } from '../../../../base/errors.js';
import type { Brep } from '../../../../topology/brep.js';
import type { OpenCascade } from '../../kernel/instance.js';
import { explainingFailure, ownInstance } from '../../kernel/kernel-call.js';
import { Scope } from '../../kernel/scope.js';
import { findShapes, ShapeMap } from '../../kernel/shapes.js';
import { scaling } from '../geometry/similarity.js';
import { readShape, type FaceLabel } from './shape-reader.js';

/**
 * Reads a solid, a shell, a face or a compound of them from your own instance of opencascade.js. The shape is left as
 * it is. A face's `source` is its place, from 1, in the order of `TopExp_Explorer`.
 *
 * @example
 * const brep = fromShape(oc, new oc.BRepPrimAPI_MakeBox_2(10, 20, 30).Shape());
 */
export function fromShape<Shape extends object>(instance: OpenCascade<Shape>, shape: Shape): Brep {
  const oc = ownInstance(instance, 'fromShape');
  if (!(shape instanceof oc.TopoDS_Shape) || shape.IsNull()) {
    throw new InputError(
      'bad-option',
      'fromShape needs a TopoDS_Shape of the same instance. With replicad, pass shape.wrapped.',
    );
  }
  return explainingFailure(oc, 'reading the shape', () =>
    Scope.run(oc, (scope) => {
      const labels = new ShapeMap<FaceLabel>(scope);
      const faces = findShapes(scope, shape, 'FACE');
      if (faces.length === 0)
        throw new InputError('bad-option', 'The shape has no faces. Pass a solid, a shell or a face.');
      faces.forEach((face, k) => labels.get(face) ?? labels.set(face, { source: k + 1 }));
      return readShape(scope, shape, scaling(1), (face) => labels.get(face)!);
    }),
  );
}
