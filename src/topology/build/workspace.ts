// The vertices and edges of a Brep that is being built. One face's seam may split an edge that another face uses, so
// the loops keep the edges that they were given, and are read through `current`.
import { GeometryError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { curveAt, curveRange, trimCurve } from '../../geometry/curve.js';
import type { Curve } from '../../geometry/shapes.js';
import { TURN } from '../../geometry/surface.js';
import type { UV } from '../../geometry/trim/pcurve.js';
import type { Vec3 } from '../../math/vec3.js';
import { edgesAtVertices } from '../adjacency.js';
import type { BrepEdge, BrepFace } from '../brep.js';

export interface DraftEdge extends Pick<BrepEdge, 'curve' | 'start' | 'end'> {
  /** Ignored: tolerances are measured. */
  readonly tolerance?: number;
}

export interface DraftCoedge {
  readonly edge: number;
  /** The loop runs from the edge's end to its start. */
  readonly reversed: boolean;
  /** Used as it is, give or take whole periods. It has the range of the edge's curve. */
  readonly pcurve?: Curve;
  /** Roughly where the edge lies on a spline, at a parameter of its curve. It only starts the projection. */
  readonly near?: (t: number) => UV;
}

export interface DraftFace extends Omit<BrepFace, 'loops'> {
  /**
   * In any order, each head to tail, with the material on its left as seen from where the face's normal points. Seams
   * may be left out. With no loop, the face is a whole sphere, torus or spline.
   */
  readonly loops: readonly (readonly DraftCoedge[])[];
}

export interface BrepDraft {
  readonly vertices: readonly Vec3[];
  readonly edges: readonly DraftEdge[];
  readonly faces: readonly DraftFace[];
  readonly name?: string;
  readonly color?: Vec3;
}

export const unbuildable = (face: number, what: string, position: Vec3): GeometryError =>
  new GeometryError('invalid-brep', `Face ${face} ${what} at ${formatPoint(position)}.`, [{ face, position }]);

export class Workspace {
  readonly vertices: Vec3[];
  readonly edges: DraftEdge[];
  /** Vertices that a seam ends on, which stay where they are. */
  readonly pinned = new Set<number>();
  private readonly pieces = new Map<number, number[]>();
  private readonly twins = new Map<number, DraftCoedge>();
  private readonly turned = new Set<number>();
  private readonly degrees: number[];

  constructor(
    draft: BrepDraft,
    /** How near pcurves follow their edges, and how near a vertex must be to lie on a seam or an apex. */
    readonly tolerance: number,
  ) {
    this.vertices = [...draft.vertices];
    this.edges = [...draft.edges];
    const used = new Set(draft.faces.flatMap(({ loops }) => loops.flat().map(({ edge }) => edge)));
    const edges = draft.edges.filter(({ curve }, edge) => curve && used.has(edge));
    this.degrees = edgesAtVertices({ vertices: draft.vertices, edges }).map(({ length }) => length);
  }

  addVertex = (point: Vec3): number => this.vertices.push(point) - 1;
  addEdge = (edge: DraftEdge): number => this.edges.push(edge) - 1;

  /** Whether an edge is a whole conic whose vertex serves nothing else, and so may move to a seam. */
  canTurn(edge: number): boolean {
    const { curve, start, end } = this.edges[edge];
    const isWhole = curve?.kind && curve.kind !== 'line' && Math.abs(curve.range[1] - curve.range[0] - TURN) < 1e-9;
    return Boolean(isWhole) && start === end && this.degrees[start] === 2 && !this.pinned.has(start);
  }

  /** Puts vertices on an edge at rising parameters. */
  split(edge: number, ts: readonly number[]): void {
    if (ts.length === 0) return;
    const { start, end } = this.edges[edge];
    const curve = this.edges[edge].curve!;
    const turns = this.canTurn(edge);
    const inner = ts.map((t) => this.addVertex(curveAt(curve, t).point));
    const cuts = turns ? [...ts, ts[0] + TURN] : [curveRange(curve)[0], ...ts, curveRange(curve)[1]];
    const ends = turns ? [...inner, inner[0]] : [start, ...inner, end];
    if (turns) this.turned.add(edge);
    this.pieces.set(
      edge,
      cuts
        .slice(1)
        .map((to, k) => this.addEdge({ curve: trimCurve(curve, cuts[k], to), start: ends[k], end: ends[k + 1] })),
    );
  }

  /** Has every loop use `twin` in place of an edge that coincides with it, and may run `against` it. */
  replace(edge: number, twin: number, against: boolean): void {
    this.twins.set(edge, { edge: twin, reversed: against });
  }

  /** A loop with the pieces of each edge that has been split. */
  current(loop: readonly DraftCoedge[]): DraftCoedge[] {
    return loop.flatMap((coedge) => {
      const { reversed, pcurve, near } = coedge;
      const twin = this.twins.get(coedge.edge);
      if (twin) return this.current([{ edge: twin.edge, reversed: reversed !== twin.reversed }]);
      const pieces = this.pieces.get(coedge.edge)?.map((edge): DraftCoedge => {
        if (this.turned.has(coedge.edge)) return { edge, reversed };
        return { edge, reversed, near, pcurve: pcurve && trimCurve(pcurve, ...curveRange(this.edges[edge].curve!)) };
      });
      return pieces ? this.current(reversed ? pieces.reverse() : pieces) : [coedge];
    });
  }
}
