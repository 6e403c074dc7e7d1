// What the tries at one offset have cost, and what more they may. It is counted, not timed, so that a part has the same
// outcome on every machine. The unit is a station of a draft, of which some 2,500 take a second.

/**
 * Past the first bound only the first try is still mended, and that once. Past the second no further try starts. More
 * saves a few hard parts, and delays refusals.
 */
const [TO_MEND, TO_TRY] = [80_000, 200_000];
/** Both bounds in a hurry. It is below them, so that what works in a hurry works without it too. */
const IN_A_HURRY = 50_000;

/** The shares of a refused distance that are tried in search of one to suggest. Each costs a whole offset. */
const SMALLER_SHARES = [0.5, 0.25, 0.2, 0.1, 0.04, 0.02, 0.005, 0.001];
/** After a share that failed at great effort, the next is at most the first of these times it; else the second. */
const [LONG_STRIDE, SHORT_STRIDE] = [0.2, 0.5];
/** The search ends at this many shares that failed at great effort. */
const MOST_GREAT_FAILURES = 3;

export class Effort {
  spent = 0;

  /** @param isHurried Gives up early, as befits the search for a distance to suggest. */
  constructor(readonly isHurried = false) {}

  /** Whether it has cost more than a hurry allows. */
  get isGreat(): boolean {
    return this.spent > IN_A_HURRY;
  }

  get mayMend(): boolean {
    return this.spent <= (this.isHurried ? IN_A_HURRY : TO_MEND);
  }

  get mayTry(): boolean {
    return this.spent <= (this.isHurried ? IN_A_HURRY : TO_TRY);
  }
}

/**
 * The first of ever smaller shares that works. One that was hard to refuse is seldom mended by halving it.
 *
 * @param effortToFail Tries a share. Nothing if it works.
 */
export function workingShare(first: Effort, effortToFail: (share: number) => Effort | undefined): number | undefined {
  let [last, effort, great] = [1, first, 0];
  for (const share of SMALLER_SHARES) {
    if (share > last * (effort.isGreat ? LONG_STRIDE : SHORT_STRIDE)) continue;
    const spent = effortToFail(share);
    if (!spent) return share;
    [last, effort] = [share, spent];
    if (effort.isGreat && ++great === MOST_GREAT_FAILURES) break;
  }
  return undefined;
}
