// The solid between two offsets of a sheet of many faces. Ruled walls join their borders, edge by edge. Where a vertex
// of one border has opened into edges that the other lacks, each of those gets a triangle.
import type { Path } from '../../../geometry/approximate.js';
import { pointToLocal } from '../../../geometry/placement.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { dot } from '../../../math/vec3.js';
import { headOf, tailOf } from '../../../topology/adjacency.js';
import {
  turnedRound,
  type BrepDraft,
  type DraftCoedge,
  type DraftEdge,
  type DraftFace,
} from '../../../topology/build-brep.js';
import { lineFrom } from '../local/curves.js';
import type { LocalOffset } from '../local/move-locally.js';
import { ruledBetween } from '../local/strips.js';
import { pointAlong, unopposed, withOutline } from './outline.js';

/** Makes one face of neighbouring walls that lie in one plane, as all do where a sheet was cut straight across. */
function withFlatsJoined(
  wires: Pick<BrepDraft, 'vertices' | 'edges'>,
  walls: readonly DraftFace[],
  precision: number,
): DraftFace[] {
  const liesIn = ({ surface: plane }: DraftFace, { surface, loops }: DraftFace): boolean =>
    plane.kind === 'plane' &&
    surface.kind === 'plane' &&
    dot(plane.placement.axis, surface.placement.axis) > 0 &&
    loops[0].every((coedge) =>
      [0, 0.5].every(
        (share) => Math.abs(pointToLocal(plane.placement, pointAlong(wires, coedge, share))[2]) < precision,
      ),
    );
  const [flats, owners] = [new DisjointSets(walls.length), new Map<number, number>()];
  walls.forEach(({ loops: [loop] }, wall) => {
    for (const { edge } of loop) {
      const other = owners.get(edge) ?? owners.set(edge, wall).get(edge)!;
      const [own, theirs] = [flats.find(wall), flats.find(other)];
      if (own !== theirs && liesIn(walls[theirs], walls[own])) flats.join(own, theirs);
    }
  });
  return flats.groups().map((group) => {
    const wall = walls[flats.find(group[0])];
    return group.length > 1 ? withOutline(wires, wall, unopposed(group.flatMap((k) => walls[k].loops[0]))) : wall;
  });
}

/** The faces of `lower` come first, turned over, then those of `upper`, and then the walls. */
export function betweenSheets(lower: LocalOffset, upper: LocalOffset, precision: number): BrepDraft {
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
          path: (share) => pointAlong({ edges }, at, share),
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
      return {
        ...ruledBetween(a.path, b.path, precision),
        loops: [loop],
        source,
        ...(color && { color }),
      };
    });
  });
  const faces = [
    ...lower.draft.faces.map((face) => ({ ...face, reversed: !face.reversed, loops: face.loops.map(turnedRound) })),
    ...upper.draft.faces.map((face) => ({ ...face, loops: face.loops.map(raised) })),
    ...withFlatsJoined({ vertices, edges }, walls, precision),
  ];
  return { vertices, edges, faces };
}
