// How well the converted faces meet: points of each edge are projected onto both of its faces.
import { curveAt, curveRange } from '../../geometry/curve.js';
import { subdivide } from '../../geometry/parameters.js';
import { projectToSurface } from '../../geometry/project.js';
import { angleBetween, distance, scale, type Vec3 } from '../../math/vec3.js';
import type { DraftCoedge, DraftFace } from '../../topology/build-brep.js';
import { uvAt } from '../../topology/face-region.js';
import { contactOn } from './border-targets.js';
import type { JoinedDraft } from './join-pieces.js';

/** Places along each edge. */
const SAMPLES = 23;

/** The largest value of a measure, with its place. */
export interface Worst {
  readonly value: number;
  readonly faces?: readonly number[];
  readonly position?: Vec3;
}

export const worseOf = (a: Worst, b: Worst): Worst => (b.value > a.value ? b : a);

/** The widest gap at an edge of a converted face, and the largest angle in radians at one that was tangent. */
export function measureJoints({ edges, faces, tangent }: JoinedDraft): { gap: Worst; kink: Worst } {
  const uses = edges.map((): { face: DraftFace; coedge: DraftCoedge }[] => []);
  for (const face of faces) for (const coedge of face.loops.flat()) uses[coedge.edge].push({ face, coedge });
  let [gap, kink]: Worst[] = [{ value: 0 }, { value: 0 }];
  edges.forEach(({ curve }, edge) => {
    if (!curve || uses[edge].length !== 2 || uses[edge].every(({ coedge }) => coedge.pcurve)) return;
    const numbers = uses[edge].map(({ face }) => face.source!);
    for (const t of subdivide(curveRange(curve), 2 * SAMPLES).filter((_, k) => k % 2)) {
      const position = curveAt(curve, t).point;
      const [a, b] = uses[edge].map(({ face: { surface, reversed }, coedge: { pcurve, near } }) => {
        const { u, v, at } = projectToSurface(surface, position, pcurve ? uvAt(pcurve, t) : near?.(t));
        return { point: at.point, normal: scale(contactOn(surface, u, v, at).normal, reversed ? -1 : 1) };
      });
      gap = worseOf(gap, { value: distance(a.point, b.point), faces: numbers, position });
      const value = angleBetween(a.normal, b.normal);
      if (value > kink.value && tangent[edge]) kink = { value, faces: numbers, position };
    }
  });
  return { gap, kink };
}
