// Where to put a scan's mirror plane. A height form is regular where 1 - f·κ is positive for both curvatures, and among
// the planes that keep it so, some need far fewer spans than others.
import { jetAt } from '../../construct/forms/height/height-field.js';
import { principalCurvatures, contactOf } from '../../pn/contact.js';
import { evenChoice, pick, sampledQuantile } from './cloud.js';
import { coarseError, type FieldFit } from './field-fit.js';
import { firstPose } from './pose.js';

/** The curvature is sampled at so many points. */
const PROBES = 2000;
/** The planes that are tried, as shares of the size above and below the middle of the cloud. */
const LADDER = [0, 0.02, 0.04, 0.07, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1, 1.5].flatMap((share) =>
  share ? [share, -share] : [0],
);
/** The fit of a steep or noisy rim has false bends, so a second choice ignores this share of the points. */
const IGNORED = 0.03;
/** A plane is tried if its least factor is above this, and at least this share of the best plane's, or of 1. */
const [LEAST_FACTOR, FACTOR_KEPT] = [0.05, 0.6];
/** A plane that is further out must lower the error to this share, since its long lever makes the feet less sure. */
const CLEARLY_BETTER = 0.8;

/** The heights of the planes that are worth a fit, the most promising first. There is none for fine detail on a deep shape. */
export function mirrorLevels(graph: FieldFit, points: Float64Array, size: number): number[] {
  const probes = pick(points, evenChoice(points, PROBES));
  const shapes = Array.from({ length: probes.length / 3 }, (_, k) => {
    const [z, zx, zy, zxx, zxy, zyy] = jetAt(graph.field, probes[3 * k], probes[3 * k + 1]);
    const contact = contactOf(
      { point: [0, 0, z], du: [1, 0, zx], dv: [0, 1, zy], duu: [0, 0, zxx], duv: [0, 0, zxy], dvv: [0, 0, zyy] },
      1,
    );
    return { z, lift: 1 + contact.normal[2], bends: principalCurvatures(contact) };
  });
  const planes = LADDER.map((share) => {
    const level = share * size;
    const factors = Float64Array.from(shapes, ({ z, lift, bends }) =>
      Math.min(...bends.map((bend) => 1 - (bend * (z - level)) / lift)),
    );
    return { level, factors };
  });
  const choices = [0, IGNORED].flatMap((ignored) => {
    const least = planes.map(({ factors }) => sampledQuantile(factors, ignored));
    const bar = Math.max(LEAST_FACTOR, FACTOR_KEPT * Math.min(1, Math.max(...least)));
    let best: { level: number; error: number } | undefined;
    for (const { level } of planes.filter((_, k) => least[k] > bar)) {
      const error = coarseError(firstPose(probes, { graph: graph.field, level }), graph.rms + 1e-9 * size);
      if (!best || error < CLEARLY_BETTER * best.error) best = { level, error };
    }
    return best?.level ?? [];
  });
  return [...new Set(choices)];
}
