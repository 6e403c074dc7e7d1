"""The route of peer.ts in native OpenCascade 8. Reads tasks as JSON, and prints their outcomes on one line."""
import json
import os
import statistics
import sys
import tempfile
import time

from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace
from OCP.collections import Array2_gp_Pnt
from OCP.Geom import Geom_OffsetSurface
from OCP.GeomAbs import GeomAbs_C1
from OCP.GeomAPI import GeomAPI_PointsToBSplineSurface
from OCP.GeomConvert import GeomConvert_ApproxSurface
from OCP.gp import gp_Pnt
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer

request = json.load(sys.stdin)


def median_time(work):
    """The median CPU time in ms of up to five runs, and the last result."""
    times = []
    while len(times) < 5 and sum(times) < 400:
        start = time.process_time()
        result = work()
        times.append(1000 * (time.process_time() - start))
    return statistics.median(times), result


def step_bytes(spline):
    writer = STEPControl_Writer()
    writer.Transfer(BRepBuilderAPI_MakeFace(spline, 1e-7).Face(), STEPControl_AsIs)
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "peer.step")
        writer.Write(path)
        return os.path.getsize(path)


def run(grid, tolerance, distances):
    # Filling the array is Python's time and not the kernel's, so it is not counted.
    array = Array2_gp_Pnt(1, len(grid["points"]), 1, len(grid["points"][0]))
    for i, row in enumerate(grid["points"]):
        for j, point in enumerate(row):
            array.SetValue(i + 1, j + 1, gp_Pnt(*point))

    def surface_through():
        builder = GeomAPI_PointsToBSplineSurface()
        builder.Interpolate(array, False)
        return builder.Surface()

    def offset_of(surface, distance):
        degree, segments = request["maxDegree"], request["maxSegments"]
        offset = Geom_OffsetSurface(surface, distance, False)
        return GeomConvert_ApproxSurface(offset, tolerance, GeomAbs_C1, GeomAbs_C1, degree, degree, segments, 1).Surface()

    first, spline = median_time(lambda: offset_of(surface_through(), distances[0]))
    surface = surface_through()
    further, _ = median_time(lambda: offset_of(surface, distances[1]))
    end_u, end_v = spline.UKnot(spline.NbUKnots()), spline.VKnot(spline.NbVKnots())
    samples = [spline.Value(u * end_u, v * end_v).Coord() for u in request["lines"] for v in request["lines"]]
    poles = spline.NbUPoles() * spline.NbVPoles()
    return {"first": first, "further": further, "samples": samples, "poles": poles, "bytes": step_bytes(spline)}


outcomes = [run(**task) for task in request["tasks"]]
print("\n" + json.dumps(outcomes), flush=True)
