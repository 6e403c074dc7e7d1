// Finds where a face doubles back on itself, as sloppy patches do near a collapsed corner. Its normal flips there.
import { evenly } from '../../geometry/parameters.js';
import { uvBetween, type UV } from '../../geometry/trim/pcurve.js';
import { insideTrim } from '../../geometry/trim/trim.js';
import { dot, type Vec3 } from '../../math/vec3.js';
import type { Source } from '../source/source.js';

/** Clear of the sides, on which a normal may be rounding. A fold between two neighbours is missed, and left to the fit. */
const PROBES = evenly(0.01, 0.99, 16);
/** Halvings between two probes. A bend that is merely tight has been resolved by then. */
const HALVINGS = 12;

interface Probe {
  readonly uv: UV;
  readonly normal: Vec3;
}

export function findDoublingBack(source: Source): Vec3 | undefined {
  const probe = (uv: UV): Probe => ({ uv, normal: source.contact(...uv).normal });
  const flipBetween = (from: Probe, to: Probe): UV | undefined => {
    for (let halvings = 0; dot(from.normal, to.normal) < 0; halvings++) {
      if (halvings === HALVINGS) return from.uv;
      const middle = probe(uvBetween(from.uv, to.uv, 0.5));
      if (dot(from.normal, middle.normal) < dot(middle.normal, to.normal)) to = middle;
      else from = middle;
    }
    return undefined;
  };
  const grid = PROBES.map((u) => PROBES.map((v) => probe([u, v])));
  const flip = grid
    .flatMap((row, i) => row.flatMap((at, j) => [row[j + 1], grid[i + 1]?.[j]].map((to) => to && flipBetween(at, to))))
    .find((uv) => uv && insideTrim(source.layout.trim, ...uv));
  return flip && source.contact(...flip).point;
}
