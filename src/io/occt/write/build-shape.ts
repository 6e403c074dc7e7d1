// A Brep as a shape of the kernel.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { curveRange } from '../../../geometry/curve.js';
import type { Brep, BrepFace, Coedge } from '../../../topology/brep.js';
import { LEAST_TOLERANCE, statedTolerance } from '../../exchange/export-task.js';
import { Scope } from '../kernel/scope.js';
import { compoundOf } from '../kernel/shapes.js';
import { toCurve, toFaceSurface, toLocation, toPcurve } from './to-geometry.js';

/** Builds the topology as it is given, with no sewing and no healing. Its shapes belong to the scope. */
export class ShapeBuilder {
  /** The faces that have been built. */
  readonly faces = new Map<BrepFace, Occt.TopoDS_Face>();
  private readonly oc: Occt.OpenCascadeInstance;
  private readonly builder: Occt.BRep_Builder;
  private readonly vertices = new Map<number, Occt.TopoDS_Vertex>();
  private readonly edges = new Map<number, Occt.TopoDS_Edge>();

  constructor(
    private readonly scope: Scope,
    private readonly brep: Brep,
  ) {
    this.oc = scope.oc;
    this.builder = scope.ownPlain(new scope.oc.BRep_Builder());
  }

  /** The solids and the shells outside them, or else the edges. */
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
    const inSolids = new Set(brep.solids.flat());
    const solids = brep.solids.map((members) => {
      const solid = scope.ownShape(new oc.TopoDS_Solid());
      builder.MakeSolid(solid);
      for (const index of members) builder.Add(solid, shells[index]);
      return solid;
    });
    return [...solids, ...shells.filter((_, index) => !inSolids.has(index))];
  }

  /** The one part, or a compound of them all. The parts of an assembly share their geometry wherever they stand. */
  shape(built = new Map<Brep, Occt.TopoDS_Shape>()): Occt.TopoDS_Shape {
    const { scope } = this;
    const placed = this.brep.instances?.map(({ brep, placement }) => {
      if (!built.has(brep)) built.set(brep, new ShapeBuilder(scope, brep).shape(built));
      return scope.ownShape(built.get(brep)!.Moved(toLocation(scope, placement), false));
    });
    const parts = placed ?? this.parts();
    return parts.length === 1 ? parts[0] : compoundOf(scope, parts);
  }

  /** A face without loops is its whole surface. */
  face(source: BrepFace): Occt.TopoDS_Face {
    const { loops, reversed } = source;
    const face = this.scope.ownShape(new this.oc.TopoDS_Face());
    Scope.run(this.oc, (scope) => {
      this.builder.MakeFace_2(face, toFaceSurface(scope, source), LEAST_TOLERANCE);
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
    this.faces.set(source, face);
    return face;
  }

  private vertex(index: number): Occt.TopoDS_Vertex {
    if (this.vertices.has(index)) return this.vertices.get(index)!;
    const { point, tolerance } = this.brep.vertices[index];
    const vertex = this.scope.ownShape(new this.oc.TopoDS_Vertex());
    this.builder.MakeVertex_2(vertex, this.scope.own(new this.oc.gp_Pnt_3(...point)), statedTolerance(tolerance));
    this.vertices.set(index, vertex);
    return vertex;
  }

  private edge(index: number): Occt.TopoDS_Edge {
    if (this.edges.has(index)) return this.edges.get(index)!;
    const { curve, start, end, tolerance } = this.brep.edges[index];
    const edge = this.scope.ownShape(new this.oc.TopoDS_Edge());
    this.edges.set(index, edge);
    if (curve) {
      Scope.run(this.oc, (scope) => this.builder.MakeEdge_2(edge, toCurve(scope, curve), statedTolerance(tolerance)));
      if (curve.kind) this.builder.Range_1(edge, ...curve.range, false);
    } else {
      this.builder.MakeEdge_1(edge);
      this.builder.Degenerated(edge, true);
    }
    this.add(edge, this.vertex(start), false);
    this.add(edge, this.vertex(end), true);
    return edge;
  }

  private attachPcurves(scope: Scope, face: Occt.TopoDS_Face, coedges: readonly Coedge[]): void {
    const forward = new Map(coedges.filter((use) => !use.reversed).map((use) => [use.edge, use]));
    const backward = new Map(coedges.filter((use) => use.reversed).map((use) => [use.edge, use]));
    for (const use of coedges) {
      if (use.reversed && forward.has(use.edge)) continue;
      const edge = this.edge(use.edge);
      const tolerance = statedTolerance(this.brep.edges[use.edge].tolerance);
      const pcurve = toPcurve(scope, use.pcurve);
      const secondUse = use.reversed ? undefined : backward.get(use.edge);
      if (secondUse) this.builder.UpdateEdge_4(edge, pcurve, toPcurve(scope, secondUse.pcurve), face, tolerance);
      else this.builder.UpdateEdge_3(edge, pcurve, face, tolerance);
      this.builder.Range_3(edge, face, ...curveRange(use.pcurve));
    }
  }

  /** Turns `child` in place and back, since each copy that the kernel returns would have to be freed. */
  private add(parent: Occt.TopoDS_Shape, child: Occt.TopoDS_Shape, reversed: boolean): void {
    if (reversed) child.Reverse();
    this.builder.Add(parent, child);
    if (reversed) child.Reverse();
  }
}
