import { Option, type Command, type OptionValues } from 'commander';
import { InputError } from '../base/errors.js';
import { UNITS } from '../base/units.js';
import {
  IFC_BODIES,
  IFC_ELEMENTS,
  JOINS,
  UP_AXES,
  WRITERS,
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
  parseMapConversion,
  parseNumber,
  parsePositive,
  parseSpacing,
  parseThickness,
  parseTimestamp,
} from './values.js';

export const INPUT_HELP = 'STEP, IGES, IFC, a mesh, a scan, a grid of points or heights, or patch JSON';

/** An option whose value commander keeps under another name than the flag's. */
export const storedAs = (name: string, option: Option): Option => Object.assign(option, { attributeName: () => name });

export const joinOption = (): Option =>
  new Option('--join <JOIN>', "how a whole part's offset closes edges: sharp (default) or round").argParser(
    parseChoice(JOINS),
  );

function addBodyOptions(command: Command): Command {
  return command
    .optionsGroup("Bodies (lengths are in the input's unit):")
    .option('--offset <D>', 'add the exact offset at D along the normals; may repeat', collect(parseNumber))
    .addOption(
      storedAs(
        'thicknesses',
        new Option('--thickness <T|A:B>', 'the solid between the offsets 0 and T, or A and B; may repeat'),
      ).argParser(collect((text) => [parseThickness(text)])),
    )
    .option(
      '--open <FACES>',
      'leave these faces of a whole part open when hollowing it; may repeat',
      collect(parseFaces),
    )
    .addOption(joinOption())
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
    .option('--face <N>', 'only these faces of a CAD file, such as 3 or 1,4-6; may repeat', collect(parseFaces))
    .option('--crease-angle <DEGREES>', 'a mesh or grid that turns by more than this has an edge there', parseNumber);
}

/** What decides how a file is taken. */
export function addKindOptions(command: Command): Command {
  return command
    .optionsGroup('Whole parts:')
    .option('--whole', 'treat a CAD part or a mesh as one body with joined faces')
    .option('--scan', 'treat the points as a noisy scan, in no order')
    .option(
      '--element <ID>',
      'read this element of an IFC file: a GlobalId, name or class; may repeat',
      collect(String),
    );
}

export function addWholeOptions(command: Command): Command {
  return addKindOptions(command)
    .option('--threads <N>', "cores to use for a part's faces (default: all)", parseCount)
    .option('--up <AXIS>', `which of ${UP_AXES.join(', ')} points up, for meshes and tool paths`, parseChoice(UP_AXES));
}

export function addConstructionOptions(command: Command): Command {
  return command
    .optionsGroup('Building the surface:')
    .option('--tolerance <T>', 'fit within T instead of interpolating (CAD input: 1e-4 of its size)', parsePositive)
    .option('--rms', "the tolerance bounds a grid's root-mean-square distance, not the largest")
    .option('--compact', "fit a grid with the smallest form; its parameters are then not the grid's")
    .option('--no-compact', "keep a fitted grid's own parameters in STEP and IGES too")
    .option('--max-patches <N>', 'the most patches that a fit may use', parseCount)
    .option('--max-degree <N>', 'no surface above this degree (default: 11 for a whole part)', parseCount)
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
    .option('--writer <WRITER>', 'STEP: occt (default), or direct, which needs no kernel', parseChoice(WRITERS))
    .option('--timestamp <DATE>', "the date in the files' headers (default: SOURCE_DATE_EPOCH, or now)", parseTimestamp)
    .option('--ifc-element <CLASS>', `IFC: ${IFC_ELEMENTS.join(', ')}`, parseChoice(IFC_ELEMENTS))
    .option('--ifc-body <BODY>', 'IFC: tessellated (default), or brep for the exact surfaces', parseChoice(IFC_BODIES))
    .option('--ifc-tolerance <T>', 'IFC: the chord tolerance of a tessellated body', parsePositive)
    .option('--ifc-id <TEXT>', 'IFC: derive the GlobalIds from TEXT, so that they outlast a change of shape')
    .option('--material <NAME>', 'IFC: the material of a layer; once for each --thickness', collect(String))
    .option('--crs <NAME>', "IFC: the map's coordinate system, such as EPSG:25832")
    .option(
      '--map-conversion <E,N,H[,ANGLE]>',
      'IFC: where the origin lies on the map, in metres, and the degrees from east to the x axis',
      parseMapConversion,
    );
}

/** Every option that describes a conversion. */
export const addJobOptions = (command: Command): Command =>
  [addBodyOptions, addInputOptions, addWholeOptions, addConstructionOptions, addFormatOptions].reduce(
    (c, add) => add(c),
    command,
  );

/** Picks the job's options from what commander parsed. */
export function toJobOptions(values: OptionValues): JobOptions {
  // `view` takes one thickness, and the other commands a list.
  const solids: unknown[] = values.thicknesses ?? [];
  const all: OptionValues = {
    ...values,
    thickness: values.thickness ?? (solids.length === 1 ? solids[0] : undefined),
    thicknesses: solids.length > 1 ? solids : undefined,
    offsets: values.offset,
    faces: values.face,
    elements: values.element,
    materials: values.material,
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
