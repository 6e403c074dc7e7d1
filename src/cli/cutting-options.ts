// The flags of a tool path, which `toolpath` and `batch` share.
import { InvalidArgumentError, Option, type Command, type OptionValues } from 'commander';
import { CUTTING_NAMES, type Cutting } from '../jobs/batch/cutting.js';
import type { Vec3 } from '../math/vec3.js';
import { parseChoice, parseNumber, parsePositive } from './values.js';

function parsePoint(text: string): Vec3 {
  const [x, y, z, ...more] = text.split(',').map(parseNumber);
  if (z === undefined || more.length > 0) throw new InvalidArgumentError('Give x, y and z, such as -50,-50,8.');
  return [x, y, z];
}

export function addCuttingOptions(command: Command, isToolRequired: boolean): Command {
  const ofTool = (flags: string, help: string): Option =>
    new Option(flags, help).argParser(parsePositive).makeOptionMandatory(isToolRequired);
  return command
    .optionsGroup('Passes:')
    .addOption(ofTool('--ball <DIAMETER>', 'the diameter of the ball and its shank'))
    .addOption(ofTool('--scallop <H>', 'the most material that may stay between passes'))
    .option('--along <u|v>', 'the parameter that the passes run along (default: u)', parseChoice(['u', 'v']))
    .option('--pattern <PATTERN>', 'zigzag (default) or one-way', parseChoice(['zigzag', 'one-way']))
    .option('--allowance <A>', 'stock to leave on the surface (default: 0)', parseNumber)
    .option('--chord-tolerance <T>', 'how far a move may stray from its pass (default: 0.005 mm)', parsePositive)
    .option('--axes <3|5>', 'what to check the passes for (default: 5 for APT data, else 3)', (text) =>
      Number(parseChoice(['3', '5'])(text)),
    )
    .option('--ignore-other-faces', 'do not check the tool against the faces that --face leaves out')
    .option('--after <DIAMETER>', 'whole part: cut only what a larger ball has left', parsePositive)
    .option('--floor <Z>', "whole part: the lowest z of the tip (default: the part's underside)", parseNumber)
    .optionsGroup('Machine:')
    .option('--feed <F>', 'the feed of the passes (default: 1000 mm a minute)', parsePositive)
    .option('--plunge-feed <F>', 'the feed down to a pass (default: 0.3 of the feed)', parsePositive)
    .option('--rapid-feed <F>', 'the rapid speed, for the estimated time (default: 5000 mm a minute)', parsePositive)
    .option('--spindle <RPM>', 'the spindle speed, clockwise (default: 10000)', parsePositive)
    .option('--clearance <C>', 'how far above the part rapids stop (default: 5 mm)', parsePositive)
    .option('--safe-height <Z>', "the input's z for rapids (default: the part's top plus the clearance)", parseNumber)
    .option('--origin <X,Y,Z>', "the input's point that is the work zero of G-code and APT data", parsePoint)
    .option('--blend <T>', 'let LinuxCNC round corners by T (G64 P), which GRBL refuses', parsePositive);
}

export function toCutting(values: OptionValues): Cutting | undefined {
  const given = CUTTING_NAMES.filter((name) => values[name] !== undefined);
  return given.length > 0 ? Object.fromEntries(given.map((name) => [name, values[name]])) : undefined;
}
