import { evaluateBasis } from '../../math/basis.js';
import { poleCountU, poleCountV, type NurbsCurve, type NurbsSurface } from './nurbs.js';

/** The exact curve that runs `along` one parameter of a surface while the other stays at `at`. */
export function isoCurve(surface: NurbsSurface, along: 'u' | 'v', at: number): NurbsCurve {
  const alongU = along === 'u';
  const columns = poleCountV(surface);
  const count = alongU ? poleCountU(surface) : columns;
  const across = alongU ? surface.degreeV : surface.degreeU;
  const basis = new Float64Array(3 * (across + 1));
  const first = evaluateBasis(alongU ? surface.knotsV : surface.knotsU, across, at, basis);
  const index = (i: number, j: number): number => (alongU ? i * columns + first + j : (first + j) * columns + i);
  const poles = new Float64Array(3 * count);
  const weights = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j <= across; j++) if (basis[j] !== 0) weights[i] += basis[j] * surface.weights[index(i, j)];
    for (let j = 0; j <= across; j++) {
      if (basis[j] === 0) continue;
      const k = index(i, j);
      const share = (basis[j] * surface.weights[k]) / weights[i];
      for (let c = 0; c < 3; c++) poles[3 * i + c] += share * surface.poles[3 * k + c];
    }
  }
  return alongU
    ? { degree: surface.degreeU, knots: surface.knotsU, poles, weights }
    : { degree: surface.degreeV, knots: surface.knotsV, poles, weights };
}
