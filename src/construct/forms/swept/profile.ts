// What extruded and revolved faces share: samples that fall on one curve in the plane, with the normal on its left.
import { addScaled, distance, dot, normalize, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { spreadOf } from '../axes.js';
import { allowedAngle, sampleCount, type FormOptions, type Samples } from '../samples.js';
import type { Pin } from './curve-step.js';
import { chainOf, guideAlong, headingAt, type Chain, type Guide } from './guide.js';

/** The length that a unit of normal counts as, in spreads. More keeps thin walls apart; less bears rougher normals. */
const LEVER = 0.3;

const leverOf = (flat: Samples, { angle }: FormOptions): number =>
  spreadOf(flat.points) * Math.min(LEVER, 0.01 / angle);

/** The samples in order, or nothing if a normal leaves the plane by more than it may. */
export function profileChain(flat: Samples, options: FormOptions): Chain | undefined {
  for (let k = 0; k < sampleCount(flat); k++) {
    if (!(Math.abs(flat.normals[3 * k + 2]) <= allowedAngle(flat, k, options))) return undefined;
  }
  const blur = Math.max(3 * options.tolerance, spreadOf(flat.points) / 100);
  const chain = chainOf(flat, leverOf(flat, options), blur);
  if (!chain) return undefined;
  const sense = chain.nodes.reduce(
    (sum, { normal }, k) => sum + dot(headingAt(chain, k), [normal[1], -normal[0], 0]),
    0,
  );
  // On one curve nearly every step is at right angles to its normal.
  if (!(Math.abs(sense) > 0.8 * chain.nodes.length)) return undefined;
  return sense > 0 ? chain : { ...chain, nodes: [...chain.nodes].reverse() };
}

/** A closed chain that starts at the seam, and the pin that holds the curve's start there. */
export function startAt(chain: Chain, seam: Vec3 | undefined): [Chain, Pin[]] {
  if (!chain.closed || !seam) return [chain, []];
  const gaps = chain.nodes.map(({ point }) => distance(point, seam));
  const first = gaps.indexOf(Math.min(...gaps));
  const direction = headingAt(chain, first);
  const { point, normal } = chain.nodes[first];
  const start = { point: addScaled(point, direction, dot(subtract(seam, point), direction)), normal };
  const nodes = [start, ...chain.nodes.slice(first + 1), ...chain.nodes.slice(0, first)];
  return [{ nodes, closed: true }, [{ t: 0, direction: normalize(direction), point: seam }]];
}

export const profileGuide = (chain: Chain, flat: Samples, options: FormOptions): Guide =>
  guideAlong(chain, true, leverOf(flat, options));

/** The seam of the options in a profile's coordinates. */
export const seamIn = (reduce: (samples: Samples) => Samples, { seam }: FormOptions): Vec3 | undefined =>
  seam && vectorAt(reduce({ points: Float64Array.from(seam), normals: new Float64Array(3) }).points, 0);

/** The first thing that `attempt` gives. */
export function firstOf<From, To>(
  candidates: readonly From[],
  attempt: (candidate: From) => To | undefined,
): To | undefined {
  for (const candidate of candidates) {
    const result = attempt(candidate);
    if (result) return result;
  }
  return undefined;
}
