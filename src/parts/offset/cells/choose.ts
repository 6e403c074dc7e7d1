// Chooses the cells that make up the offset: the set of the greatest weight that is a closed, oriented surface. At each
// segment either no cell is taken, or one that runs along it forwards and one that runs back.
import { DisjointSets } from '../../../math/disjoint-sets.js';

/** Guesses after which the first closed surface that is found is kept. Most parts need a few. */
const MAX_GUESSES = 3000;
/** Guesses within guesses. At the bound the cells that are still open are left out. */
const MAX_DEPTH = 400;
const OPEN = -1;

/** The cells that have a segment on their border: those that run forwards along it, and those that run back. */
export type Joint = readonly [readonly number[], readonly number[]];

class Choice {
  /** For each cell 1 if it is taken, 0 if it is not, or `OPEN`. */
  readonly states: Int8Array;
  private readonly jointsOfCells: Joint[][];
  /** For each cell those that share a joint with it. */
  private readonly neighbours: number[][];
  private readonly trail: number[] = [];
  private guesses = 0;
  /** The first joint that could not be closed, or that ruled out a cell which something spoke for. */
  obstacle?: Joint;

  constructor(
    private readonly weights: readonly number[],
    joints: readonly Joint[],
    private readonly heavy: number,
  ) {
    this.states = new Int8Array(weights.length).fill(OPEN);
    this.jointsOfCells = weights.map(() => []);
    for (const joint of joints) for (const cell of new Set(joint.flat())) this.jointsOfCells[cell].push(joint);
    this.neighbours = this.jointsOfCells.map((own) => [...new Set(own.flat(2))]);
  }

  /** Sets a cell and all that follows from it. False if that leads to a contradiction. */
  set(cell: number, state: number): boolean {
    const { states, trail } = this;
    const assign = (each: number, value: number): void => {
      if (states[each] !== OPEN) return;
      states[each] = value;
      trail.push(each);
    };
    const count = (cells: readonly number[], value: number): number =>
      cells.reduce((sum, each) => sum + Number(states[each] === value), 0);
    let next = trail.length;
    for (assign(cell, state); next < trail.length; next++) {
      for (const joint of this.jointsOfCells[trail[next]]) {
        for (const side of [0, 1]) {
          const [mine, theirs] = [joint[side], joint[1 - side]];
          const [taken, open, wanted] = [count(mine, 1), count(mine, OPEN), count(theirs, 1)];
          const isBroken = taken > 1 || (wanted > 0 && taken + open === 0);
          const isBare = wanted + count(theirs, OPEN) === 0;
          const isLoss = isBare && mine.some((each) => states[each] === OPEN && this.weights[each] > this.heavy);
          if (isBroken || isLoss) this.obstacle ??= joint;
          if (isBroken) return false;
          if (taken === 1 || isBare) for (const each of mine) assign(each, 0);
          else if (wanted > 0 && open === 1) for (const each of mine) assign(each, 1);
        }
      }
    }
    return true;
  }

  /** The open ones among some cells, in groups that do not bear on each other. */
  private groupsOf(cells: readonly number[]): number[][] {
    const open = cells.filter((cell) => this.states[cell] === OPEN);
    const places = new Map(open.map((cell, k) => [cell, k]));
    const sets = new DisjointSets(open.length);
    open.forEach((cell, k) => {
      for (const other of this.neighbours[cell]) if (this.states[other] === OPEN) sets.join(k, places.get(other) ?? k);
    });
    return sets.groups().map((group) => group.map((k) => open[k]));
  }

  private undo(mark: number): void {
    for (const cell of this.trail.splice(mark)) this.states[cell] = OPEN;
  }

  /** Decides the open ones among some cells as well as it can. False if no surface closes. */
  solve(cells: readonly number[], depth: number): boolean {
    const { weights, states, trail } = this;
    return this.groupsOf(cells).every((group) => {
      if (depth === MAX_DEPTH) return group.every((cell) => this.set(cell, 0));
      const pivot = group.reduce((a, b) => (weights[b] > weights[a] ? b : a));
      const bound = (): number =>
        group.reduce((sum, k) => sum + (states[k] === OPEN ? Math.max(0, weights[k]) : states[k] * weights[k]), 0);
      const mark = trail.length;
      let best: { weight: number; states: number[] } | undefined;
      for (const state of weights[pivot] > 0 ? [1, 0] : [0, 1]) {
        if (this.guesses++ > MAX_GUESSES * (best ? 1 : 10)) break;
        const mayWin = (): boolean => !best || bound() > best.weight;
        if (this.set(pivot, state) && mayWin() && this.solve(group, depth + 1) && mayWin()) {
          best = { weight: bound(), states: group.map((cell) => states[cell]) };
        }
        this.undo(mark);
      }
      best?.states.forEach((state, k) => (states[group[k]] = state));
      if (best) trail.push(...group);
      return best !== undefined;
    });
  }
}

/**
 * Whether each cell is taken, and the index of the joint that is likeliest to blame if too few are, or -1.
 *
 * @param barred A cell that is never taken.
 * @param heavy A cell of more weight is expected to be taken.
 */
export function chooseCells(
  weights: readonly number[],
  joints: readonly Joint[],
  barred: number,
  heavy: number,
): { isTaken: boolean[]; obstacle: number } {
  const choice = new Choice(weights, joints, heavy);
  const isClosed = choice.set(barred, 0) && choice.solve([...weights.keys()], 0);
  return {
    isTaken: weights.map((_, cell) => isClosed && choice.states[cell] === 1),
    obstacle: joints.indexOf(choice.obstacle!),
  };
}
