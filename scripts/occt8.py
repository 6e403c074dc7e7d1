"""Reads the STEP and IGES files named on standard input in OpenCascade 8, and prints a line of JSON for each."""
import json
import os
import resource
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.dont_write_bytecode = True

from OCP.BRep import BRep_Tool
from OCP.BRepCheck import BRepCheck_Analyzer, BRepCheck_Face, BRepCheck_NoError, BRepCheck_Wire
from OCP.gp import gp_Pnt
from OCP.IGESControl import IGESControl_Reader
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.StepBasic import StepBasic_Product
from OCP.TopAbs import TopAbs_EDGE, TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID, TopAbs_VERTEX, TopAbs_WIRE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS, TopoDS_Edge
from occt8_mass import face_mass, find

CPU_SECONDS_A_FILE = 90
UNREAD = dict(valid=False, solids=0, shells=0, faces=0, volume=0, area=0, tolerance=0, names=[])


def product_names(model):
    entities = (model.Value(k + 1) for k in range(model.NbEntities()))
    return [entity.Name().ToCString() for entity in entities if isinstance(entity, StepBasic_Product)]


def corner(shape):
    return next((BRep_Tool.Pnt_s(TopoDS.Vertex(vertex)) for vertex in find(shape, TopAbs_VERTEX)), gp_Pnt())


def face_fault(face, analyzer):
    for edge in find(face, TopAbs_EDGE):
        if not analyzer.IsValid(edge):
            return "an edge or vertex off its faces", edge
    for wire in find(face, TopAbs_WIRE):
        check = BRepCheck_Wire(TopoDS.Wire(wire))
        statuses = check.Closed(), check.Closed2d(face), check.SelfIntersect(face, TopoDS_Edge(), TopoDS_Edge())
        for status in set(statuses) - {BRepCheck_NoError}:
            return status.name, wire
    check = BRepCheck_Face(face)
    for status in {check.IntersectWires(), check.ClassifyWires(), check.OrientationOfWires()} - {BRepCheck_NoError}:
        return status.name, face
    return "a fault", face


def faults(shape, analyzer):
    """Why a shape is not valid, and near where. The bindings cannot give the analyzer's own list."""
    found = []
    for number, face in enumerate(find(shape, TopAbs_FACE), 1):
        if not analyzer.IsValid(face):
            what, where = face_fault(TopoDS.Face(face), analyzer)
            found.append(f"Face {number} has {what} near ({', '.join(f'{x:.5g}' for x in corner(where).Coord())}).")
    return found[:10] or ["Its faces are valid, but a shell is open or turned the wrong way."]


def read(path):
    is_step = path.lower().endswith((".step", ".stp"))
    reader = STEPControl_Reader() if is_step else IGESControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    shape = reader.OneShape()
    if shape.IsNull():
        return dict(UNREAD, faults=["It holds no shape."])
    solids = list(find(shape, TopAbs_SOLID))
    area = volume = 0
    for solid in solids:
        origin = corner(solid)
        for face in find(solid, TopAbs_FACE):
            area, volume = (area, volume) + face_mass(face, origin)
    loose = TopExp_Explorer(shape, TopAbs_FACE, TopAbs_SOLID)
    while loose.More():
        area += face_mass(loose.Current(), gp_Pnt())[0]
        loose.Next()
    analyzer = BRepCheck_Analyzer(shape)
    return dict(
        valid=analyzer.IsValid(),
        solids=len(solids),
        shells=len(list(find(shape, TopAbs_SHELL))),
        faces=len(list(find(shape, TopAbs_FACE))),
        volume=volume,
        area=area,
        tolerance=ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1),
        names=product_names(reader.Model()) if is_step else [],
        faults=[] if analyzer.IsValid() else faults(shape, analyzer),
    )


def read_apart(path):
    """In a child, so that a file on which the kernel crashes or stalls costs no other its reading."""
    source, sink = os.pipe()
    child = os.fork()
    if child == 0:
        resource.setrlimit(resource.RLIMIT_CPU, (CPU_SECONDS_A_FILE, CPU_SECONDS_A_FILE))
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        try:
            text = json.dumps(read(path), allow_nan=False)
        except Exception as error:
            text = json.dumps(dict(UNREAD, faults=[repr(error)]))
        os.write(sink, text.encode())
        os._exit(0)
    os.close(sink)
    with os.fdopen(source) as answer:
        text = answer.read()
    os.waitpid(child, 0)
    return text or json.dumps(dict(UNREAD, faults=[f"The kernel crashed, or took over {CPU_SECONDS_A_FILE} s."]))


for path in json.load(sys.stdin):
    print(read_apart(path), flush=True)
