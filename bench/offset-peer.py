"""OpenCascade 8's own offset. Reads [input, distance, output] triples as JSON on standard input, and prints a line of
JSON for each. Two joins and two tolerances are tried, each in a child with a time limit, and the best result is written.
The solids of an assembly are offset one by one."""
import json
import os
import resource
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True

from OCP.BRep import BRep_Builder
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.BRepOffset import BRepOffset_Skin
from OCP.BRepOffsetAPI import BRepOffsetAPI_MakeOffsetShape
from OCP.GeomAbs import GeomAbs_Arc, GeomAbs_Intersection
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Reader, STEPControl_Writer
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS_Compound

CPU_SECONDS_A_TRY = 5
TRIES = [(join, tolerance) for tolerance in (1e-4, 1e-2) for join in (GeomAbs_Intersection, GeomAbs_Arc)]
# Exit statuses of a try, the best first.
GOOD, VALID, INVALID, FAILED = range(4)


def mass(shape, properties):
    found = GProp_GProps()
    properties(shape, found)
    return found.Mass()


def attempt(part, distance, join, tolerance, output, best):
    made = []
    found = TopExp_Explorer(part, TopAbs_SOLID)
    while found.More():
        maker = BRepOffsetAPI_MakeOffsetShape()
        maker.PerformByJoin(found.Current(), distance, tolerance, BRepOffset_Skin, False, False, join)
        if not maker.IsDone() or maker.Shape().IsNull():
            return FAILED
        made.append(maker.Shape())
        found.Next()
    shape = TopoDS_Compound()
    BRep_Builder().MakeCompound(shape)
    for each in made:
        BRep_Builder().Add(shape, each)
    grade = INVALID
    if BRepCheck_Analyzer(shape).IsValid():
        change = mass(shape, BRepGProp.VolumeProperties_s) - mass(part, BRepGProp.VolumeProperties_s)
        share = change / (distance * mass(part, BRepGProp.SurfaceProperties_s))
        grade = GOOD if abs(share - 1) <= 0.1 else VALID if 0.25 <= share <= 1.5 else INVALID
    if grade < best:
        writer = STEPControl_Writer()
        writer.Transfer(shape, STEPControl_AsIs)
        writer.Write(output)
    return grade


def offset(part, distance, output):
    best, seconds = FAILED, 0
    for join, tolerance in TRIES:
        child = os.fork()
        if child == 0:
            resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS_A_TRY, CPU_SECONDS_A_TRY))
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            try:
                os._exit(attempt(part, distance, join, tolerance, output, best))
            finally:
                os._exit(FAILED)
        _, status, usage = os.wait4(child, 0)
        seconds += usage.ru_utime
        best = min(best, os.WEXITSTATUS(status) if os.WIFEXITED(status) else FAILED)
        if best == GOOD:
            break
    return dict(made=best < FAILED, seconds=seconds)


# The kernel prints its own messages.
answers = os.fdopen(os.dup(1), "w")
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
parts = {}
for path, distance, output in json.load(sys.stdin):
    if path not in parts:
        reader = STEPControl_Reader()
        reader.ReadFile(path)
        reader.TransferRoots()
        parts = {path: reader.OneShape()}
    print(json.dumps(offset(parts[path], distance, output)), file=answers, flush=True)
