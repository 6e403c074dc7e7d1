import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { NestedGrid, Vec3 } from 'pnsurf';

type Oc = Occt.OpenCascadeInstance;

const TOLERANCE = 1e-7;
const MAX_DEGREE = 14;
const MAX_SEGMENTS = 100;

/** OpenCascade's spline through the points. It makes no use of the normals. */
export function peerSurface(oc: Oc, { points }: NestedGrid): Occt.Handle_Geom_Surface {
  const array = new oc.TColgp_Array2OfPnt_2(1, points.length, 1, points[0].length);
  const point = new oc.gp_Pnt_1();
  points.forEach((row, i) =>
    row.forEach((node, j) => {
      point.SetCoord_2(node[0], node[1], node[2]);
      array.SetValue(i + 1, j + 1, point);
    }),
  );
  const builder = new oc.GeomAPI_PointsToBSplineSurface_1();
  builder.Interpolate_1(array, false);
  return new oc.Handle_Geom_Surface_2(builder.Surface().get());
}

/** Its procedural offset, approximated as NURBS. */
export function peerOffset(
  oc: Oc,
  surface: Occt.Handle_Geom_Surface,
  distance: number,
): Occt.GeomConvert_ApproxSurface {
  const offset = new oc.Handle_Geom_Surface_2(new oc.Geom_OffsetSurface(surface, distance, false));
  const c1 = oc.GeomAbs_Shape.GeomAbs_C1 as Occt.GeomAbs_Shape;
  return new oc.GeomConvert_ApproxSurface_1(offset, TOLERANCE, c1, c1, MAX_DEGREE, MAX_DEGREE, MAX_SEGMENTS, 1);
}

export const peerPoint =
  (spline: Occt.Geom_BSplineSurface) =>
  (u: number, v: number): Vec3 => {
    const point = spline.Value(u * spline.UKnot(spline.NbUKnots()), v * spline.VKnot(spline.NbVKnots()));
    return [point.X(), point.Y(), point.Z()];
  };

/** With OpenCascade's default of 12 decimals. */
export function peerStepBytes(oc: Oc, spline: Occt.Geom_BSplineSurface): number {
  const face = new oc.BRepBuilderAPI_MakeFace_8(new oc.Handle_Geom_Surface_2(spline), TOLERANCE).Face();
  const writer = new oc.STEPControl_Writer_1();
  const asIs = oc.STEPControl_StepModelType.STEPControl_AsIs as Occt.STEPControl_StepModelType;
  writer.Transfer(face, asIs, true, new oc.Message_ProgressRange_1());
  writer.Write('/peer.step');
  return oc.FS.readFile('/peer.step').length;
}
