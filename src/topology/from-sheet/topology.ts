// Which faces, edges and vertices a sheet has. They are found in the parameter square, exactly, and never by sewing.
import { domainOf, type NurbsCurve, type NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import type { Layout, Side } from '../../pn/sheet.js';
import { connectedFaces } from '../adjacency.js';
import type { NurbsCoedge } from '../brep.js';
import { AXES, endOf, lineBetween, startOf, type Axis } from '../../geometry/trim/pcurve.js';
import { DisjointSets } from '../../math/disjoint-sets.js';
import { lineName, outlineFaces } from './trim-clip.js';

/** A coedge that knows its face. */
export interface Use extends NurbsCoedge {
  readonly face: number;
}

export interface TopologyEdge {
  /** One use on the rim of the sheet or where the edge is collapsed, and two elsewhere. */
  readonly uses: Use[];
  /** The parameter that stays fixed along the edge. Absent on a trim curve. */
  readonly fixed?: Axis;
  readonly collapsed: boolean;
  start: number;
  end: number;
}

/** How a sheet's faces join. It lies in the parameter square alone, so every offset has the same. */
export interface Topology {
  readonly vertexCount: number;
  readonly edges: readonly TopologyEdge[];
  readonly faces: readonly { readonly patch: number; readonly loops: readonly (readonly NurbsCoedge[])[] }[];
  /** The faces of each connected piece. */
  readonly components: readonly (readonly number[])[];
}

function fixedAxis(curve: NurbsCurve): Axis | undefined {
  return curve.weights.length === 2 ? AXES.find((axis) => startOf(curve)[axis] === endOf(curve)[axis]) : undefined;
}

/** Numbers the vertices: ends of edges are one vertex where a loop passes from one to the other. */
function joinVertices(edges: readonly TopologyEdge[], faces: Topology['faces']): number {
  const ends = new DisjointSets(2 * edges.length);
  for (const loop of faces.flatMap((face) => face.loops)) {
    loop.forEach(({ edge, reversed }, i) => {
      const next = loop[(i + 1) % loop.length];
      ends.join(2 * edge + (reversed ? 0 : 1), 2 * next.edge + (next.reversed ? 1 : 0));
      if (edges[edge].collapsed) ends.join(2 * edge, 2 * edge + 1);
    });
  }
  const numbers = new Int32Array(2 * edges.length).fill(-1);
  let count = 0;
  const vertexAt = (end: number): number => {
    const root = ends.find(end);
    if (numbers[root] < 0) numbers[root] = count++;
    return numbers[root];
  };
  edges.forEach((edge, i) => {
    edge.start = vertexAt(2 * i);
    edge.end = vertexAt(2 * i + 1);
  });
  return count;
}

/** Finds the faces that the trim leaves of the patches, and the edges and vertices that they share. */
export function findTopology(patches: readonly NurbsSurface[], layout: Layout): Topology {
  const edges: TopologyEdge[] = [];
  const awaitingMate = new Map<string, number>();

  const useOf = (curve: NurbsCurve, face: number): Use => {
    const fixed = fixedAxis(curve);
    let use: Use = { face, edge: edges.length, reversed: false, pcurve: curve };
    let collapsed = false;
    if (fixed !== undefined) {
      // An iso-curve takes the parameter and the direction of the surface.
      const along = 1 - fixed;
      const reversed = startOf(curve)[along] > endOf(curve)[along];
      const [low, high] = reversed ? [endOf(curve), startOf(curve)] : [startOf(curve), endOf(curve)];
      collapsed = layout.pinched.includes(`${'uv'[fixed]}${low[fixed]}` as Side);
      const key = `${fixed} ${lineName(layout, fixed, low[fixed])} ${low[along]} ${high[along]}`;
      const edge = awaitingMate.get(key) ?? edges.length;
      if (!collapsed && !awaitingMate.delete(key)) awaitingMate.set(key, edge);
      use = { face, edge, reversed, pcurve: lineBetween(low, high, low[along], high[along]) };
    }
    (edges[use.edge] ??= { uses: [], fixed, collapsed, start: 0, end: 0 }).uses.push(use);
    return use;
  };

  const faces = outlineFaces(patches.map(domainOf), layout)
    .flatMap((outlines, patch) => outlines.map((outline) => ({ patch, outline })))
    .map(({ patch, outline }, face) => ({ patch, loops: outline.map((loop) => loop.map((c) => useOf(c, face))) }));
  return {
    vertexCount: joinVertices(edges, faces),
    edges,
    faces,
    components: connectedFaces(
      edges.map(({ uses }) => uses),
      faces.length,
    ),
  };
}
