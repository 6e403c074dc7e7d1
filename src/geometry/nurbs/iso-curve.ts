import { evaluateBasisValues } from '../../math/basis.js';
import { MAX_DEGREE } from './evaluate.js';
import { poleCountU, poleCountV, type NurbsCurve, type NurbsSurface } from './nurbs.js';

const basis = new Float64Array(MAX_DEGREE + 1);

/** The exact curve that runs `along` one parameter of a surface while the other stays at `at`. */
export function isoCurve(surface: NurbsSurface, along: 'u' | 'v', at: number): NurbsCurve {
  const alongU = along === 'u';
  const columns = poleCountV(surface);
  const count = alongU ? poleCountU(surface) : columns;
  const across = alongU ? surface.degreeV : surface.degreeU;
  const first = evaluateBasisValues(alongU ? surface.knotsV : surface.knotsU, across, at, basis);
  const [step, stepAcross] = alongU ? [columns, 1] : [1, columns];
  const poles = new Float64Array(3 * count);
  const weights = new Float64Array(count);
  // On a side of the surface one row has all the weight.
  let [from, to] = [0, across];
  while (basis[from] === 0) from++;
  while (basis[to] === 0) to--;
  for (let i = 0, start = first * stepAcross; i < count; i++, start += step) {
    for (let j = from; j <= to; j++) weights[i] += basis[j] * surface.weights[start + j * stepAcross];
    for (let j = from; j <= to; j++) {
      const k = start + j * stepAcross;
      const share = (basis[j] * surface.weights[k]) / weights[i];
      for (let c = 0; c < 3; c++) poles[3 * i + c] += share * surface.poles[3 * k + c];
    }
  }
  return alongU
    ? { degree: surface.degreeU, knots: surface.knotsU, poles, weights }
    : { degree: surface.degreeV, knots: surface.knotsV, poles, weights };
}
