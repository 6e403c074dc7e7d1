import { InputError, requirePositive } from '../base/errors.js';
import { feedOf } from './motion/moves.js';
import type { Motion, Toolpath } from './path.js';
import { Printer, type ProgramOptions } from './write/program.js';

export interface GcodeOptions extends ProgramOptions {
  /**
   * Lets LinuxCNC round corners by this much (G64 P), on top of the chord tolerance. GRBL refuses that word.
   * By default the path is followed exactly (G61), which both accept.
   */
  readonly blend?: number;
}

/** Seconds for the spindle to reach its speed, which GRBL does not wait for. */
const SPIN_UP = 3;

/**
 * A three-axis RS-274 program for LinuxCNC and GRBL, in the coordinates of the tool's tip. It leaves the choice of
 * tool, its length offset and the work offset as the operator has set them.
 *
 * @example
 * const program = writeGcode(toolpath(surface, { ball: 6, scallop: 0.01 }), { name: 'mould' });
 */
export function writeGcode(path: Toolpath | Motion, options: GcodeOptions = {}): string {
  const { settings, moves } = path;
  if (settings.axes !== 3) {
    throw new InputError('bad-option', 'G-code is written for three axes. Plan the path with axes: 3, or write APT.');
  }
  const { blend } = options;
  if (blend !== undefined) requirePositive('blend tolerance', blend);
  const print = new Printer(path, options);
  let here = print.point(moves[0].points, 0);
  const lines = [
    // The leading word keeps LinuxCNC from reading a name such as "MSG" or "LOGOPEN" as a command.
    `(Part ${print.name})`,
    ...print.notes.map((note) => `(${note})`),
    `${print.unit === 'mm' ? 'G21' : 'G20'} G17 G40 G90 G94`,
    // Without Q0, LinuxCNC also merges moves that lie within P of one line, which doubles the error.
    blend === undefined ? 'G61' : `G64 P${print.amount(blend)} Q0`,
    // The tool may be anywhere, so it goes to the safe height before it moves sideways.
    `G0 Z${here[2]}`,
    `M3 S${print.spindle}`,
    `G4 P${SPIN_UP}`,
    `G0 X${here[0]} Y${here[1]}`,
  ];
  let currentFeed = '';
  for (const move of moves) {
    const feed = move.kind === 'rapid' ? undefined : print.amount(feedOf(move, settings));
    for (let k = 1; 3 * k < move.points.length; k++) {
      const next = print.point(move.points, k);
      const words = next.flatMap((value, axis) => (value === here[axis] ? [] : ['XYZ'[axis] + value]));
      if (words.length === 0) continue;
      if (feed && feed !== currentFeed) words.push(`F${(currentFeed = feed)}`);
      lines.push(`${feed ? 'G1' : 'G0'} ${words.join(' ')}`);
      here = next;
    }
  }
  lines.push('M5', 'M2', '');
  return lines.join('\n');
}
