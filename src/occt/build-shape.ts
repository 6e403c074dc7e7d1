import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { rangeOf } from '../bezier/sub-curve.js';
import type { Brep, BrepEdge, BrepFace, Coedge } from '../brep/brep.js';
import { Scope } from './scope.js';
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
  private readonly vertices: Occt.TopoDS_Vertex[];
  readonly edges: Occt.TopoDS_Edge[];

  constructor(
    private readonly scope: Scope,
    private readonly brep: Brep,
  ) {
    const { oc } = scope;
    this.oc = oc;
    this.builder = scope.ownPlain(new oc.BRep_Builder());
    const point = scope.own(new oc.gp_Pnt_1());
    this.vertices = brep.vertices.map((source) => {
      const vertex = scope.ownShape(new oc.TopoDS_Vertex());
      point.SetCoord_2(...source.point);
      this.builder.MakeVertex_2(vertex, point, kernelTolerance(source.tolerance));
      return vertex;
    });
    this.edges = brep.edges.map((edge) => this.edge(edge));
  }

  /** The solids, or else the shells, or else the edges. */
  parts(): Occt.TopoDS_Shape[] {
    const { brep, scope, oc, builder } = this;
    if (brep.faces.length === 0) return this.edges;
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

  face({ surface, loops, reversed }: BrepFace): Occt.TopoDS_Face {
    const face = this.scope.ownShape(new this.oc.TopoDS_Face());
    Scope.run(this.oc, (scope) => {
      this.builder.MakeFace_2(face, toSurface(scope, surface), LEAST_TOLERANCE);
      this.attachPcurves(scope, face, loops.flat());
      for (const loop of loops) {
        const wire = scope.ownShape(new this.oc.TopoDS_Wire());
        this.builder.MakeWire(wire);
        for (const coedge of loop) this.add(wire, this.edges[coedge.edge], coedge.reversed);
        wire.Closed_2(true);
        this.builder.Add(face, wire);
      }
    });
    if (reversed) face.Reverse();
    return face;
  }

  private edge({ curve, start, end, tolerance }: BrepEdge): Occt.TopoDS_Edge {
    const edge = this.scope.ownShape(new this.oc.TopoDS_Edge());
    if (curve) {
      Scope.run(this.oc, (scope) => this.builder.MakeEdge_2(edge, toCurve(scope, curve), kernelTolerance(tolerance)));
    } else {
      this.builder.MakeEdge_1(edge);
      this.builder.Degenerated(edge, true);
    }
    this.add(edge, this.vertices[start], false);
    this.add(edge, this.vertices[end], true);
    return edge;
  }

  private attachPcurves(scope: Scope, face: Occt.TopoDS_Face, coedges: readonly Coedge[]): void {
    const forward = new Map(coedges.filter((use) => !use.reversed).map((use) => [use.edge, use]));
    const backward = new Map(coedges.filter((use) => use.reversed).map((use) => [use.edge, use]));
    for (const use of coedges) {
      if (use.reversed && forward.has(use.edge)) continue;
      const edge = this.edges[use.edge];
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
