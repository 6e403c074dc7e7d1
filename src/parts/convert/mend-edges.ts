// CAD files often hold edges that stray from their faces by more than a customer accepts, although the faces meet.
// Such an edge is drawn again along the line where they do, at the same parameters. The faces stay as they are.
import { approximateCurves, type Path } from '../../geometry/approximate.js';
import { curveAt, curveBreaks, curveRange } from '../../geometry/curve.js';
import { projectToSurface } from '../../geometry/project.js';
import type { Curve } from '../../geometry/shapes.js';
import { normalAt, surfaceAt } from '../../geometry/surface.js';
import { addScaled, distance, dot, subtract, type Vec3 } from '../../math/vec3.js';
import { edgeUses, type EdgeUse } from '../../topology/adjacency.js';
import type { Brep, Coedge } from '../../topology/brep.js';
import { uvAt } from '../../topology/face-region.js';
import { measureTolerances } from '../../topology/tolerances.js';

/** Edges are mended from this share of the allowed gap on, and to within this one. Lower shares make larger files. */
const [MENDED_FROM, MENDED_TO] = [0.5, 0.15];
/** Faces within about 4° of tangent do not say where their edge lies sideways. Less lets small gaps slide it far. */
const DAMPING = 3e-3;
const STEPS = 3;
/** An edge that would need more spans lies between faces that are themselves rough. */
const MAX_SPANS = 60;

/** The new curve and its two pcurves, or nothing if they are not clearly better. */
function mended(
  { edges, faces, vertices }: Brep,
  edge: number,
  uses: readonly EdgeUse[],
  gap: number,
): Curve[] | undefined {
  const { tolerance, start, end } = edges[edge];
  const curve = edges[edge].curve!;
  const surfaces = uses.map(({ face }) => faces[face].surface);
  const known = new Map<number, Vec3[]>();
  let apart = 0;
  const solve = (t: number): Vec3[] => {
    let { point } = curveAt(curve, t);
    let places = uses.map(({ coedge }) => uvAt(coedge.pcurve, t));
    for (let step = 0; ; step++) {
      const feet = surfaces.map((surface, side) => projectToSurface(surface, point, places[side]));
      places = feet.map(({ u, v }) => [u, v]);
      if (step === STEPS) {
        apart = Math.max(apart, feet[0].distance, feet[1].distance);
        return [point, ...feet.map(({ u, v }): Vec3 => [u, v, 0])];
      }
      const normals = surfaces.map((surface, side) => normalAt(surface, ...places[side]));
      const [p, q] = feet.map(({ at }, side) => dot(subtract(at.point, point), normals[side]));
      const [own, shared] = [1 + DAMPING, dot(normals[0], normals[1])];
      const determinant = own * own - shared * shared;
      point = addScaled(point, normals[0], (own * p - shared * q) / determinant);
      point = addScaled(point, normals[1], (own * q - shared * p) / determinant);
    }
  };
  const paths = [0, 1, 2].map(
    (index): Path =>
      (t) =>
        (known.get(t) ?? known.set(t, solve(t)).get(t)!)[index],
  );
  // Its neighbours end where they did, so it must too.
  const ends = curveRange(curve).map(paths[0]);
  const stays = [start, end].every(
    (vertex, k) => distance(ends[k], vertices[vertex].point) < Math.max(gap, tolerance) / 2,
  );
  if (!stays || !(apart < tolerance / 2)) return undefined;
  const errorAt = (found: Vec3, wanted: Vec3, _: number, index: number): number => {
    const [a, b] = [found, wanted].map((at) => (index ? surfaceAt(surfaces[index - 1], at[0], at[1]).point : at));
    return distance(a, b);
  };
  const fits = approximateCurves(paths, curveBreaks(curve), MENDED_TO * gap, {
    degree: 3,
    errorAt,
    maxSpans: MAX_SPANS,
  });
  const error = apart + fits[0].error + Math.max(fits[1].error, fits[2].error);
  return error < 0.8 * tolerance ? fits.map((fit) => fit.curve) : undefined;
}

/** The part with those edges drawn again that stray by a good share of `gap`. It is the same object if none do. */
export function mendEdges(part: Brep, gap: number): Brep {
  const pcurves = new Map<Coedge, Curve>();
  const edges = edgeUses(part).map((uses, index) => {
    const edge = part.edges[index];
    const strays =
      edge.curve && edge.tolerance > MENDED_FROM * gap && uses.length === 2 && uses[0].face !== uses[1].face;
    const curves = strays && mended(part, index, uses, gap);
    if (!curves) return edge;
    uses.forEach(({ coedge }, side) => pcurves.set(coedge, curves[1 + side]));
    return { ...edge, curve: curves[0] };
  });
  if (pcurves.size === 0) return part;
  const faces = part.faces.map((face) => ({
    ...face,
    loops: face.loops.map((loop) =>
      loop.map((coedge) => ({ ...coedge, pcurve: pcurves.get(coedge) ?? coedge.pcurve })),
    ),
  }));
  return measureTolerances({ ...part, edges, faces });
}
