import { setVector, vectorAt } from '../../math/vec3.js';
import { principalCurvatures } from '../../pn/contact.js';
import { differentiateGrid } from '../grid/differences.js';
import type { Contact } from '../../pn/model/model.js';
import type { OrientedGrid } from '../grid/oriented-grid.js';
import { scatteredIndex } from '../../geometry/parameters.js';

/** Samples of a shape, from which a chart is chosen. */
export interface Survey {
  readonly count: number;
  readonly points: Float64Array;
  readonly normals: Float64Array;
  /** Two for each sample, smaller first. NaN where they are not known, as at a pole. */
  readonly curvatures: Float64Array;
}

const emptySurvey = (count: number): Survey => ({
  count,
  points: new Float64Array(3 * count),
  normals: new Float64Array(3 * count),
  curvatures: new Float64Array(2 * count),
});

export function surveyContacts(count: number, contactAt: (index: number) => Contact): Survey {
  const survey = emptySurvey(count);
  for (let k = 0; k < count; k++) {
    const contact = contactAt(k);
    setVector(survey.points, k, contact.point);
    setVector(survey.normals, k, contact.normal);
    const [least, most] = principalCurvatures(contact);
    survey.curvatures[2 * k] = Number.isFinite(least) ? least : NaN;
    survey.curvatures[2 * k + 1] = Number.isFinite(most) ? most : NaN;
  }
  return survey;
}

export function surveyGrid({ rows, columns, points, normals, axes }: OrientedGrid): Survey {
  const [du, dv, normalDu, normalDv] = [points, normals].flatMap((values) =>
    (['u', 'v'] as const).map((along) => differentiateGrid(values, axes, along, 3)),
  );
  return surveyContacts(rows * columns, (k) => ({
    point: vectorAt(points, k),
    normal: vectorAt(normals, k),
    du: vectorAt(du, k),
    dv: vectorAt(dv, k),
    normalDu: vectorAt(normalDu, k),
    normalDv: vectorAt(normalDv, k),
  }));
}

export function pickSamples(survey: Survey, indices: readonly number[]): Survey {
  const picked = emptySurvey(indices.length);
  indices.forEach((from, k) => {
    for (let c = 0; c < 3; c++) {
      picked.points[3 * k + c] = survey.points[3 * from + c];
      picked.normals[3 * k + c] = survey.normals[3 * from + c];
    }
    picked.curvatures[2 * k] = survey.curvatures[2 * from];
    picked.curvatures[2 * k + 1] = survey.curvatures[2 * from + 1];
  });
  return picked;
}

/** At most `most` samples, from all over the survey. */
export function thinSurvey(survey: Survey, most: number): Survey {
  if (survey.count <= most) return survey;
  return pickSamples(
    survey,
    Array.from({ length: most }, (_, k) => scatteredIndex(k, survey.count)),
  );
}
