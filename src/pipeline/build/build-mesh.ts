import { InputError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import { readMesh } from '../../io/meshes/read-mesh.js';
import { sceneToBrep } from '../../parts/from-mesh/scene-to-brep.js';
import type { InputFile } from '../formats.js';
import type { BuildOptions } from '../options.js';
import { ASSUMED_UNIT } from './measures.js';
import type { BuildContext, Model } from './model.js';
import { checkWholeOptions, wholeModel } from './whole-model.js';

/** A mesh as one body. `refusal` is why it is no grid, if that was tried; it stands if the file has no faces. */
export async function buildMesh(
  input: InputFile,
  options: BuildOptions,
  context: BuildContext,
  refusal?: Error,
): Promise<Model> {
  const file = await readMesh(input.bytes, { name: input.name, readBeside: context.readBeside });
  if (!file.scene) throw refusal ?? new InputError('bad-option', '--whole cannot be used here: the file has no faces.');
  checkWholeOptions(options);
  const { tolerance, creaseAngle, up = file.up } = options;
  const { brep, report } = sceneToBrep(file.scene, {
    tolerance,
    creaseAngle,
    up,
    onProgress: (done, total) => context.onProgress?.({ stage: 'Finding faces', done, total }),
  });
  const [toResult, toMesh] = [report.distance.toResult, report.distance.toMesh].map((gap) => formatNumber(gap, 2));
  const notes = [
    ...(refusal ? ['The mesh is no smooth grid, so it is converted whole.'] : []),
    ...file.notes,
    ...(up && up !== 'z' ? [`The mesh is turned so that its ${up} becomes z.`] : []),
    `The ${report.triangles} triangles lie within ${toResult} of the result, and it within ${toMesh} of them, at samples.`,
    ...(report.facetShare > 0
      ? [`${formatNumber(100 * report.facetShare, 2)}% of the area stays as planar facets.`]
      : []),
    ...((file.unit ?? options.unit) ? [] : [ASSUMED_UNIT]),
  ];
  const warnings = [...file.warnings, ...report.warnings];
  return wholeModel(
    { input: input.name, unit: file.unit, brep, tolerance, maxDeviation: report.deviation, notes, warnings },
    options,
    context,
  );
}
