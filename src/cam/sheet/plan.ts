// The passes of each sheet, from the spacing of its rows to their straight moves, before any is checked.
import { distance } from '../../math/vec3.js';
import type { Sheet } from '../../pn/sheet.js';
import { Chords } from './chords.js';
import { Face, type ST } from './face.js';
import type { Touch } from '../motion/moves.js';
import { Outline } from './outline.js';
import { route, type Track } from './route.js';
import { budgetOf, centreOffset, flatStep, requireFewMoves, tooLarge, type Settings } from '../settings.js';
import { spaceRows } from './step-over.js';

const MAX_ROWS = 100_000;

/** A track with the ends of its straight moves. */
export interface Cut extends Track {
  readonly touches: readonly Touch[];
}

/** All that the ball does in contact with one face. */
export interface FacePlan {
  readonly face: Face;
  /** The tool lifts between chains. */
  readonly chains: readonly (readonly Cut[])[];
  readonly scallop: number;
}

/** Refuses at once what would take hours to refuse later, from one row and one crossing through the middle. */
function requireModestSize(face: Face, [low, high]: readonly [ST, ST], settings: Settings): void {
  const middle: ST = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
  const across = face.samples[1].filter((t) => t >= low[1] && t <= high[1]).map((t) => face.touch([middle[0], t]));
  const width = across.slice(1).reduce((sum, { centre }, k) => sum + distance(centre, across[k].centre), 0);
  const rows = width / flatStep(settings.ball / 2, settings.scallop);
  if (rows > MAX_ROWS) throw tooLarge(`about ${Math.round(rows)} passes, and the limit is ${MAX_ROWS}`);
  const row = new Chords(face, settings).along([low, high].map(([s]): ST => [s, middle[1]]));
  requireFewMoves(rows * row.length);
}

/** Lays passes on each sheet. The ball must fit their curvature. */
export function planFaces(sheets: readonly (readonly [string, Sheet])[], settings: Settings): FacePlan[] {
  const budget = budgetOf(settings);
  let moves = 0;
  return sheets.map(([name, sheet]) => {
    const face = new Face(name, sheet, settings.along, centreOffset(settings));
    const outline = new Outline(face, budget.stray);
    requireModestSize(face, outline.box, settings);
    const rows = spaceRows(face, outline.box, settings.ball / 2, budget.cusp);
    const chords = new Chords(face, settings);
    const chains = route(face, outline, rows, settings.pattern).map((chain) =>
      chain.map((track) => {
        const touches = chords.along(track.corners);
        requireFewMoves((moves += touches.length));
        return { ...track, touches };
      }),
    );
    return { face, chains, scallop: rows.cusp + chords.lift + budget.rounding };
  });
}
