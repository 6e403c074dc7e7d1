// Finishing separate sheets: the ball's centre follows parameter lines of their exact offsets.
import { GeometryError, InputError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import { namedBodies } from '../../topology/body.js';
import type { Sheet } from '../../pn/sheet.js';
import { planWithoutGouge } from './fit-ball.js';
import { connect, totalsOf } from '../motion/moves.js';
import { Obstacles } from './obstacles.js';
import { passesOf } from './pass-curves.js';
import type { Toolpath } from '../path.js';
import type { FacePlan } from './plan.js';
import { nameOf, requireFacingUp } from './reach.js';
import { resolveSettings, type Settings, type ToolpathOptions } from '../settings.js';

type Sheets = Sheet | Readonly<Record<string, Sheet>>;

function namedSheets(sheets: Sheets): [string, Sheet][] {
  return namedBodies(sheets).map(([name, body]) => {
    if (body.kind === 'sheet') return [name, body];
    throw new InputError('bad-option', `"${name}" is a solid. Pass the surface to cut, such as its upper side.`);
  });
}

function requireRegular(name: string, { safeOffset: { min, max } }: Sheet): void {
  if ((min ?? -1) < 0 && (max ?? 1) > 0) return;
  throw new GeometryError(
    'folded',
    `No ball can follow ${nameOf(name)}, which is not proved free of folds. Build it without allowing folds.`,
  );
}

function warningsOf({ face, scallop }: FacePlan, settings: Settings): string[] {
  const warnings: string[] = [];
  const { seamGap } = face.centres;
  if (seamGap > settings.chordTolerance) {
    warnings.push(
      `The passes on ${nameOf(face.name)} step by up to ${formatNumber(seamGap)} where they cross a seam, ` +
        `which is more than the chord tolerance. Build the surface to a finer tolerance.`,
    );
  }
  if (scallop > settings.scallop) {
    warnings.push(
      `The scallop on ${nameOf(face.name)} reaches ${formatNumber(scallop)}, more than the ${settings.scallop} ` +
        `asked for, where closer passes do not lower it. Build the surface to a finer tolerance.`,
    );
  }
  return warnings;
}

/**
 * Plans a finishing path for a ball-end cutter, whose centre rides on the exact offset of each sheet. The tool comes
 * from the side that the normals face. Holder, fixtures and stock are not checked.
 *
 * @param sheets One sheet, or several by name. Each is an obstacle for the others.
 * @throws GeometryError `ball-too-large`, which names the largest that fits; `faces-down`, `undercut`, `gouge`.
 * @example
 * const path = toolpath(surface, { ball: 6, scallop: 0.01 });
 * await writeFile('finish.nc', writeGcode(path));
 */
export function toolpath(sheets: Sheets, options: ToolpathOptions): Toolpath {
  const settings = resolveSettings(options);
  const toCut = namedSheets(sheets);
  const toAvoid = Object.keys(options.obstacles ?? {}).length > 0 ? namedSheets(options.obstacles!) : [];
  for (const [name, sheet] of toCut) requireRegular(name, sheet);
  const part = new Obstacles([...toCut, ...toAvoid], settings);
  if (settings.axes === 3) for (const face of part.all.slice(0, toCut.length)) requireFacingUp(face, toCut.length > 1);

  const plans = planWithoutGouge(toCut, part, settings);
  const chains = plans.flatMap((plan) => plan.chains);
  const passes = plans.flatMap((plan) => passesOf(plan.face, plan.chains.flat()));
  const { moves, safeHeight } = connect(chains, part, settings);
  const warnings = plans.flatMap((plan) => warningsOf(plan, settings));
  if (safeHeight === null && settings.safeHeight !== undefined) {
    warnings.push('The safe height is not used: the tool leans too far to rise to it, so rapids go round the part.');
  }
  const report = {
    passes: passes.length,
    ...totalsOf(moves, settings),
    retracts: chains.length,
    scallop: Math.max(...plans.map(({ scallop }) => scallop)),
    collisionTolerance: Math.max(...toCut.map(([, sheet]) => part.tolerance(sheet))),
    safeHeight,
    warnings,
  };
  return { settings, passes, moves, report };
}
