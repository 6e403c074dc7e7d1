// Lowers the paper's ridge energy in rounds. Each round is kept only if its result is proved regular and keeps its safe
// range.
import type { Region } from '../../pn/model/region.js';
import { clamp } from '../../geometry/parameters.js';
import { isRegular } from '../../pn/proof/proof.js';
import { proveRegions } from '../../pn/proof/prove-regions.js';
import { areaElements, type AreaElements } from './area-elements.js';
import { areaShare, cornerArea, foldPenalty } from './area-share.js';
import { integrate, shapeProblem, type CellTerm, type Density } from './cell-integral.js';
import { lengthFreedoms, type Index, type Net } from './freedom.js';
import { descend, type Objective } from '../../math/lbfgs.js';

/** Steps in one round: as many as take about this many samples, within bounds. Each round ends with a proof. */
const ROUND_SAMPLES = 200_000;
const LEAST_STEPS = 8;
const MOST_STEPS = 30;
const MOST_ROUNDS = 5;
/** A round must lower the energy by this share. Less is not worth moving the surface for. */
const LEAST_GAIN = 0.01;
/** Only a round that gains this share is followed by another. */
const LARGE_GAIN = 0.1;
/** The energy times the squared area has no unit. Below this the sheet is developable, and its energy is error. */
const NEGLIGIBLE_ENERGY = 1e-9;
/** What doubling every tangent adds to the energy's logarithm. Lengths that hardly matter would drift without it. */
const TETHER = 0.5;
/**
 * The energy is blind to a sharp bend whose other curvature is small. So a curvature above the largest that the region
 * had is penalised, and a round must keep this share of each side of the safe range.
 */
const KEPT_RANGE = 0.95;
const BEND_PENALTY = 3000;

/** K² times the area element of the Gauss image. */
const ridgeDensity = ({ surface, gauss }: AreaElements): number =>
  Math.abs(gauss * gauss * gauss) / (surface * surface);

/** A region that is proved regular. Lengths are in the frame's unit. */
interface Candidate {
  readonly region: Region;
  readonly energy: number;
  /** The safe range below and above 0, but no more than the region's width. */
  readonly reach: readonly number[];
}

/** What all rounds share. */
interface Task {
  readonly net: Net;
  readonly cells: readonly Index[];
  readonly orientation: number;
  readonly intervals: number;
  readonly width: number;
}

/** Measures on finer samples than the search sees. Returns nothing unless the region is regular and below `ceiling`. */
function assess(region: Region, task: Task, ceiling: number): Candidate | undefined {
  const { cells, orientation, intervals, width } = task;
  const { spline, model, frame } = region;
  const density: Density = (jet) => ridgeDensity(areaElements(model.name, jet));
  const energy = cells.reduce((sum, cell) => sum + integrate(spline, { cell, density }, 2 * intervals), 0);
  if (!(energy < ceiling)) return undefined;
  const proof = proveRegions([region], orientation, width * frame.scale);
  if (!isRegular(proof)) return undefined;
  const { min, max } = proof.safeOffset;
  return { region, energy, reach: [min, max].map((d) => Math.min(width, Math.abs(d ?? Infinity) / frame.scale)) };
}

/** A cell's share of the energy, with the penalty on sharper bends. */
function termOf({ region, energy, reach: [below, above] }: Candidate, task: Task, cell: Index): CellTerm {
  const shareAt = areaShare(region, cell, task.orientation);
  const model = region.model.name;
  const stiffness = BEND_PENALTY / task.cells.length;
  return {
    cell,
    density(jet, taper) {
      const areas = areaElements(model, jet);
      if (!(shareAt(areas, taper) > 0)) return Infinity;
      const mean = areas.growth / (2 * areas.surface);
      const spread = Math.sqrt(Math.max(0, mean * mean - areas.gauss / areas.surface));
      const excess = Math.max((spread + mean) * below, (spread - mean) * above) - 1;
      return ridgeDensity(areas) / energy + stiffness * foldPenalty(1 - excess, 1);
    },
  };
}

const tetheredLogarithm =
  (objective: Objective): Objective =>
  (x, gradient) => {
    const value = objective(x, gradient);
    const stiffness = TETHER / x.length;
    gradient?.forEach((slope, k) => (gradient[k] = slope / value + 2 * stiffness * x[k]));
    return x.reduce((sum, part) => sum + stiffness * part * part, Math.log(value));
  };

function improve(start: Candidate, task: Task): Candidate | undefined {
  const { net, cells, intervals } = task;
  const free = lengthFreedoms(start.region, net.freeNodes(cells));
  const terms = cells.map((cell) => termOf(start, task, cell));
  const { objective, regionAt } = shapeProblem(start.region, free, terms, intervals);
  const steps = clamp(ROUND_SAMPLES / (cells.length * (intervals + 1) ** 2), LEAST_STEPS, MOST_STEPS);
  const path: Float64Array[] = [];
  for (const { x } of descend(tetheredLogarithm(objective), new Float64Array(free.length))) {
    if (path.push(x) >= steps) break;
  }
  // The samples can miss what the proof finds. Then an earlier step may serve.
  for (let count = path.length; count > 0; count >>= 1) {
    const next = assess(regionAt(path[count - 1]), task, (1 - LEAST_GAIN) * start.energy);
    if (next?.reach.every((reach, side) => reach >= KEPT_RANGE * start.reach[side])) return next;
  }
  return undefined;
}

/** Lowers the ridge energy of a regular region over its tangent lengths. What it returns is proved regular too. */
export function smoothRidges(region: Region, net: Net, orientation: number, intervals: number): Region {
  const cells = net.allCells();
  const area = cells.reduce((sum, cell) => sum + cornerArea(region, cell), 0);
  const task = { net, cells, orientation, intervals, width: Math.sqrt(area) };
  let best = assess(region, task, Infinity);
  if (!best || best.energy * area * area < NEGLIGIBLE_ENERGY) return region;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const before: Candidate = best;
    best = improve(before, task) ?? before;
    if (best.energy > (1 - LARGE_GAIN) * before.energy) break;
  }
  return best.region;
}
