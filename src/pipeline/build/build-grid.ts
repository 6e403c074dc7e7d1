// The route for a file that holds a grid. Its refusals name the file's lines, and the options that would help.
import { GeometryError, InputError, PnsurfError, type ErrorCode } from '../../base/errors.js';
import { doubtfulNormals } from '../../io/grids/doubtful-normals.js';
import { causeOf } from '../../io/points/cloud-reading.js';
import { nameOf, type GridFile } from '../../io/text/grid-file.js';
import { readGrid } from '../../io/grids/read-grid.js';
import { foldedOffsets, plannedBodies } from './bodies.js';
import { reword } from '../report/failure.js';
import type { InputFile } from '../formats.js';
import { compactIfFree } from './build-compact.js';
import { buildScan } from './build-scan.js';
import { BLOCKS_NOTE, chosenBlocks, optionsOf, type GridBlock } from './grid-blocks.js';
import { buildOnGrid } from './grid-surface.js';
import { ASSUMED_UNIT, chooseUnit, constructionOf, measuresOf, productsOf } from './measures.js';
import type { BuildContext, Model } from './model.js';
import { refuseOptions, type BuildOptions } from '../options.js';
import { findRemedy } from './remedy.js';
import type { Report } from '../report/report.js';

/** 501 x 501 nodes. Every patch is proved on its own, so more would take many minutes, and fit in no CAD file. */
const MAX_INTERPOLATED_CELLS = 250_000;
/** More would bury the message; the error's `places` hold them all. */
const NODES_NAMED = 3;

const IGNORE_NORMALS = "To ignore the file's normals, pass --estimate-normals.";
const KEEP_FOLDS = 'To have the surface as it is, pass --allow-folds.';

/** The library's errors do not know the names of a job's options. */
const HINTS: Partial<Record<ErrorCode, string>> = {
  'zero-normal': IGNORE_NORMALS,
  'flipped-normal': IGNORE_NORMALS,
  folded: KEEP_FOLDS,
  undecided: KEEP_FOLDS,
};

export function buildGrid(input: InputFile, options: BuildOptions, context: BuildContext): Model {
  const { tolerance } = options;
  if (tolerance === undefined)
    refuseOptions(options, ['compact'], 'it picks the form of a fit, which needs --tolerance');
  if (tolerance === undefined) refuseOptions(options, ['maxPatches'], 'it limits a fit, which needs --tolerance');
  else {
    const because = '--tolerance fits the points instead of interpolating them';
    refuseOptions(options, ['rule', 'tangentScale', 'optimize', 'seamTolerance'], because);
  }

  const { grid: shape, spacing, creaseAngle, estimateNormals: ignoreNormals } = options;
  const file = readGrid(input.bytes, {
    name: input.name,
    grid: shape,
    spacing,
    ignoreNormals,
    creaseAngle,
    cloud: 'if-no-grid',
  });
  const blocks = chosenBlocks(file, options);
  if (file.cloud) return gridlessScan(input.name, file, options, context);
  if (tolerance === undefined) requireFewCells(blocks, options, context);
  const built = blocks.map((block) => buildBlock(block, file, options, context));
  const surfaces = built.map(({ surface }, k) => ({ name: blocks[k].label ?? 'surface', surface }));
  const all = built.map(({ surface }) => surface);
  const bodies = Object.fromEntries(built.flatMap((each) => Object.entries(each.bodies)));
  const { grid } = file;
  const normals = grid.normals && !options.estimateNormals ? 'given' : 'estimated';
  const { unit, warnings } = chooseUnit(file.unit, options.unit);
  const report: Report = {
    input: input.name,
    unit,
    method: tolerance === undefined ? 'interpolate' : 'fit',
    tolerance,
    ...(file.blocks ? { blocks: blocks.length } : { grid: { rows: grid.rows, columns: grid.columns, normals } }),
    ...measuresOf(all, bodies),
    ...constructionOf(all),
    ...productsOf(all, bodies, options),
    notes: [
      ...file.notes,
      ...(file.blocks ? [BLOCKS_NOTE] : []),
      ...((file.unit ?? options.unit) ? [] : [ASSUMED_UNIT]),
    ],
    warnings: [...warnings, ...file.warnings, ...built.flatMap((each) => each.warnings)],
  };
  const sheets = surfaces.map(({ name, surface }) => ({ name, sheet: surface }));
  return { bodies, sheets, surfaces, ...(!file.blocks && { grid }), unit, report };
}

function requireFewCells(blocks: readonly GridBlock[], options: BuildOptions, context: BuildContext): void {
  const cells = blocks.reduce((sum, { grid }) => sum + (grid.rows - 1) * (grid.columns - 1), 0);
  context.checkFaceCounts?.(plannedBodies(options).map(([role, sheets]) => [role, sheets * cells]));
  if (cells <= MAX_INTERPOLATED_CELLS) return;
  const [{ grid, label }] = blocks;
  throw new GeometryError(
    'too-many-faces',
    `Interpolating ${label ? 'the blocks' : `${grid.rows} x ${grid.columns} points`} makes ${cells.toLocaleString('en')} ` +
      `patches, and the limit is ${MAX_INTERPOLATED_CELLS.toLocaleString('en')}. Fit the surface with --tolerance, ` +
      'which needs far fewer.',
  );
}

function buildBlock(
  block: GridBlock,
  file: GridFile,
  given: BuildOptions,
  context: BuildContext,
): ReturnType<typeof buildOnGrid> {
  const { grid, label } = block;
  const inBlock = (text: string): string => (label ? `In ${label}: ${text}` : text);
  const doubts = grid.normals && !given.estimateNormals ? doubtfulNormals(grid, file.locate) : [];
  let options = given;
  try {
    options = optionsOf(block, given);
    const built = compactIfFree((own) => buildOnGrid(grid, own, context), options, context);
    return {
      ...built,
      warnings: [...doubts, ...built.warnings, ...foldedOffsets(built.surface, options)].map(inBlock),
    };
  } catch (error) {
    if (!(error instanceof PnsurfError)) throw error;
    const remedy = findRemedy(error, grid, options, { ...context, doubtful: doubts.length > 0 });
    const advice = [remedy ?? HINTS[error.code], label && 'That is for this block alone; --face chooses blocks.'];
    throw explain(reword(error, inBlock(error.message)), file, [...file.warnings, ...doubts, ...advice]);
  }
}

/** A file that was meant to be a grid must not become a scan unnoticed, and must not be refused as a scan alone. */
function gridlessScan(name: string, file: GridFile, options: BuildOptions, context: BuildContext): Model {
  const refusal = file.cloud!.noGrid!;
  const why = refusal.code === 'not-a-grid' ? '' : ` ${causeOf(refusal)}`;
  const warning = `The points form no grid, so they are fitted as a scan, as with --scan.${why}`;
  try {
    return buildScan(name, { ...file, ...file.grid, warnings: [warning, ...file.warnings] }, options, context);
  } catch (error) {
    throw error instanceof InputError
      ? reword(error, `${error.message}\nThey were taken for a scan because they are no grid: ${refusal.message}`)
      : error;
  }
}

/** Adds where the file holds the nodes that an error names, and the remarks that a report would have carried. */
function explain(error: PnsurfError, file: GridFile, remarks: readonly (string | undefined)[]): PnsurfError {
  const places = error.places.map((place) => (place.node ? { ...file.locate(...place.node), ...place } : place));
  const sources = places
    .filter((place) => place.node && (place.line ?? place.vertex) !== undefined)
    .slice(0, NODES_NAMED)
    .map((place) => `Node [${place.node?.join('][')}] is ${nameOf(place)} of ${place.file}.`);
  return reword(error, [[error.message, ...sources].join(' '), ...remarks].filter(Boolean).join('\n'), places);
}
