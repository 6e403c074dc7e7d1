// Converts a CAD file face by face: each is fitted and offset on its own, and one that fails is named in the report.
import { GeometryError, InputError, PnsurfError } from '../../base/errors.js';
import type { Body } from '../../topology/body.js';
import { fitFaceInPieces } from '../../construct/face/fit-face.js';
import { readCad, type CadFace } from '../../io/occt/read/read-cad.js';
import type { Surface } from '../../construct/surface.js';
import { faceAsForm } from '../../parts/compact/fit.js';
import { bodiesOf, distancesOf, foldedOffsets } from './bodies.js';
import { toFailure } from '../report/failure.js';
import type { InputFile } from '../formats.js';
import { chooseUnit, constructionOf, measuresOf, productsOf } from './measures.js';
import type { BuildContext, Model } from './model.js';
import { refuseOptions, type BuildOptions } from '../options.js';
import { facesFailed, type FaceReport, type Report } from '../report/report.js';

/** As a share of the file's size: finer than most parts are made, and coarse enough for few patches. */
const DEFAULT_TOLERANCE = 1e-4;

const EDGES_NOTE = 'Each face is fitted and offset on its own. Sharp edges between faces, and creases, are not joined.';
const WHOLE_NOTE = 'To treat the faces as one body with joined edges, pass --whole.';

/** Says which faces were fitted in new parameters. */
function reparameterizedNotes(built: readonly BuiltFace[]): string[] {
  const names = built.flatMap((face) => face.reparameterized);
  if (names.length === 0) return [];
  return [
    `The parameters of ${names.join(', ')} degenerate, or nearly so. A trimmed height field took the place of ` +
      `${names.length === 1 ? 'that face' : 'each'} before the fit, and the deviation covers both steps.`,
  ];
}

interface BuiltFace {
  readonly report: FaceReport;
  readonly surfaces: readonly { name: string; surface: Surface }[];
  readonly bodies: Readonly<Record<string, Body>>;
  /** The names of the surfaces that were fitted in new parameters. */
  readonly reparameterized: readonly string[];
}

export async function buildCad(
  input: InputFile,
  format: 'step' | 'iges',
  options: BuildOptions,
  context: BuildContext,
): Promise<Model> {
  refuseOptions(options, ['grid', 'spacing', 'estimateNormals', 'rms'], 'a CAD file holds faces, not points');
  refuseOptions(options, ['rule', 'tangentScale', 'optimize', 'seamTolerance'], 'CAD faces are always fitted');
  const file = await readCad(input.bytes, format, { only: 'faces' });
  const chosen = choose(file.faces, options.faces);
  const tolerance = options.tolerance ?? DEFAULT_TOLERANCE * file.size;

  const built = chosen.map((face, done) => {
    context.onProgress?.({ stage: 'Fitting faces', done, total: chosen.length });
    return buildFace(face, tolerance, options);
  });
  const faces = built.map(({ report }) => report);
  if (!options.skipFailedFaces && faces.some((face) => face.error)) {
    const advice = faces.every((face) => face.error)
      ? ''
      : '\nPass --skip-failed-faces to write the others, or choose faces with --face.';
    const { message, places } = facesFailed(faces);
    throw new GeometryError('face-failed', message + advice, places);
  }

  const surfaces = built.flatMap((face) => face.surfaces);
  const all = surfaces.map(({ surface }) => surface);
  const bodies = Object.fromEntries(built.flatMap((face) => Object.entries(face.bodies)));
  const { unit, warnings } = chooseUnit(file.unit, options.unit);
  const report: Report = {
    input: input.name,
    unit,
    method: 'fit',
    tolerance,
    ...measuresOf(all, bodies),
    maxDeviation: faces.reduce((largest, face) => Math.max(largest, face.maxDeviation ?? 0), 0),
    ...constructionOf(all),
    faces,
    ...productsOf(all, bodies, options),
    notes: [EDGES_NOTE, ...(file.faces.length > 1 ? [WHOLE_NOTE] : []), ...reparameterizedNotes(built)],
    warnings: [
      ...warnings,
      ...file.warnings,
      ...surfaces.flatMap(({ name, surface }) =>
        [...surface.warnings, ...foldedOffsets(surface, options)].map((warning) => `In ${name}: ${warning}`),
      ),
    ],
  };
  return { bodies, sheets: surfaces.map(({ name, surface }) => ({ name, sheet: surface })), surfaces, unit, report };
}

function choose(faces: readonly CadFace[], numbers: readonly number[] = []): readonly CadFace[] {
  if (numbers.length === 0) return faces;
  const missing = numbers.find((number) => number > faces.length);
  if (missing !== undefined) {
    const range = faces.length === 1 ? 'only face 1' : `the faces 1 to ${faces.length}`;
    throw new InputError('bad-option', `There is no face ${missing}: the file has ${range}.`, [{ face: missing }]);
  }
  const wanted = new Set(numbers);
  return faces.filter((face) => wanted.has(face.number));
}

/** A face is made whole or not at all: if one of its pieces fails, none is kept. */
function buildFace(face: CadFace, tolerance: number, options: BuildOptions): BuiltFace {
  const { number, name, type, trimmed, size, pieces } = face;
  const facts = { number, name, type, trimmed, size, pieces: pieces.length };
  const { model, flip, allowFolds, maxPatches, compact, maxDegree } = options;
  try {
    if (face.failure !== undefined) throw new GeometryError('face-failed', face.failure);
    const fitOptions = { tolerance, model, flip, allowFolds, maxPatches, offsets: distancesOf(options) };
    const fits = pieces
      .flatMap(
        (piece) => faceAsForm(piece, { ...fitOptions, compact, maxDegree }) ?? fitFaceInPieces(piece, fitOptions),
      )
      .map((fitted, k, all) => ({ ...fitted, name: all.length === 1 ? `face ${number}` : `face ${number}.${k + 1}` }));
    const surfaces = fits.map(({ name, surface }) => ({ name, surface }));
    const bodies = Object.fromEntries(
      surfaces.flatMap((piece) => Object.entries(bodiesOf(piece.surface, piece.name, options))),
    );
    const fitted = surfaces.map(({ surface }) => surface);
    const maxDeviation = Math.max(...fits.map((piece) => piece.maxDeviation));
    const reparameterized = fits.filter((piece) => piece.reparameterized).map((piece) => piece.name);
    return {
      report: { ...facts, pieces: fits.length, ...measuresOf(fitted, bodies), maxDeviation },
      surfaces,
      bodies,
      reparameterized,
    };
  } catch (error) {
    // A wrong option is wrong for every face.
    if (error instanceof PnsurfError && error.code === 'bad-option') throw error;
    return { report: { ...facts, error: toFailure(error) }, surfaces: [], bodies: {}, reparameterized: [] };
  }
}
