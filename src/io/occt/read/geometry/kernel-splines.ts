// Exact copies of the kernel's splines. A periodic one is unrolled over as many periods as the wanted range touches.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { NurbsCurve, NurbsSurface, Rect } from '../../../../geometry/nurbs/nurbs.js';
import { subCurve } from '../../../../geometry/nurbs/sub-curve.js';
import { subSurface } from '../../../../geometry/nurbs/sub-surface.js';
import type { Range } from '../../../../geometry/shapes.js';
import { clampedKnots } from '../../../../math/knots.js';
import { setVector } from '../../../../math/vec3.js';
import { takeVector } from './similarity.js';

/** The knots along one parameter, and for each pole along it the kernel's number. */
interface Row {
  readonly degree: number;
  readonly knots: number[];
  readonly numbers: number[];
}

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, k) => k + 1);

const bezierRow = (degree: number): Row => ({ degree, knots: clampedKnots([0, 1], degree), numbers: upTo(degree + 1) });

export function splineRow(
  degree: number,
  distinct: [knot: number, repeats: number][],
  periodic: boolean,
  range: Range,
): Row {
  const flat = distinct.flatMap(([knot, repeats]) => Array<number>(repeats).fill(knot));
  if (!periodic) return { degree, knots: flat, numbers: upTo(flat.length - degree - 1) };
  const [[start, repeats], [end]] = [distinct[0], distinct[distinct.length - 1]];
  const [count, period] = [flat.length - repeats, end - start];
  const firstTurn = Math.floor((range[0] - start) / period);
  const turns = Math.ceil((range[1] - start) / period) - firstTurn;
  const poleCount = turns * count + degree + 1 - repeats;
  const knots = Array.from({ length: poleCount + degree + 1 }, (_, k) => {
    const place = k - (degree + 1 - repeats);
    const turn = Math.floor(place / count);
    const knot = flat[place - turn * count];
    return knot === start && firstTurn + turn === 1 ? end : knot + (firstTurn + turn) * period;
  });
  return { degree, knots, numbers: Array.from({ length: poleCount }, (_, k) => (k % count) + 1) };
}

type KernelCurve = Occt.Geom_BSplineCurve | Occt.Geom2d_BSplineCurve | Occt.Geom_BezierCurve | Occt.Geom2d_BezierCurve;

export function readSplineCurve(source: KernelCurve, range: Range): NurbsCurve {
  const { degree, knots, numbers } =
    'NbKnots' in source
      ? splineRow(
          source.Degree(),
          upTo(source.NbKnots()).map((k) => [source.Knot(k), source.Multiplicity(k)]),
          source.IsPeriodic(),
          range,
        )
      : bezierRow(source.Degree());
  const poles = Float64Array.from(numbers.flatMap((k) => takeVector(source.Pole(k))));
  return subCurve({ degree, knots, poles, weights: Float64Array.from(numbers, (k) => source.Weight(k)) }, ...range);
}

export function readSplineSurface(
  source: Occt.Geom_BSplineSurface | Occt.Geom_BezierSurface,
  rect: Rect,
): NurbsSurface {
  const row = (name: 'U' | 'V', range: Range): Row =>
    'NbUKnots' in source
      ? splineRow(
          source[`${name}Degree`](),
          upTo(source[`Nb${name}Knots`]()).map((k) => [source[`${name}Knot`](k), source[`${name}Multiplicity`](k)]),
          source[`Is${name}Periodic`](),
          range,
        )
      : bezierRow(source[`${name}Degree`]());
  const [u, v] = [row('U', [rect.u0, rect.u1]), row('V', [rect.v0, rect.v1])];
  const weights = new Float64Array(u.numbers.length * v.numbers.length).fill(1);
  const poles = new Float64Array(3 * weights.length);
  // The kernel may hold anything as the weights of a surface that is not rational.
  const rational = source.IsURational() || source.IsVRational();
  for (let k = 0; k < weights.length; k++) {
    const [i, j] = [u.numbers[Math.floor(k / v.numbers.length)], v.numbers[k % v.numbers.length]];
    setVector(poles, k, takeVector(source.Pole(i, j)));
    if (rational) weights[k] = source.Weight(i, j);
  }
  return subSurface({ degreeU: u.degree, degreeV: v.degree, knotsU: u.knots, knotsV: v.knots, poles, weights }, rect);
}
