import { InputError } from '../../base/errors.js';
import { extensionOf } from '../formats.js';

export type PathFormat = 'gcode' | 'apt' | 'step' | 'iges';

const EXTENSIONS: Readonly<Record<PathFormat, readonly string[]>> = {
  gcode: ['nc', 'gcode', 'ngc'],
  apt: ['apt', 'cl'],
  step: ['step', 'stp'],
  iges: ['igs', 'iges'],
};

/** The endings that only a tool path has. */
export const PROGRAM_EXTENSIONS = [...EXTENSIONS.gcode, ...EXTENSIONS.apt];

export const isProgram = (path: string): boolean => PROGRAM_EXTENSIONS.includes(extensionOf(path));

export function pathFormatOf(path: string): PathFormat {
  const entry = Object.entries(EXTENSIONS).find(([, extensions]) => extensions.includes(extensionOf(path)));
  if (entry) return entry[0] as PathFormat;
  const endings = Object.values(EXTENSIONS).flat().join(', .');
  throw new InputError('unknown-format', `The name ${path} says no format of a tool path. End it in .${endings}.`, [
    { file: path },
  ]);
}

/** G-code needs a path for three axes, and APT data one for five. The first also gives the curves. */
export function axesFor(formats: readonly PathFormat[], asked?: 3 | 5): (3 | 5)[] {
  const needed = ([3, 5] as const).filter((axes) => formats.includes(axes === 3 ? 'gcode' : 'apt'));
  if (asked && needed.some((axes) => axes !== asked)) {
    throw new InputError('bad-option', 'G-code is for three axes and APT data for five. Leave out --axes.');
  }
  return needed.length > 0 ? needed : [asked ?? 3];
}
