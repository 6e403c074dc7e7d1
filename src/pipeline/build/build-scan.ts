// Points that form no grid: one trimmed surface through their noise, and its offsets and solids.
import { GeometryError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { MILLIMETRES_PER, type Unit } from '../../base/units.js';
import type { Surface } from '../../construct/surface.js';
import type { PointFile } from '../../io/points/read-points.js';
import { length, vectorAt } from '../../math/vec3.js';
import { fitScan } from '../../parts/scan/fit-scan.js';
import { refuseOptions, type BuildOptions } from '../options.js';
import { reword } from '../report/failure.js';
import type { Report } from '../report/report.js';
import { bodiesOf, distancesOf, foldedOffsets } from './bodies.js';
import { ASSUMED_UNIT, chooseUnit, constructionOf, measuresOf, productsOf } from './measures.js';
import type { BuildContext, Model } from './model.js';

/** More would bury the message. `fitScan` gives them all. */
const STRAYS_NAMED = 3;

/** In millimetres. Further out, neighbouring numbers are about as far apart as a CAD kernel's precision of 1e-7 mm. */
const FAR_OUT = 1e8;

/** Map coordinates, as a survey of land has them. */
function farOutWarnings(surface: Surface, unit: Unit): string[] {
  const centre = surface.point(0.5, 0.5);
  if (length(centre) * MILLIMETRES_PER[unit] < FAR_OUT) return [];
  return [
    `The scan lies so far from the origin that CAD systems may read it slowly or wrongly. Subtract ${formatPoint(centre)} from its points first.`,
  ];
}

const SMOOTHER = 'A larger --tolerance makes the surface of a scan smoother, and so widens the range.';

export function buildScan(name: string, file: PointFile, options: BuildOptions, context: BuildContext): Model {
  refuseOptions(
    options,
    ['grid', 'creaseAngle', 'faces', 'whole', 'open', 'join', 'up'],
    'a scan is one smooth sheet of points in no order',
  );
  refuseOptions(
    options,
    ['model', 'rule', 'tangentScale', 'optimize', 'seamTolerance', 'maxPatches'],
    'a scan is fitted with a height form',
  );
  const { tolerance, flip, maxDegree } = options;
  const { points } = file;
  const {
    surface,
    noise,
    rms,
    maxDeviation,
    strays,
    holes,
    warnings: ofFit,
  } = fitScan(points, {
    ...{ tolerance, rms: options.rms, flip, maxDegree, offsets: distancesOf(options) },
    normals: options.estimateNormals ? undefined : file.normals,
    onProgress: (stage) => context.onProgress?.({ stage }),
  });
  if (distancesOf(options).length > 0) context.onProgress?.({ stage: 'Checking the offsets' });
  let bodies: Model['bodies'];
  try {
    bodies = bodiesOf(surface, '', options);
  } catch (error) {
    throw error instanceof GeometryError && error.code === 'offset-folds'
      ? reword(error, `${error.message} ${SMOOTHER}`)
      : error;
  }

  const count = points.length / 3;
  const places = Array.from(strays.subarray(0, STRAYS_NAMED), (k) => formatPoint(vectorAt(points, k)));
  const ofStrays = `${strays.length} of the ${count} points lie off the surface or beside it, and are left out as strays: ${places.join(', ')}`;
  const { unit, warnings } = chooseUnit(file.unit, options.unit);
  const report: Report = {
    input: name,
    unit,
    method: 'fit',
    tolerance,
    scan: { points: count, strays: strays.length, noise, rms, holes },
    ...measuresOf([surface], bodies),
    maxDeviation,
    ...constructionOf([surface]),
    ...productsOf([surface], bodies, options),
    notes: [
      ...file.notes,
      ...(tolerance === undefined
        ? ['Without --tolerance the noise is estimated, and the surface follows what stands out from it.']
        : []),
      ...((file.unit ?? options.unit) ? [] : [ASSUMED_UNIT]),
    ],
    warnings: [
      ...warnings,
      ...file.warnings,
      ...(strays.length > 0 ? [`${ofStrays}${strays.length > STRAYS_NAMED ? ' and others' : ''}.`] : []),
      ...ofFit,
      ...farOutWarnings(surface, unit),
      ...foldedOffsets(surface, options),
    ],
  };
  return {
    bodies,
    sheets: [{ name: 'surface', sheet: surface }],
    surfaces: [{ name: 'surface', surface }],
    unit,
    report,
  };
}
