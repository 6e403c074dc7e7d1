// What the passes leave, measured at samples of the surface against the moves themselves, and why it stays.
import { formatBound } from '../../base/format.js';
import { addScaled, cross, distance, normalize, reject, type Vec3 } from '../../math/vec3.js';
import { Ball } from './model/ball.js';
import type { Sample } from './model/sites.js';
import { VERTICAL, type Site } from './model/surface.js';
import { MoveTree } from './passes/cover.js';
import type { Work } from './passes/work.js';

/** The material above the scallop that stays on one face, where it can be seen from above. Its figures are sampled. */
export interface Rest {
  /** The face's number, from 1. */
  readonly face: number;
  readonly area: number;
  /** The greatest distance from the face to what was cut. */
  readonly depth: number;
  /** Where that is. */
  readonly position: Vec3;
  /** The diameter of the largest ball that would clear it, rounded down. `null` if none does, as in a sharp inner edge. */
  readonly ball: number | null;
}

interface Leftovers {
  readonly rest: Rest[];
  readonly spots: { sample: Sample; depth: number }[];
  readonly hidden: { face: number; area: number }[];
  readonly belowFloor: number;
  /** The most that stays on any sample that the ball can reach. */
  readonly scallop: number;
}

/** A ball under this many times what it may leave would only seem to fit a sharp edge. */
const SMALLEST_RADIUS = 12;
/** A search for the worst spot near a sample takes this many steps, halving their length when none is better. */
const CLIMB_STEPS = 14;

/** Walks over a face from a site to where `height` is greatest nearby. */
function climb(work: Work, site: Site, stride: number, height: (site: Site) => number): [Site, number] {
  let best = height(site);
  for (let step = 0; step < CLIMB_STEPS; step++) {
    const from = site;
    const first = normalize(reject([0.8, 0.36, 0.48], from.normal));
    for (const way of [first, cross(from.normal, first)]) {
      for (const by of [stride, -stride]) {
        const next = work.surface.nearest(addScaled(from.point, way, by), from.normal, 2 * stride, from.face);
        const value = next ? height(next) : -Infinity;
        if (value > best) [site, best] = [next!, value];
      }
    }
    if (site === from) stride /= 2;
  }
  return [site, best];
}

/** The diameter of the largest ball that reaches all the sites, which lie on one face. */
function clearingBall(
  work: Work,
  sites: readonly Site[],
  spacing: number,
  isSeen: (site: Site) => boolean,
): number | null {
  const { mesh } = work.surface;
  // On exact faces the ball is to fit. Facets are hollow at each of their edges, so there it need only meet the scallop.
  const within = mesh.normals ? 2 * mesh.error : work.settings.scallop;
  const smallest = Math.max(SMALLEST_RADIUS * within, -2 * work.surface.allowance);
  const fits = (site: Site, radius: number): boolean =>
    new Ball(work.surface, radius, -Infinity, within / 16).reaches(site, within);
  const largestAt = (site: Site, radius: number): number => {
    if (fits(site, radius)) return radius;
    let good = smallest;
    if (!fits(site, good)) return 0;
    while (radius > 1.004 * good) {
      const middle = Math.sqrt(good * radius);
      if (fits(site, middle)) good = middle;
      else radius = middle;
    }
    return good;
  };
  let [radius, tightest] = [work.ball.radius, sites[0]];
  for (const site of sites) {
    const largest = largestAt(site, radius);
    if (largest === 0) return null;
    if (largest < radius) [radius, tightest] = [largest, site];
  }
  const found = radius;
  const tightness = (site: Site): number => (radius > 0 && isSeen(site) ? -(radius = largestAt(site, radius)) : -found);
  climb(work, tightest, spacing, tightness);
  if (radius === 0) return null;
  // On a short arc, a ball somewhat too large also comes within the mesh's error.
  const exact = (mesh.radii?.get(tightest.face) ?? Infinity) - work.surface.allowance;
  return Number(exact <= 1.004 * radius ? (2 * exact).toPrecision(4) : formatBound(2 * radius * 1.004, 2, Math.floor));
}

/** @param reached The samples that the ball can touch. */
export function leftovers(
  work: Work,
  samples: readonly Sample[],
  reached: ReadonlySet<Site>,
  spacing: number,
): Leftovers {
  const { surface, ball, settings } = work;
  const moves = new MoveTree(work.tracks);
  const depthAt = ({ point }: Site): number => moves.nearest(point)!.distance - ball.radius;
  const floorless = new Ball(surface, ball.radius, -Infinity, work.lift / 4);
  const sight = work.dip + surface.mesh.error;
  const needle = new Ball(surface, sight - surface.allowance, -Infinity, 0);
  const isSeen = ({ point, normal, triangle }: Site): boolean =>
    normal[2] >= -VERTICAL &&
    needle.deepest(addScaled(point, normal, 2 * sight - surface.allowance), triangle, 0.999 * sight).depth <
      0.999 * sight;

  const left = new Map<number, { sample: Sample; depth: number }[]>();
  const hidden = new Map<number, number>();
  let [belowFloor, scallop] = [0, 0];
  for (const sample of samples) {
    const { point, normal, face, area } = sample;
    const centre = addScaled(point, normal, ball.radius);
    const nearest = work.cover.nearest(point, centre);
    let depth = nearest ? distance(nearest, point) - ball.radius : Infinity;
    if (depth > settings.scallop) {
      if (!isSeen(sample)) {
        hidden.set(face, (hidden.get(face) ?? 0) + area);
        continue;
      }
      if (centre[2] - ball.radius < ball.floor && floorless.reaches(sample, work.within)) {
        belowFloor += area;
        continue;
      }
      depth = depthAt(sample);
    }
    if (reached.has(sample)) scallop = Math.max(scallop, depth);
    if (depth <= settings.scallop) continue;
    if (!left.has(face)) left.set(face, []);
    left.get(face)!.push({ sample, depth });
  }

  const rest = [...left].map(([face, all]): Rest => {
    all.sort((a, b) => b.depth - a.depth);
    const [deepest, depth] = climb(work, all[0].sample, spacing, (site) => (isSeen(site) ? depthAt(site) : -Infinity));
    const area = all.reduce((sum, { sample }) => sum + sample.area, 0);
    const sites = [deepest, ...all.map(({ sample }) => sample)];
    return { face, area, depth, position: deepest.point, ball: clearingBall(work, sites, spacing, isSeen) };
  });
  return {
    rest: rest.sort((a, b) => a.face - b.face),
    spots: [...left.values()].flat(),
    hidden: [...hidden].map(([face, area]) => ({ face, area })).sort((a, b) => a.face - b.face),
    belowFloor,
    scallop,
  };
}
