import { InputError } from '../../base/errors.js';
import { vectorAt } from '../../math/vec3.js';
import { feedOf } from '../motion/moves.js';
import type { Move, Toolpath } from '../path.js';
import { decimal, Printer, type ProgramOptions } from './program.js';

/** An error of 1e-7 in the axis moves the centre of any real ball by far less than the tip's last digit. */
const AXIS_DIGITS = 7;

/**
 * APT cutter-location data for a five-axis post-processor: the tool's tip, and its axis along the normal.
 *
 * @example
 * const data = writeApt(toolpath(surface, { ball: 6, scallop: 0.01, axes: 5 }), { name: 'blade' });
 */
export function writeApt(path: Toolpath, options: ProgramOptions = {}): string {
  const { settings, moves } = path;
  if (settings.axes !== 5) {
    throw new InputError('bad-option', 'APT data has the tool axis along the normal. Plan the path with axes: 5.');
  }
  const print = new Printer(path, options);
  const goTo = ({ points, axes }: Move, k: number): string =>
    `GOTO/${[...print.point(points, k), ...vectorAt(axes!, k).map((x) => decimal(x, AXIS_DIGITS))].join(',')}`;
  let here = goTo(moves[0], 0);
  const lines = [
    `PARTNO ${print.name}`,
    ...print.notes.map((note) => `$$ ${note}`),
    `UNITS/${print.unit === 'mm' ? 'MM' : 'INCHES'}`,
    'MULTAX/ON',
    `CUTTER/${print.amount(settings.ball)},${print.amount(settings.ball / 2)}`,
    `SPINDL/RPM,${print.spindle},CLW`,
    'RAPID',
    here,
  ];
  let currentFeed = '';
  for (const move of moves) {
    const rate = `FEDRAT/${print.unit === 'mm' ? 'MMPM' : 'IPM'},${print.amount(feedOf(move, settings))}`;
    const feed = move.kind === 'rapid' ? 'RAPID' : rate;
    for (let k = 1; 3 * k < move.points.length; k++) {
      const next = goTo(move, k);
      if (next === here) continue;
      // RAPID holds for one move only.
      if (feed === 'RAPID' || feed !== currentFeed) lines.push((currentFeed = feed));
      lines.push((here = next));
    }
  }
  lines.push('SPINDL/OFF', 'FINI', '');
  return lines.join('\n');
}
