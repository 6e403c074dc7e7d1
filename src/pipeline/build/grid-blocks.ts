// The grids of a file that are to be built: its only one, or the chosen blocks of a file that has several.
import { InputError } from '../../base/errors.js';
import { orientGrid } from '../../construct/grid/oriented-grid.js';
import type { FlatGrid } from '../../construct/inputs.js';
import type { GridFile } from '../../io/text/grid-file.js';
import { refuseOptions, type BuildOptions } from '../options.js';

export interface GridBlock {
  readonly grid: FlatGrid;
  /** Such as `block 2`, if there are several. */
  readonly label?: string;
}

export const BLOCKS_NOTE =
  'Each block is built and offset on its own, on the side of i × j. Their borders are not joined.';

export function chosenBlocks({ grid, blocks }: GridFile, options: BuildOptions): GridBlock[] {
  if (!blocks) {
    refuseOptions(options, ['faces'], 'only STEP and IGES files have faces');
    return [{ grid }];
  }
  const { faces = [] } = options;
  const missing = faces.find((number) => number > blocks.length);
  if (missing) {
    throw new InputError('bad-option', `There is no block ${missing}: the file has the blocks 1 to ${blocks.length}.`);
  }
  return blocks.flatMap((own, k) =>
    faces.length === 0 || faces.includes(k + 1) ? [{ grid: own, label: `block ${k + 1}` }] : [],
  );
}

/** A lone height field is turned to face up. A block must face as its neighbours do, also on the underside of a wing. */
export function optionsOf({ grid, label }: GridBlock, options: BuildOptions): BuildOptions {
  if (!label) return options;
  const flip = Boolean(options.flip) !== orientGrid(grid).layout.orientation < 0;
  return { ...options, flip, name: [options.name, label].filter(Boolean).join(' ') };
}
