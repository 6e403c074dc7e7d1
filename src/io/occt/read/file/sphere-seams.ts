// Where a face's edges run along its sphere's seam and through both apexes, the kernel can take the rest of the sphere
// for the face. It then turns faces round to fit, and gives a valid solid of another shape. With the seam elsewhere,
// which changes no sphere, it takes the right side.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { upTo } from '../geometry/kernel-splines.js';

/** Along no axis or diagonal, where CAD systems put their edges. STEP projects it to be square to the sphere's axis. */
const SEAM_DIRECTION = [-0.57, -0.69, -0.44] as const;

export function spheresOf(
  oc: Occt.OpenCascadeInstance,
  session: Occt.XSControl_WorkSession,
): Occt.StepGeom_SphericalSurface[] {
  const model = session.Model().get();
  // Named first, so that the kernel returns its entities as this class.
  const Sphere = oc.StepGeom_SphericalSurface;
  return upTo(model.NbEntities())
    .map((k) => model.Value(k).get())
    .filter((entity) => entity instanceof Sphere);
}

/** Moves the seams in a file that is parsed and not yet translated. */
export function moveSphereSeams(oc: Occt.OpenCascadeInstance, session: Occt.XSControl_WorkSession): void {
  const name = new oc.Handle_TCollection_HAsciiString_2(new oc.TCollection_HAsciiString_1());
  // The build cannot make the array of a direction, but a point gives one.
  const [point, direction] = [new oc.StepGeom_CartesianPoint(), new oc.StepGeom_Direction()];
  point.Init3D(name, ...SEAM_DIRECTION);
  direction.Init(name, point.Coordinates());
  const reference = new oc.Handle_StepGeom_Direction_2(direction);
  for (const sphere of spheresOf(oc, session)) {
    // The old placement may be a circle's too.
    const [old, turned] = [sphere.Position().get(), new oc.StepGeom_Axis2Placement3d()];
    turned.Init(name, old.Location(), old.HasAxis(), old.Axis(), true, reference);
    sphere.SetPosition(new oc.Handle_StepGeom_Axis2Placement3d_2(turned));
  }
  // The file's pcurves no longer hold.
  oc.Interface_Static.SetIVal('read.surfacecurve.mode', -3);
}
