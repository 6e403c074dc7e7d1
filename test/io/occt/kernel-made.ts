import { openKernel } from '../../../wasm/kernel.js';

/** A file from OpenCascade's own writers, with the area and volume that it measures on the shape that `make` gives. */
export async function kernelMade(format: 'step' | 'iges', make: (oc) => unknown) {
  return (await openKernel()).run((oc) => {
    const shape = make(oc) as never;
    const progress = new oc.Message_ProgressRange_1();
    if (format === 'step') {
      const writer = new oc.STEPControl_Writer_1();
      writer.Transfer(shape, oc.STEPControl_StepModelType.STEPControl_AsIs as never, true, progress);
      writer.Write('/made');
    } else {
      const writer = new oc.IGESControl_Writer_1();
      writer.AddShape(shape, progress);
      writer.Write_2('/made', false);
    }
    const [surface, solid] = [new oc.GProp_GProps_1(), new oc.GProp_GProps_1()];
    oc.BRepGProp.SurfaceProperties_2(shape, surface, 1e-9, false);
    oc.BRepGProp.VolumeProperties_2(shape, solid, 1e-9, false, false);
    return { bytes: oc.FS.readFile('/made') as Uint8Array, area: surface.Mass(), volume: solid.Mass() };
  });
}

export function compoundOf(oc, shapes) {
  const [builder, compound] = [new oc.BRep_Builder(), new oc.TopoDS_Compound()];
  builder.MakeCompound(compound);
  for (const shape of shapes) builder.Add(compound, shape);
  return compound;
}

export const cut = (oc, shape, tool) => new oc.BRepAlgoAPI_Cut_3(shape, tool, new oc.Message_ProgressRange_1()).Shape();

/** A cylinder of radius `radius` from `start`, 100 long. */
export function drill(oc, start: number[], direction: number[], radius: number) {
  const axes = new oc.gp_Ax2_3(new oc.gp_Pnt_3(...start), new oc.gp_Dir_4(...direction));
  return new oc.BRepPrimAPI_MakeCylinder_3(axes, radius, 100).Shape();
}

/** A smooth curve through the points. */
export function curveThrough(oc, points: number[][]) {
  const array = new oc.TColgp_Array1OfPnt_2(1, points.length);
  points.forEach((point, k) => array.SetValue(k + 1, new oc.gp_Pnt_3(...point)));
  const spline = new oc.GeomAPI_PointsToBSpline_2(array, 3, 3, oc.GeomAbs_Shape.GeomAbs_C2, 1e-3).Curve();
  return new oc.Handle_Geom_Curve_2(spline.get());
}

export const faceOn = (oc, surface, u0: number, u1: number, v0: number, v1: number) =>
  new oc.BRepBuilderAPI_MakeFace_14(new oc.Handle_Geom_Surface_2(surface), u0, u1, v0, v1, 1e-7).Face();
