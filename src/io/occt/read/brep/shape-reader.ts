// A shape of the kernel as a Brep. Faces share what they share in the kernel, and every tolerance is measured anew.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { GeometryError } from '../../../../base/errors.js';
import { lazy } from '../../../../base/lazy.js';
import type { Rect } from '../../../../geometry/nurbs/nurbs.js';
import type { Vec3 } from '../../../../math/vec3.js';
import type { Brep, BrepEdge, BrepFace, BrepVertex, Coedge } from '../../../../topology/brep.js';
import { failureReason } from '../../kernel/kernel-call.js';
import { Scope } from '../../kernel/scope.js';
import { childrenOf, findShapes, forwardOf, isBoundary, isReversed, ShapeMap } from '../../kernel/shapes.js';
import { boxOf } from '../faces/face-loops.js';
import { readSurface } from '../geometry/face-surface.js';
import { readEdgeCurve, readPcurve } from '../geometry/kernel-curves.js';
import { KernelSurface } from '../geometry/kernel-surface.js';
import { after, mapPoint, mirrors, takeSimilarity, takeVector, type Similarity } from '../geometry/similarity.js';
import { chainLoop, outerFirst, reversedLoop } from './loops.js';
import { toPcurve } from './pcurves.js';
import { isClosed, shellsAmong } from './shells.js';
import { measureTolerances } from '../../../../topology/tolerances.js';

/** What a face carries besides its geometry. */
export interface FaceLabel {
  readonly source: number;
  readonly color?: Vec3;
}

class ShapeReader {
  readonly vertices: BrepVertex[] = [];
  readonly edges: BrepEdge[] = [];
  readonly faces: BrepFace[] = [];
  readonly shells: number[][] = [];
  readonly solids: number[][] = [];
  private known: ShapeMap<number>;

  constructor(
    private readonly scope: Scope,
    private readonly by: Similarity,
    private readonly labelOf: (face: Occt.TopoDS_Shape) => FaceLabel,
  ) {
    this.known = new ShapeMap(scope);
  }

  /** Adds faces as the shells into which they fall. They share no edge with earlier ones, as solids that touch would. */
  addShells(shapes: readonly Occt.TopoDS_Shape[]): number[] {
    this.known = new ShapeMap(this.scope);
    const added = shapes.map((shape) => this.faces.push(this.labelledFace(shape)) - 1);
    return shellsAmong(this, added).map((shell) => this.shells.push(shell) - 1);
  }

  /** A solid that is not closed stays as its shells. */
  addSolid(solid: Occt.TopoDS_Shape): void {
    const { scope } = this;
    const shells = childrenOf(scope, solid, 'SHELL').filter((shell) => isBoundary(scope, shell));
    if (shells.length > 1) {
      const outer = scope.ownShape(scope.oc.BRepClass3d.OuterShell(scope.ownShape(scope.oc.TopoDS.Solid_1(solid))));
      shells.sort((a, b) => Number(b.IsSame(outer)) - Number(a.IsSame(outer)));
    }
    const members = shells.flatMap((shell) => this.addShells(childrenOf(scope, shell, 'FACE')));
    if (members.length > 0 && members.every((shell) => isClosed(this, this.shells[shell]))) this.solids.push(members);
  }

  private labelledFace(shape: Occt.TopoDS_Shape): BrepFace {
    const { oc } = this.scope;
    const label = this.labelOf(shape);
    try {
      return { ...Scope.run(oc, (scope) => this.face(scope, shape)), ...label };
    } catch (error) {
      if (error instanceof WebAssembly.RuntimeError) throw error;
      const message = `Face ${label.source} cannot be read: ${failureReason(oc, error)}.`;
      throw new GeometryError('face-failed', message, [{ face: label.source }]);
    }
  }

  private face(scope: Scope, shape: Occt.TopoDS_Shape): BrepFace {
    const { oc } = scope;
    const face = scope.ownShape(oc.TopoDS.Face_1(forwardOf(scope, shape)));
    const location = scope.own(new oc.TopLoc_Location_1());
    const handle = scope.own(oc.BRep_Tool.Surface_1(face, location));
    if (handle.IsNull()) throw new Error('it has no surface');
    const wires = childrenOf(scope, face, 'WIRE')
      .map((wire) => {
        const uses = childrenOf(scope, wire, 'EDGE').filter((edge) => isBoundary(scope, edge));
        return (isReversed(scope, wire) ? uses.reverse() : uses).map((use) => scope.ownShape(oc.TopoDS.Edge_1(use)));
      })
      // A wire that is only a point, as STEP marks an apex, bounds nothing.
      .filter((uses) => uses.some((edge) => !oc.BRep_Tool.Degenerated(edge)));
    if (wires.length === 0) throw new Error('it has no outline');

    const pcurves = wires.map((uses) => uses.map((edge) => lazy(() => readPcurve(scope, edge, face))));
    const move = after(this.by, takeSimilarity(location.Transformation()));
    const box = (): Rect => boxOf(pcurves.flat().map((pcurve) => pcurve()));
    const reading = readSurface(scope, new KernelSurface(scope, handle), box, move);
    const flipped = reading.u[0] * reading.v[0] < 0;
    const loops = wires.map((uses, i) => {
      const coedges = uses.map((use, k): Coedge => {
        const edge = this.edge(scope, use);
        return {
          edge,
          reversed: isReversed(scope, use),
          pcurve: toPcurve(pcurves[i][k], this.edges[edge].curve, reading),
        };
      });
      return chainLoop(flipped ? reversedLoop(coedges) : coedges, this.edges);
    });
    const reversed = (isReversed(scope, shape) !== flipped) !== mirrors(this.by);
    return { surface: reading.surface, reversed, loops: outerFirst(loops) };
  }

  private edge(scope: Scope, edge: Occt.TopoDS_Edge): number {
    const known = this.known.get(edge);
    if (known !== undefined) return known;
    const { TopExp } = scope.oc;
    const [start, end] = [TopExp.FirstVertex(edge, false), TopExp.LastVertex(edge, false)].map((vertex) =>
      this.vertex(scope.ownShape(vertex)),
    );
    const curve = readEdgeCurve(scope, edge, this.by);
    return this.known.set(edge, this.edges.push({ ...(curve && { curve }), start, end, tolerance: 0 }) - 1);
  }

  private vertex(vertex: Occt.TopoDS_Vertex): number {
    if (vertex.IsNull()) throw new Error('one of its edges has no end');
    const known = this.known.get(vertex);
    if (known !== undefined) return known;
    const point = mapPoint(this.by, takeVector(this.scope.oc.BRep_Tool.Pnt(vertex)));
    return this.known.set(vertex, this.vertices.push({ point, tolerance: 0 }) - 1);
  }
}

/** The solids, shells and faces of a shape, moved by `by`. Loose edges and vertices are left out. */
export function readShape(
  scope: Scope,
  shape: Occt.TopoDS_Shape,
  by: Similarity,
  labelOf: (face: Occt.TopoDS_Shape) => FaceLabel,
): Brep {
  const reader = new ShapeReader(scope, by, labelOf);
  for (const solid of findShapes(scope, shape, 'SOLID')) reader.addSolid(solid);
  reader.addShells(findShapes(scope, shape, 'FACE', 'SOLID'));
  const { vertices, edges, faces, shells, solids } = reader;
  return measureTolerances<Brep>({ kind: 'brep', vertices, edges, faces, shells, solids });
}
