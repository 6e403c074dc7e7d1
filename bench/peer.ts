// OpenCascade's route to an offset as NURBS: a spline through the points, its procedural offset, and an approximation of
// that. It runs here in opencascade.js, and in `peer.py` in the native kernel, with the same settings.
import { execFileSync } from 'node:child_process';
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { NestedGrid, Vec3 } from 'pnsurf';
import { checkerPython } from '../scripts/checkers.js';
import { openKernel } from '../wasm/kernel.js';
import { inProject } from './built.js';
import { LINES, sample } from './grids.js';
import { medianTime } from './report.js';

type Oc = Occt.OpenCascadeInstance;

export interface Task {
  readonly grid: NestedGrid;
  readonly tolerance: number;
  /** The first offset, and a further one of the same surface. */
  readonly distances: readonly [number, number];
}

/** Times are medians of CPU time in ms. The rest is about the first offset. */
export interface Outcome {
  readonly first: number;
  readonly further: number;
  readonly samples: readonly Vec3[];
  readonly poles: number;
  readonly bytes: number;
}

const MAX_DEGREE = 14;
const MAX_SEGMENTS = 100;

/** It makes no use of the normals. */
function surfaceThrough(oc: Oc, { points }: NestedGrid): Occt.Handle_Geom_Surface {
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

function offsetOf(
  oc: Oc,
  surface: Occt.Handle_Geom_Surface,
  distance: number,
  tolerance: number,
): Occt.GeomConvert_ApproxSurface {
  const offset = new oc.Handle_Geom_Surface_2(new oc.Geom_OffsetSurface(surface, distance, false));
  const c1 = oc.GeomAbs_Shape.GeomAbs_C1 as Occt.GeomAbs_Shape;
  return new oc.GeomConvert_ApproxSurface_1(offset, tolerance, c1, c1, MAX_DEGREE, MAX_DEGREE, MAX_SEGMENTS, 1);
}

/** With OpenCascade's default of 12 decimals. */
function stepBytes(oc: Oc, spline: Occt.Geom_BSplineSurface): number {
  const face = new oc.BRepBuilderAPI_MakeFace_8(new oc.Handle_Geom_Surface_2(spline), 1e-7).Face();
  const writer = new oc.STEPControl_Writer_1();
  const asIs = oc.STEPControl_StepModelType.STEPControl_AsIs as Occt.STEPControl_StepModelType;
  writer.Transfer(face, asIs, true, new oc.Message_ProgressRange_1());
  writer.Write('/peer.step');
  return oc.FS.readFile('/peer.step').length;
}

export async function runInWebAssembly({ grid, tolerance, distances }: Task): Promise<Outcome> {
  return (await openKernel()).run((oc) => {
    let surface!: Occt.Handle_Geom_Surface;
    let offset!: Occt.GeomConvert_ApproxSurface;
    const first = medianTime(
      () => (offset = offsetOf(oc, (surface = surfaceThrough(oc, grid)), distances[0], tolerance)),
    );
    const further = medianTime(() => offsetOf(oc, surface, distances[1], tolerance));
    const spline = offset.Surface().get();
    const samples = sample((u, v) => {
      const point = spline.Value(u * spline.UKnot(spline.NbUKnots()), v * spline.VKnot(spline.NbVKnots()));
      return [point.X(), point.Y(), point.Z()];
    });
    return { first, further, samples, poles: spline.NbUPoles() * spline.NbVPoles(), bytes: stepBytes(oc, spline) };
  });
}

/** All in one process, since the kernel takes seconds to start. */
export function runNatively(tasks: readonly Task[]): Outcome[] {
  const input = JSON.stringify({ tasks, lines: LINES, maxDegree: MAX_DEGREE, maxSegments: MAX_SEGMENTS });
  const output = execFileSync(checkerPython('ocp'), [inProject('bench/peer.py')], {
    input,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  // The kernel's STEP writer prints too.
  return JSON.parse(output.split('\n').find((line) => line.startsWith('[{'))!);
}
