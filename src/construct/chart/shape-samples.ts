// Points, normals and principal curvatures of a shape, in flat arrays: all that the choice of a chart looks at.
import { setVector, vectorAt } from '../../math/vec3.js';
import { principalCurvatures } from '../../pn/contact.js';
import { differentiateGrid } from '../grid/differences.js';
import type { Contact } from '../../pn/model/model.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { scatteredIndex } from '../../geometry/parameters.js';

/** Samples of a shape, from which a chart is chosen. */
export interface ShapeSamples {
  readonly count: number;
  readonly points: Float64Array;
  readonly normals: Float64Array;
  /** Two for each sample, smaller first. NaN where they are not known, as at an apex. */
  readonly curvatures: Float64Array;
}

const emptySamples = (count: number): ShapeSamples => ({
  count,
  points: new Float64Array(3 * count),
  normals: new Float64Array(3 * count),
  curvatures: new Float64Array(2 * count),
});

export function sampleContacts(count: number, contactAt: (index: number) => Contact): ShapeSamples {
  const samples = emptySamples(count);
  for (let k = 0; k < count; k++) {
    const contact = contactAt(k);
    setVector(samples.points, k, contact.point);
    setVector(samples.normals, k, contact.normal);
    const [least, most] = principalCurvatures(contact);
    samples.curvatures[2 * k] = Number.isFinite(least) ? least : NaN;
    samples.curvatures[2 * k + 1] = Number.isFinite(most) ? most : NaN;
  }
  return samples;
}

/** The nodes of a grid, or at most `most` of them from all over it. */
export function sampleGrid({ rows, columns, points, normals, axes }: OrientedGrid, most = Infinity): ShapeSamples {
  const [du, dv, normalDu, normalDv] = [points, normals].flatMap((values) =>
    (['u', 'v'] as const).map((along) => differentiateGrid(values, axes, along, 3)),
  );
  const count = rows * columns;
  return sampleContacts(Math.min(count, most), (index) => {
    const k = count > most ? scatteredIndex(index, count) : index;
    return {
      point: vectorAt(points, k),
      normal: vectorAt(normals, k),
      du: vectorAt(du, k),
      dv: vectorAt(dv, k),
      normalDu: vectorAt(normalDu, k),
      normalDv: vectorAt(normalDv, k),
    };
  });
}

export function pickSamples(samples: ShapeSamples, indices: readonly number[]): ShapeSamples {
  const picked = emptySamples(indices.length);
  indices.forEach((from, k) => {
    for (let c = 0; c < 3; c++) {
      picked.points[3 * k + c] = samples.points[3 * from + c];
      picked.normals[3 * k + c] = samples.normals[3 * from + c];
    }
    picked.curvatures[2 * k] = samples.curvatures[2 * from];
    picked.curvatures[2 * k + 1] = samples.curvatures[2 * from + 1];
  });
  return picked;
}

/** At most `most` samples, from all over the shape. */
export function thinSamples(samples: ShapeSamples, most: number): ShapeSamples {
  if (samples.count <= most) return samples;
  return pickSamples(
    samples,
    Array.from({ length: most }, (_, k) => scatteredIndex(k, samples.count)),
  );
}
