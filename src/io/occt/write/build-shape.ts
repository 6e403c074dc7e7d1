import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { rangeOf } from '../../../geometry/nurbs/sub-curve.js';
import type { NurbsBrep, NurbsFace, NurbsCoedge } from '../../../topology/brep.js';
import { Scope } from '../kernel/scope.js';
import { toCurve, toPcurve, toSurface } from './to-geometry.js';

/** OpenCascade's `Precision::Confusion`: it takes no tolerance below this for valid. */
const LEAST_TOLERANCE = 1e-7;

/** The kernel samples an edge at other parameters than those at which its tolerance was measured. */
const TOLERANCE_MARGIN = 1.5;

export const kernelTolerance = (measured: number): number => Math.max(LEAST_TOLERANCE, TOLERANCE_MARGIN * measured);

/** Builds the topology as it is given, with no sewing and no healing. Its shapes belong to the scope. */
export class ShapeBuilder {
  private readonly oc: Occt.OpenCascadeInstance;
  private readonly builder: Occt.BRep_Builder;
  private readonly vertices = new Map<number, Occt.TopoDS_Vertex>();
  private readonly edges = new Map<number, Occt.TopoDS_Edge>();

  constructor(
    private readonly scope: Scope,
    private readonly brep: NurbsBrep,
  ) {
    this.oc = scope.oc;
    this.builder = scope.ownPlain(new scope.oc.BRep_Builder());
  }

  /** The solids, or else the shells, or else the edges. */
  parts(): Occt.TopoDS_Shape[] {
    const { brep, scope, oc, builder } = this;
    if (brep.faces.length === 0) return brep.edges.map((_, index) => this.edge(index));
    const shells = brep.shells.map((faces) => {
      const shell = scope.ownShape(new oc.TopoDS_Shell());
      builder.MakeShell(shell);
      for (const index of faces) builder.Add(shell, this.face(brep.faces[index]));
      shell.Closed_2(oc.BRep_Tool.IsClosed_1(shell));
      return shell;
    });
    if (brep.solids.length === 0) return shells;
    return brep.solids.map((members) => {
      const solid = scope.ownShape(new oc.TopoDS_Solid());
      builder.MakeSolid(solid);
      for (const index of members) builder.Add(solid, shells[index]);
      return solid;
    });
  }

  /** The one part, or a compound of them all. */
  shape(): Occt.TopoDS_Shape {
    const parts = this.parts();
    if (parts.length === 1) return parts[0];
    const compound = this.scope.ownShape(new this.oc.TopoDS_Compound());
    this.builder.MakeCompound(compound);
    for (const part of parts) this.builder.Add(compound, part);
    return compound;
  }

  /** A face without loops is its whole surface. */
  face({ surface, loops, reversed }: NurbsFace): Occt.TopoDS_Face {
    const face = this.scope.ownShape(new this.oc.TopoDS_Face());
    Scope.run(this.oc, (scope) => {
      this.builder.MakeFace_2(face, toSurface(scope, surface), LEAST_TOLERANCE);
      this.builder.NaturalRestriction(face, loops.length === 0);
      this.attachPcurves(scope, face, loops.flat());
      for (const loop of loops) {
        const wire = scope.ownShape(new this.oc.TopoDS_Wire());
        this.builder.MakeWire(wire);
        for (const coedge of loop) this.add(wire, this.edge(coedge.edge), coedge.reversed);
        wire.Closed_2(true);
        this.builder.Add(face, wire);
      }
    });
    if (reversed) face.Reverse();
    return face;
  }

  private vertex(index: number): Occt.TopoDS_Vertex {
    if (this.vertices.has(index)) return this.vertices.get(index)!;
    const { point, tolerance } = this.brep.vertices[index];
    const vertex = this.scope.ownShape(new this.oc.TopoDS_Vertex());
    this.builder.MakeVertex_2(vertex, this.scope.own(new this.oc.gp_Pnt_3(...point)), kernelTolerance(tolerance));
    this.vertices.set(index, vertex);
    return vertex;
  }

  private edge(index: number): Occt.TopoDS_Edge {
    if (this.edges.has(index)) return this.edges.get(index)!;
    const { curve, start, end, tolerance } = this.brep.edges[index];
    const edge = this.scope.ownShape(new this.oc.TopoDS_Edge());
    this.edges.set(index, edge);
    if (curve) {
      Scope.run(this.oc, (scope) => this.builder.MakeEdge_2(edge, toCurve(scope, curve), kernelTolerance(tolerance)));
    } else {
      this.builder.MakeEdge_1(edge);
      this.builder.Degenerated(edge, true);
    }
    this.add(edge, this.vertex(start), false);
    this.add(edge, this.vertex(end), true);
    return edge;
  }

  private attachPcurves(scope: Scope, face: Occt.TopoDS_Face, coedges: readonly NurbsCoedge[]): void {
    const forward = new Map(coedges.filter((use) => !use.reversed).map((use) => [use.edge, use]));
    const backward = new Map(coedges.filter((use) => use.reversed).map((use) => [use.edge, use]));
    for (const use of coedges) {
      if (use.reversed && forward.has(use.edge)) continue;
      const edge = this.edge(use.edge);
      const tolerance = kernelTolerance(this.brep.edges[use.edge].tolerance);
      const pcurve = toPcurve(scope, use.pcurve);
      const secondUse = use.reversed ? undefined : backward.get(use.edge);
      if (secondUse) this.builder.UpdateEdge_4(edge, pcurve, toPcurve(scope, secondUse.pcurve), face, tolerance);
      else this.builder.UpdateEdge_3(edge, pcurve, face, tolerance);
      this.builder.Range_3(edge, face, ...rangeOf(use.pcurve));
    }
  }

  /** Turns `child` in place and back, since each copy that the kernel returns would have to be freed. */
  private add(parent: Occt.TopoDS_Shape, child: Occt.TopoDS_Shape, reversed: boolean): void {
    if (reversed) child.Reverse();
    this.builder.Add(parent, child);
    if (reversed) child.Reverse();
  }
}
