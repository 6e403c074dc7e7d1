import type { Command, OptionValues } from 'commander';
import { InputError } from '../base/errors.js';
import { UNITS } from '../base/units.js';
import {
  IFC_BODIES,
  IFC_ELEMENTS,
  MODELS,
  OPTION_NAMES,
  RULES,
  SCHEMAS,
  type JobOptions,
} from '../pipeline/options.js';
import {
  collect,
  parseChoice,
  parseCount,
  parseFaces,
  parseGrid,
  parseNumber,
  parsePositive,
  parseSpacing,
  parseThickness,
  parseTimestamp,
} from './values.js';

export const INPUT_HELP = 'grid JSON, CSV, TSV, TXT, XYZ, OBJ, PLY, STEP, IGES or patch JSON';

function addBodyOptions(command: Command): Command {
  return command
    .optionsGroup("Bodies (lengths are in the input's unit):")
    .option('--offset <D>', 'add the exact offset at D along the normals; may repeat', collect(parseNumber))
    .option('--thickness <T|A:B>', 'the solid between the offsets 0 and T, or A and B', parseThickness)
    .option('--surface', 'write the surface beside a solid too')
    .option('--no-surface', 'leave out the surface itself')
    .option('--no-collision-check', 'skip the search for offsets that run into a distant part of the sheet')
    .option('--skip-failed-faces', 'write the other faces of a CAD file when some fail; the exit status stays 1')
    .option('--name <TEXT>', 'put TEXT before the name of each body');
}

export function addInputOptions(command: Command): Command {
  return command
    .optionsGroup('Reading the input:')
    .option('--unit <UNIT>', `${UNITS.join(', ')} (default: as the file says, or else mm)`, parseChoice(UNITS))
    .option('--grid <RxC>', 'rows and columns of a point list (default: worked out)', parseGrid)
    .option('--spacing <DX[,DY]>', 'read a matrix of heights with these steps', parseSpacing)
    .option('--flip', 'turn the normals round')
    .option('--estimate-normals', "ignore the file's normals and estimate them from the points")
    .option('--face <N>', 'only these faces of a CAD file, such as 3 or 1,4-6; may repeat', collect(parseFaces));
}

export function addConstructionOptions(command: Command): Command {
  return command
    .optionsGroup('Building the surface:')
    .option('--tolerance <T>', 'fit within T instead of interpolating (CAD input: 1e-4 of its size)', parsePositive)
    .option('--max-patches <N>', 'the most patches that a fit may use', parseCount)
    .option(
      '--seam-tolerance <T>',
      'the largest gap between interpolated regions (default: 1e-5 of the size)',
      parsePositive,
    )
    .option('--model <MODEL>', `${MODELS.join(', ')} (default: auto)`, parseChoice(MODELS))
    .option('--rule <RULE>', "auto, or published for the paper's tangents and twists", parseChoice(RULES))
    .option('--tangent-scale <S>', 'scale the tangents at the nodes', parsePositive)
    .option('--optimize', 'untangle folds and minimise the ridge energy')
    .option('--allow-folds', 'accept a surface or an offset that folds or collides');
}

function addFormatOptions(command: Command): Command {
  return command
    .optionsGroup('Writing:')
    .option('--output-unit <UNIT>', "the unit of the written files (default: the input's)", parseChoice(UNITS))
    .option('--schema <SCHEMA>', 'STEP: AP214 (default) or AP242', parseChoice(SCHEMAS))
    .option('--timestamp <DATE>', "the date in the files' headers (default: SOURCE_DATE_EPOCH, or now)", parseTimestamp)
    .option('--ifc-element <CLASS>', `IFC: ${IFC_ELEMENTS.join(', ')}`, parseChoice(IFC_ELEMENTS))
    .option('--ifc-body <BODY>', 'IFC: tessellated (default), or brep for the exact surfaces', parseChoice(IFC_BODIES))
    .option('--ifc-tolerance <T>', 'IFC: the chord tolerance of a tessellated body', parsePositive)
    .option('--ifc-id <TEXT>', 'IFC: derive the GlobalIds from TEXT, so that they outlast a change of shape');
}

/** Every option that describes a conversion. */
export const addJobOptions = (command: Command): Command =>
  [addBodyOptions, addInputOptions, addConstructionOptions, addFormatOptions].reduce((c, add) => add(c), command);

/** Picks the job's options from what commander parsed. */
export function toJobOptions(values: OptionValues): JobOptions {
  const all: OptionValues = {
    ...values,
    offsets: values.offset,
    faces: values.face,
    collisionCheck: values.collisionCheck === false ? false : undefined,
    timestamp: values.timestamp ?? sourceDate(),
  };
  return Object.fromEntries(OPTION_NAMES.filter((name) => all[name] !== undefined).map((name) => [name, all[name]]));
}

function sourceDate(): string | undefined {
  const seconds = process.env.SOURCE_DATE_EPOCH;
  if (!seconds) return undefined;
  if (/^\d{1,11}$/.test(seconds)) return parseTimestamp(seconds);
  throw new InputError('bad-option', `SOURCE_DATE_EPOCH must hold seconds since 1970, but is "${seconds}".`);
}

/** A closing section for a command's help. */
export const examples = (...lines: string[]): string => `\nExamples:\n${lines.map((line) => `  ${line}`).join('\n')}`;
