import { InputError, requirePositive } from '../../base/errors.js';
import type { Brep } from '../../topology/brep.js';
import { requireFinite, requireOneOf, resolveSettings, type Settings, type ToolpathOptions } from '../settings.js';
import { MACHINE_AXES } from './model/part-mesh.js';

export interface PartToolpathOptions extends Omit<ToolpathOptions, 'axes' | 'obstacles' | 'along'> {
  /** Rows run along the machine's x with `'u'`, the default, and along its y with `'v'`. */
  readonly along?: 'u' | 'v';
  /** The part's axis that points to the spindle. Default `'z'`. */
  readonly up?: keyof typeof MACHINE_AXES;
  /** The numbers, from 1, of the faces to cut. The others stay obstacles. Default: all. */
  readonly faces?: readonly number[];
  /** For a mesh: its conversion, whose faces then give the numbers. Without it they count the regions between sharp edges. */
  readonly numbering?: Brep;
  /** The diameter of a larger ball that has already run with this scallop and allowance. Only what it left is cut. */
  readonly after?: number;
  /** The lowest z of the tip. Default: the part's underside, on which it stands; a sheet without one has no limit. */
  readonly floor?: number;
}

/** The settings of a whole part, with its own options checked too. */
export function resolvePartSettings(options: PartToolpathOptions): Settings {
  const settings = resolveSettings(options);
  const { up = 'z', after, floor = 0, faces } = options;
  if (settings.axes !== 3) throw new InputError('bad-option', 'A whole part is cut with three axes. Write G-code.');
  requireOneOf('axis that points up', up, Object.keys(MACHINE_AXES));
  requireFinite('floor', floor);
  if (faces !== undefined && !(Array.isArray(faces) && faces.length > 0)) {
    throw new InputError('bad-option', 'The faces must be a list of at least one number.');
  }
  if (after === undefined) return settings;
  requirePositive('diameter of the earlier ball', after);
  if (after > settings.ball) return settings;
  throw new InputError(
    'bad-option',
    `A ball of ${settings.ball} cannot cut what one of ${after} left. Take a smaller one.`,
  );
}
