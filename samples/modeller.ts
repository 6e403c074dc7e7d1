// The few modelling operations of OpenCascade that the sample part and the tests' parts are made with.
// Nothing is freed here: use it within one `Kernel.run`, which puts the kernel's memory back.
import type { gp_Pnt, OpenCascadeInstance, TopoDS_Shape } from 'opencascade.js/dist/opencascade.full.js';
import type { Vec3 } from '../src/math/vec3.js';

export class Modeller {
  constructor(readonly oc: OpenCascadeInstance) {}

  private point(at: Vec3): gp_Pnt {
    return new this.oc.gp_Pnt_3(...at);
  }

  box(low: Vec3, high: Vec3): TopoDS_Shape {
    return new this.oc.BRepPrimAPI_MakeBox_4(this.point(low), this.point(high)).Shape();
  }

  cylinder(base: Vec3, axis: Vec3, radius: number, height: number): TopoDS_Shape {
    const axes = new this.oc.gp_Ax2_3(this.point(base), new this.oc.gp_Dir_4(...axis));
    return new this.oc.BRepPrimAPI_MakeCylinder_3(axes, radius, height).Shape();
  }

  /** What lies up to `depth` below the Bézier patch with these poles. */
  below(poles: readonly (readonly Vec3[])[], depth: number): TopoDS_Shape {
    const { oc } = this;
    const net = new oc.TColgp_Array2OfPnt_2(1, poles.length, 1, poles[0].length);
    poles.forEach((row, i) => row.forEach((pole, j) => net.SetValue(i + 1, j + 1, this.point(pole))));
    const surface = new oc.Handle_Geom_Surface_2(new oc.Geom_BezierSurface_1(net));
    const face = new oc.BRepBuilderAPI_MakeFace_8(surface, 1e-7).Face();
    return new oc.BRepPrimAPI_MakePrism_1(face, new oc.gp_Vec_4(0, 0, -depth), false, true).Shape();
  }

  combine(operation: 'Fuse' | 'Cut' | 'Common', shape: TopoDS_Shape, tool: TopoDS_Shape): TopoDS_Shape {
    return new this.oc[`BRepAlgoAPI_${operation}_3`](shape, tool, new this.oc.Message_ProgressRange_1()).Shape();
  }

  /** Rounds the edges that are chosen by their first, middle and last point. */
  fillet(shape: TopoDS_Shape, radius: number, isChosen: (points: Vec3[]) => boolean): TopoDS_Shape {
    const { oc } = this;
    const maker = new oc.BRepFilletAPI_MakeFillet(shape, oc.ChFi3d_FilletShape.ChFi3d_Rational as never);
    const { TopAbs_EDGE, TopAbs_SHAPE } = oc.TopAbs_ShapeEnum;
    const edges = new oc.TopExp_Explorer_2(shape, TopAbs_EDGE as never, TopAbs_SHAPE as never);
    for (; edges.More(); edges.Next()) {
      const edge = oc.TopoDS.Edge_1(edges.Current());
      const curve = new oc.BRepAdaptor_Curve_2(edge);
      const [from, to] = [curve.FirstParameter(), curve.LastParameter()];
      const points = [from, (from + to) / 2, to].map((t) => curve.Value(t));
      if (isChosen(points.map((point) => [point.X(), point.Y(), point.Z()]))) maker.Add_2(radius, edge);
    }
    return maker.Shape();
  }
}
