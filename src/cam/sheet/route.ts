// The order of rows on one sheet, and the links that follow its outline from one row to the next.
import type { Face, ST } from './face.js';
import type { Crossing, Outline } from './outline.js';
import type { Settings } from '../settings.js';
import type { Rows } from './step-over.js';

/** A polyline in a face's parameters, which the ball follows in contact. */
export interface Track {
  readonly kind: 'row' | 'rim' | 'link';
  readonly corners: readonly ST[];
}

/** Tracks that follow one another without the tool leaving the face. */
export type Chain = readonly Track[];

type Stretch = readonly [Crossing, Crossing];

const rowAlong = ([from, to]: Stretch): Track => ({ kind: 'row', corners: [from.at, to.at] });

/**
 * Cuts back and forth from `first` for as long as the outline leads on to a stretch not yet cut, and takes those
 * from `open`. The links follow the outline, so none crosses a hole.
 */
function zigzag(outline: Outline, first: Stretch, levels: readonly number[], open: Stretch[][], row: number): Chain {
  const chain = [rowAlong(first)];
  let end = first[1];
  while (++row < levels.length) {
    const climb = outline.climb(end, levels[row]);
    if (!climb) break;
    const { loop } = end;
    const isReached = (crossing: Crossing): boolean => crossing.loop === loop && crossing.edge === climb.edge;
    const index = open[row].findIndex((stretch) => stretch.some(isReached));
    if (index < 0) break;
    const [a, b] = open[row].splice(index, 1)[0];
    const next: Stretch = isReached(a) ? [a, b] : [b, a];
    chain.push({ kind: 'link', corners: [end.at, ...climb.corners, next[0].at] }, rowAlong(next));
    end = next[1];
  }
  return chain;
}

/** Rows that close on themselves end where the next can start, so they need no lift to keep one direction. */
const roundAndRound = (stretches: readonly Stretch[]): Chain =>
  stretches.flatMap((stretch, k): Track[] =>
    k === 0
      ? [rowAlong(stretch)]
      : [{ kind: 'link', corners: [stretches[k - 1][0].at, stretch[0].at] }, rowAlong(stretch)],
  );

/** Puts the rows of a face in order, and adds the rims. */
export function route(face: Face, outline: Outline, rows: Rows, pattern: Settings['pattern']): Chain[] {
  const trimmed = face.sheet.layout.trim !== undefined;
  // The rim of a trim stands in for the first and the last row. On a closed face the last is the first again.
  const levels = rows.levels.slice(trimmed ? 1 : 0, trimmed || face.closed[1] ? -1 : undefined);
  const open: Stretch[][] = levels.map((t) => outline.stretches(t));
  const chains: Chain[] = [];
  if (pattern === 'zigzag') {
    open.forEach((stretches, row) => {
      for (const first of stretches) chains.push(zigzag(outline, first, levels, open, row));
    });
  } else if (face.closed[0] && !trimmed) chains.push(roundAndRound(open.flat()));
  else for (const stretch of open.flat()) chains.push([rowAlong(stretch)]);

  const rims = trimmed
    ? outline.loops.map((loop) => [...loop, loop[0]])
    : rows.slanted.map((s) => [0, 1].map((t): ST => [s, t]));
  return [...chains, ...rims.map((corners): Chain => [{ kind: 'rim', corners }])];
}
