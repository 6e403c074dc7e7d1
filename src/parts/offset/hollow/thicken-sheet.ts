// The solid between two offsets of a sheet of many faces. Ruled walls join their borders, edge by edge. Where a vertex
// of one border has opened into edges that the other lacks, each of those gets a triangle.
import type { Path } from '../../../geometry/approximate.js';
import type { Range } from '../../../geometry/shapes.js';
import { headOf, tailOf } from '../../../topology/adjacency.js';
import {
  turnedRound,
  type BrepDraft,
  type DraftCoedge,
  type DraftEdge,
  type DraftFace,
} from '../../../topology/build-brep.js';
import { lineFrom, pointAtShare } from '../local/curves.js';
import type { LocalOffset } from '../local/move-locally.js';
import { ruledBetween } from '../local/strips.js';

/**
 * The faces of `lower` come first, turned over, then those of `upper`, and then the walls.
 *
 * @param across How far the walls' surfaces run, from 0 on `lower` to 1 on `upper`.
 */
export function betweenSheets(lower: LocalOffset, upper: LocalOffset, precision: number, across?: Range): BrepDraft {
  const vertices = [...lower.draft.vertices, ...upper.draft.vertices];
  const [vertexShift, edgeShift] = [lower.draft.vertices.length, lower.draft.edges.length];
  const edges: DraftEdge[] = [
    ...lower.draft.edges,
    ...upper.draft.edges.map((edge) => ({ ...edge, start: edge.start + vertexShift, end: edge.end + vertexShift })),
  ];
  const raised = (coedges: readonly DraftCoedge[]): DraftCoedge[] =>
    coedges.map((coedge) => ({ ...coedge, edge: coedge.edge + edgeShift }));

  const rulings = new Map<string, number>();
  const ruling = (start: number, end: number, reversed: boolean): DraftCoedge => {
    const key = `${start} ${end}`;
    if (!rulings.has(key))
      rulings.set(key, edges.push({ curve: lineFrom([vertices[start], vertices[end]]), start, end }) - 1);
    return { edge: rulings.get(key)!, reversed };
  };
  /** A stretch of a border: an edge, or else a vertex. */
  const stretchOf = (at: DraftCoedge | number): { path: Path; tail: number; head: number; coedges: DraftCoedge[] } =>
    typeof at === 'number'
      ? { path: () => vertices[at], tail: at, head: at, coedges: [] }
      : {
          path: (share) => pointAtShare(edges[at.edge].curve!, at.reversed ? 1 - share : share),
          tail: tailOf(edges, at),
          head: headOf(edges, at),
          coedges: [{ edge: at.edge, reversed: at.reversed }],
        };

  const walls = lower.border.flatMap((low, index) => {
    const [high, ...above] = raised([upper.border[index].coedge, ...upper.border[index].before]);
    const { source, color } = lower.draft.faces[low.face];
    const pairs: (DraftCoedge | number)[][] =
      low.before.length === above.length
        ? above.map((coedge, k) => [low.before[k], coedge])
        : [
            ...low.before.map((coedge) => [coedge, tailOf(edges, above[0] ?? high)]),
            ...above.map((coedge) => [tailOf(edges, low.coedge), coedge]),
          ];
    return [...pairs, [low.coedge, high]].map((pair): DraftFace => {
      const [a, b] = pair.map(stretchOf);
      const loop = [
        ...a.coedges,
        ruling(a.head, b.head, false),
        ...turnedRound(b.coedges),
        ruling(a.tail, b.tail, true),
      ];
      const isQuad = a.coedges.length === b.coedges.length;
      return {
        ...ruledBetween(a.path, b.path, precision, isQuad ? across : undefined),
        loops: [loop],
        source,
        ...(color && { color }),
      };
    });
  });
  const faces = [
    ...lower.draft.faces.map((face) => ({ ...face, reversed: !face.reversed, loops: face.loops.map(turnedRound) })),
    ...upper.draft.faces.map((face) => ({ ...face, loops: face.loops.map(raised) })),
    ...walls,
  ];
  return { vertices, edges, faces };
}
