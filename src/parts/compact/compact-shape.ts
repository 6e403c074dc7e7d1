// The smallest form for a continuous surface. Each form that fits is given the shape's border, and is then measured at
// points that its fit has not seen.
import { fitForm, type FormName } from '../../construct/forms/fit-form.js';
import type { FormFit, FormOptions } from '../../construct/forms/samples.js';
import { evenly } from '../../geometry/parameters.js';
import { placementAbout } from '../../geometry/placement.js';
import { projectToSurface } from '../../geometry/project.js';
import { formOf, type Form } from '../../geometry/shapes.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import { add, cross, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { Layout, SafeOffset } from '../../pn/sheet.js';
import { gapToSides, trimOf } from './bound-net.js';
import { netsOf, type Net } from './form-net.js';
import { bordersOf, sampleShape, stepsFor, type Shape, type ShapeSamples } from './sample-shape.js';

export interface CompactOptions {
  /** The distance allowed from the shape, borders included. */
  readonly tolerance: number;
  readonly maxDegree: number;
  /** Distances at which the form must not fold. */
  readonly offsets: readonly number[];
  readonly maxPoles?: number;
}

export interface CompactForm {
  readonly form: Form;
  readonly net: Net;
  readonly layout: Layout;
  /** The largest sampled distance of the shape from the form. */
  readonly deviation: number;
}

const FORMS: readonly FormName[] = ['analytic', 'extruded', 'revolved', 'pipe', 'height'];
/** The shares of the tolerance across the form and, on the border, along it. Their squares add up to less than 1. */
const [ACROSS, SIDEWAYS] = [0.96, 0.25];
/** Normals may be off by this many times the tolerance over the size, and by so many radians at most. Less costs poles. */
const [ANGLE_PER_SHARE, WIDEST_ANGLE] = [500, 0.05];
/** Of the size: how far a form runs on past its trim. */
const MARGIN = 0.01;
/** A form is measured at so many points, and one more for each of its poles. */
const CHECKS = 1500;
/** A form that fails its check is fitted again to twice as fine a lattice, and to this share of the tolerance. */
const SECOND_TRY = 0.85;

/** Places that fill the square evenly and lie on no lattice. */
const scattered = (count: number, { trim }: Layout): UV[] =>
  Array.from({ length: count }, (_, k): UV => [
    (0.5 + k * 0.7548776662466927) % 1,
    (0.5 + k * 0.5698402909980532) % 1,
  ]).filter(([u, v]) => insideTrim(trim, u, v));

/** A plane or a sphere turned to the shape's own parameter lines, so that those may bound it with no trim. */
function aligned(fit: FormFit, { layout, contact }: Shape, samples: ShapeSamples): FormFit {
  const closed = layout.closedU || layout.closedV;
  if (fit.surface.kind !== (closed ? 'sphere' : 'plane')) return fit;
  const { origin, axis } = fit.surface.placement;
  const line = evenly(0, 1, 8).map((t) =>
    subtract(contact(...((layout.closedV ? [0.5, t] : [t, 0.5]) as [number, number])).point, origin),
  );
  const across = line.slice(1).reduce((sum, point, k) => add(sum, cross(line[k], point)), [0, 0, 0] as Vec3);
  const placement = closed
    ? placementAbout(origin, across, line[0])
    : placementAbout(origin, axis, subtract(line[8], line[0]));
  if (!placement.axis.every(Number.isFinite)) return fit;
  const surface = { ...fit.surface, placement };
  const feet = samples.places.map((_, k) => projectToSurface(surface, vectorAt(samples.points, k)));
  return { ...fit, surface, uv: Float64Array.from(feet.flatMap(({ u, v }) => [u, v])) };
}

const holds = ({ min, max }: SafeOffset, offsets: readonly number[]): boolean =>
  offsets.every((distance) => distance >= (min ?? -Infinity) && distance <= (max ?? Infinity));

/** Gives nothing if no one form within the options serves the whole shape. */
export function compactShape(shape: Shape, options: CompactOptions): CompactForm | undefined {
  const { tolerance, maxDegree, offsets } = options;
  const { layout, size } = shape;
  const borders = bordersOf(layout);
  const coarse = sampleShape(shape, borders, stepsFor(shape));
  if (!coarse.normals.every(Number.isFinite)) return undefined;
  const common: Omit<FormOptions, 'tolerance'> = {
    angle: Math.min(WIDEST_ANGLE, (ANGLE_PER_SHARE * tolerance) / size),
    maxDegree,
    margin: MARGIN * size,
    offsets: [Math.min(0, ...offsets), Math.max(0, ...offsets)],
    seam:
      layout.closedU || layout.closedV
        ? shape.contact(layout.closedU ? 0 : 0.5, layout.closedV ? 0 : 0.5).point
        : undefined,
  };

  const bounded = (fit: FormFit, samples: ShapeSamples): Omit<CompactForm, 'form'> | undefined => {
    const nets = netsOf(aligned(fit, shape, samples), samples, layout, size, maxDegree);
    const tight = nets.tight();
    const gap = gapToSides(tight, shape, borders, tolerance);
    if (gap <= tolerance) return { net: tight, layout: tight.layout, deviation: gap };
    const net = nets.loose();
    const found = trimOf(net, shape, borders, scattered(50, layout), SIDEWAYS * tolerance);
    return found && { net, layout: { ...net.layout, trim: found.trim }, deviation: found.gap };
  };

  let best: CompactForm | undefined;
  for (const name of maxDegree < 2 ? FORMS.slice(0, 1) : FORMS) {
    const maxPoles = best ? best.net.patch.weights.length - 1 : options.maxPoles;
    for (const share of [1, SECOND_TRY]) {
      const samples = share === 1 ? coarse : (coarse.denser!() as ShapeSamples);
      const fit = fitForm(samples, { ...common, tolerance: share * ACROSS * tolerance, maxPoles, forms: [name] });
      const made = fit && bounded(fit, samples);
      if (!made) break;
      const { patch, safeOffset, footOf } = made.net;
      if (!holds(safeOffset, offsets) || Math.max(patch.degreeU, patch.degreeV) > maxDegree) break;
      const deviation = scattered(CHECKS + patch.weights.length, layout).reduce(
        (most, place) => Math.max(most, footOf(shape.contact(...place).point, place).distance),
        Math.max(made.deviation, fit.deviation),
      );
      if (!(deviation <= tolerance)) continue;
      best = { ...made, deviation, form: formOf(fit.surface) };
      break;
    }
    if (best && name === 'analytic') break;
  }
  return best;
}
