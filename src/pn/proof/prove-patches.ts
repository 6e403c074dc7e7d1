import {
  addProduct,
  combine,
  crossProduct,
  differentiate,
  dotProduct,
  fromBernstein,
  mapVector,
  multiply,
  ONE,
  type PolynomialVector,
} from '../../math/bernstein.js';
import { evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import { domainOf } from '../../geometry/nurbs/nurbs.js';
import { enclosingBall } from '../../geometry/extent.js';
import { ProofBuilder, type Proof } from './proof.js';
import type { Patch } from '../sheet.js';

/** Proves Bézier patches with positive weights regular, and finds their safe offset range, from their poles alone. */
export function provePatches(patches: readonly Patch[], orientation: number): Proof {
  const { size } = enclosingBall(patches.flatMap((patch) => [...patch.poles]));
  const proof = new ProofBuilder(size);
  patches.forEach((patch, index) => {
    const { degreeU: m, degreeV: n, poles, normals, weights } = patch;
    const weight = fromBernstein(m, n, (k) => weights[k]);
    const homogeneous = (value: (k: number, axis: number) => number): PolynomialVector =>
      mapVector([ONE, ONE, ONE], (_, axis) => fromBernstein(m, n, (k) => weights[k] * value(k, axis)));
    const x = homogeneous((k, axis) => (poles[3 * k + axis] - poles[axis]) / size);
    const normal = homogeneous((k, axis) => normals[3 * k + axis]);
    // The numerator of the quotient rule.
    const derive = (vector: PolynomialVector, along: 'u' | 'v'): PolynomialVector =>
      mapVector(vector, (part) =>
        addProduct(multiply(differentiate(part, along), weight, 1), part, differentiate(weight, along), -1),
      );
    const signed = mapVector(normal, (part) => multiply(part, ONE, orientation));
    const [xu, xv] = [derive(x, 'u'), crossProduct(derive(x, 'v'), signed)];
    const [nu, nv] = [derive(normal, 'u'), crossProduct(derive(normal, 'v'), signed)];
    const family = {
      constant: dotProduct(xu, xv),
      linear: combine(1, dotProduct(xu, nv), 1, dotProduct(nu, xv)),
      quadratic: dotProduct(nu, nv),
    };
    proof.add(family, undefined, size, ([s, t]) => {
      const { u0, u1, v0, v1 } = domainOf(patch);
      const u = u0 + s * (u1 - u0);
      const v = v0 + t * (v1 - v0);
      return { u, v, position: evaluateNurbs(patch, u, v).point, cell: [index, 0], region: patch.region };
    });
  });
  return proof.finish();
}
