// A patch file as the input of a conversion.
import { sheetsOf, type Body } from '../../topology/body.js';
import { readPatches, type PatchFile } from '../../io/patch-json/read-patches.js';
import { decodeText } from '../../io/text/text.js';
import type { Sheet } from '../../pn/sheet.js';
import { bodiesOf, distancesOf, foldedOffsets } from './bodies.js';
import { fromStoredParts } from './build-stored-parts.js';
import type { InputFile } from '../formats.js';
import { chooseUnit, commonSafeOffset, largestSeamGap, productsOf } from './measures.js';
import type { BuildContext, Model } from './model.js';
import { refuseOptions, type BuildOptions } from '../options.js';
import type { Report } from '../report/report.js';

/** A patch file passes through as it is. With offsets or a thickness, those are made from its surfaces instead. */
export function buildFromPatches(input: InputFile, options: BuildOptions, context: BuildContext = {}): Model {
  refuseOptions(
    options,
    ['grid', 'spacing', 'flip', 'estimateNormals', 'faces', 'tolerance', 'maxPatches', 'seamTolerance'],
    'a patch file holds finished surfaces',
  );
  refuseOptions(options, ['model', 'rule', 'tangentScale', 'optimize', 'up'], 'a patch file holds finished surfaces');
  const file = readPatches(decodeText(input.bytes, 'The patch file'));
  if (!file.parts) return fromSheets(input, file, options);
  return fromStoredParts(input, file, options, context);
}

function fromSheets(input: InputFile, file: PatchFile, options: BuildOptions): Model {
  refuseOptions(options, ['open', 'join'], 'this patch file holds no whole part');
  const sheets = baseSheetsOf(file.bodies);
  const derived = distancesOf(options).length > 0;
  const named = ([name, body]: [string, Body]): [string, Body] => [
    options.name ? `${options.name} ${name}` : name,
    body,
  ];
  const bodies = Object.fromEntries(
    derived
      ? sheets.flatMap(({ name, sheet }) => Object.entries(bodiesOf(sheet, name.replace(/ ?surface$/, ''), options)))
      : Object.entries(file.bodies).map(named),
  );

  const bases = sheets.map(({ sheet }) => sheet);
  const { unit, warnings } = chooseUnit(file.unit, options.unit);
  const report: Report = {
    input: input.name,
    unit,
    method: 'read',
    patches: bases.reduce((count, sheet) => count + patchCountOf(sheet), 0),
    regions: bases.reduce((count, sheet) => count + new Set(sheet.faces().map((face) => face.region)).size, 0),
    maxDeviation: 0,
    seamGap: largestSeamGap(bases, bodies),
    safeOffset: commonSafeOffset(bases),
    models: [],
    folds: [],
    undecided: [],
    ...productsOf(bases, bodies, options),
    notes: [
      'The safe range is the one that the file states; it is not proved anew.',
      ...(derived ? [`Distances are measured from: ${sheets.map(({ name }) => name).join(', ')}.`] : []),
    ],
    warnings: [...warnings, ...bases.flatMap((sheet) => foldedOffsets(sheet, options))],
  };
  return { bodies, sheets, surfaces: [], unit, report };
}

/** The surfaces that were built, where the file has them. Failing that, the sides of its other bodies. */
function baseSheetsOf(bodies: Readonly<Record<string, Body>>): { name: string; sheet: Sheet }[] {
  const all = Object.entries(bodies).map(([name, body]) => {
    const nearest = sheetsOf(body).sort((a, b) => Math.abs(a.distance) - Math.abs(b.distance))[0];
    return { name, sheet: nearest, built: body.kind === 'sheet' && body.distance === 0 };
  });
  return (all.some(({ built }) => built) ? all.filter(({ built }) => built) : all).map(({ name, sheet }) => ({
    name,
    sheet,
  }));
}

const spansOf = (knots: readonly number[]): number => new Set(knots).size - 1;

const patchCountOf = (sheet: Sheet): number =>
  sheet.faces().reduce((count, face) => count + spansOf(face.knotsU) * spansOf(face.knotsV), 0);
