// Makes a Brep from what converting, offsetting and recognising a mesh all arrive at: surfaces, and edges in space.
// It adds what depends on the surfaces' parameters (pcurves, seams, collapsed edges), and finds shells and solids.
import { curveAt, curveRange } from '../geometry/curve.js';
import { enclosingBall } from '../geometry/extent.js';
import { connectedFaces, edgeUses, headOf, tailOf } from './adjacency.js';
import type { Brep, BrepFace, Coedge } from './brep.js';
import { Chart } from './build/chart.js';
import { cutOpen } from './build/cut-open.js';
import { layOut, nest, stepOf, type LaidLoop, type Step } from './build/lay-out.js';
import { withoutUnused } from './build/pick-faces.js';
import { planSeams, splitAtApexes, type Cut } from './build/plan-seams.js';
import { unbuildable, Workspace, type BrepDraft, type DraftCoedge, type DraftFace } from './build/workspace.js';
import { brepBox } from './extent.js';
import { shellVolume, SIGN_ONLY } from './face-integral.js';
import { lineOnPlane } from './polygons.js';
import { measureTolerances } from './tolerances.js';

export type { BrepDraft, DraftCoedge, DraftEdge, DraftFace } from './build/workspace.js';

interface BuildBrepOptions {
  /** How near pcurves follow their edges, and vertices snap to seams and apexes. By default 1e-6 of the size. */
  readonly tolerance?: number;
  /** Whether closed shells become solids and voids. True by default. */
  readonly solid?: boolean;
}

/** A tenth of it gives pcurves half as many poles again. */
const DEFAULT_TOLERANCE_SHARE = 1e-6;

type Geometry = Pick<Brep, 'kind' | 'vertices' | 'edges' | 'faces'>;

/** The loop run the other way. */
export const turnedRound = <Use extends DraftCoedge>(loop: readonly Use[]): Use[] =>
  loop.map((coedge) => ({ ...coedge, reversed: !coedge.reversed })).reverse();

/** The draft of a Brep, with its indices. Its loops have no pcurves and no collapsed edges, so surfaces may be swapped. */
export const draftOf = ({ vertices, edges, faces, name, color }: Brep): BrepDraft => ({
  name,
  color,
  vertices: vertices.map(({ point }) => point),
  edges,
  faces: faces.map((face) => ({
    ...face,
    loops: face.loops
      .map((loop) => loop.filter(({ edge }) => edges[edge].curve).map(({ edge, reversed }) => ({ edge, reversed })))
      .map((loop) => (face.reversed ? turnedRound(loop) : loop)),
  })),
});

function sizeOf({ edges }: BrepDraft): number {
  const points = edges.flatMap(({ curve }) => {
    if (!curve) return [];
    const [from, to] = curveRange(curve);
    return [from, (from + to) / 2].flatMap((t) => curveAt(curve, t).point);
  });
  return points.length > 0 ? enclosingBall(points).size : 1;
}

/** A plane within one loop of lines needs no layout. */
function polygonOf(space: Workspace, { loops, ...face }: DraftFace): BrepFace | undefined {
  const { surface } = face;
  if (surface.kind !== 'plane' || loops.length !== 1 || loops[0].length === 0) return undefined;
  const loop: Coedge[] = [];
  for (const { edge, reversed, pcurve: given } of space.current(face.reversed ? turnedRound(loops[0]) : loops[0])) {
    const { curve } = space.edges[edge];
    const pcurve = curve?.kind === 'line' && !given && lineOnPlane(surface, curve);
    if (!pcurve) return undefined;
    loop.push({ edge, reversed, pcurve });
  }
  const isClosed = loop.every((coedge, k) => tailOf(space.edges, coedge) === headOf(space.edges, loop.at(k - 1)!));
  return isClosed ? { ...face, loops: [loop] } : undefined;
}

/** Splits the edges that a face needs split, and gives what builds it once every face has done so. */
function planFace(space: Workspace, { loops: given, ...face }: DraftFace, number: number): () => BrepFace[] {
  const chart = new Chart(face.surface);
  const loops = given
    .map((loop) => (face.reversed ? turnedRound(loop) : loop).filter(({ edge }) => space.edges[edge].curve))
    .filter((loop) => loop.length > 0);
  for (const loop of loops) {
    const open = loop.find(
      (coedge, k) => headOf(space.edges, coedge) !== tailOf(space.edges, loop[(k + 1) % loop.length]),
    );
    if (open) throw unbuildable(number, 'has a loop that is open', space.vertices[headOf(space.edges, open)]);
  }
  const traced = new Map<DraftCoedge, Step>();
  const stepsOf = (loop: readonly DraftCoedge[]): Step[] =>
    space
      .current(loop)
      .map((coedge) => traced.get(coedge) ?? traced.set(coedge, stepOf(space, chart, coedge)).get(coedge)!);
  const all = loops.flat();
  const backwards = new Set(all.filter(({ reversed }) => reversed).map(({ edge }) => edge));
  const seams = new Set(all.filter(({ edge, reversed }) => !reversed && backwards.has(edge)).map(({ edge }) => edge));
  const seamless = all.filter(({ edge }) => !seams.has(edge));

  splitAtApexes(space, chart, all);
  let cut: Cut | undefined;
  if (all.length === 0 || (chart.periods.some(Boolean) && !layOut(space, chart, loops.map(stepsOf))?.fits)) {
    cut = planSeams(space, chart, () => stepsOf(seamless));
  }
  const layFaces = (): LaidLoop[][] => {
    if (cut) return nest(chart, cutOpen(space, chart, cut, stepsOf(seamless), number), false).faces;
    const laid = layOut(space, chart, loops.map(stepsOf));
    if (laid) return laid.faces;
    throw unbuildable(
      number,
      'has a loop that does not close on its surface',
      space.vertices[tailOf(space.edges, all[0])],
    );
  };
  return () =>
    layFaces().map((own) => ({
      ...face,
      loops: own.map(({ pieces, shift }) => pieces.map((piece) => piece.finish(shift))),
    }));
}

/** A closed shell that points inwards is a void of the smallest solid whose box holds it, or else a solid inside out. */
function findSolids(part: Geometry, shells: readonly number[][]): number[][] {
  const rim = new Set(
    edgeUses(part).flatMap((uses, edge) => (uses.length === 1 && part.edges[edge].curve ? [uses[0].face] : [])),
  );
  const closed = [...shells.keys()].filter((shell) => !shells[shell].some((face) => rim.has(face)));
  if (closed.length <= 1) return closed.map((shell) => [shell]);
  const measured = closed.map((shell) => {
    const faces = shells[shell].map((face) => part.faces[face]);
    const edges = faces.flatMap(({ loops }) => loops.flat().map(({ edge }) => part.edges[edge]));
    const vertices = edges.flatMap(({ start, end }) => [part.vertices[start], part.vertices[end]]);
    const box = brepBox({ kind: 'brep', vertices, edges, faces, shells: [], solids: [] });
    return { shells: [shell], box, point: vertices[0].point, volume: shellVolume(part, shells[shell], SIGN_ONLY) };
  });
  const outers = measured.filter(({ volume }) => volume > 0).sort((a, b) => a.volume - b.volume);
  return measured
    .filter(({ shells: [shell], point, volume }) => {
      if (volume > 0) return true;
      const holder =
        outers.length === 1
          ? outers[0]
          : outers.find(
              ({ box, volume: own }) => own > -volume / 2 && point.every((x, c) => x >= box[c] && x <= box[3 + c]),
            );
      return !holder?.shells.push(shell);
    })
    .map((solid) => solid.shells);
}

/**
 * The Brep of a draft, with measured tolerances. Faces keep their order, but a seam may cut one in two, and may split
 * edges. It throws `invalid-brep` for loops that bound nothing; for all else, give the result to `requireValid`.
 */
export function buildBrep(
  draft: BrepDraft,
  { tolerance = DEFAULT_TOLERANCE_SHARE * sizeOf(draft), solid = true }: BuildBrepOptions = {},
): Brep {
  const space = new Workspace(draft, tolerance);
  const plans = draft.faces.map(
    (face, k) => face.surface.kind !== 'plane' && planFace(space, face, face.source ?? k + 1),
  );
  // A plane splits no edge, so it can wait for the others.
  const faces = draft.faces.flatMap(
    (face, k) => polygonOf(space, face) ?? (plans[k] || planFace(space, face, face.source ?? k + 1))(),
  );
  const vertices = space.vertices.map((point) => ({ point, tolerance: 0 }));
  const edges = space.edges.map(({ curve, start, end }) => ({ ...(curve && { curve }), start, end, tolerance: 0 }));
  const part: Geometry = { kind: 'brep', ...measureTolerances(withoutUnused({ vertices, edges, faces })) };
  const shells = connectedFaces(edgeUses(part), part.faces.length);
  const { name, color } = draft;
  return {
    ...part,
    shells,
    solids: solid ? findSolids(part, shells) : [],
    ...(name !== undefined && { name }),
    ...(color && { color }),
  };
}
