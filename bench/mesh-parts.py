"""Takes pairs of a STEP file and the binary STL to mesh it to with OpenCascade. Prints the counts of faces as JSON."""
import json
import sys

from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_Torus
from OCP.STEPControl import STEPControl_Reader
from OCP.StlAPI import StlAPI_Writer
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

DEFLECTION_SHARE = 2e-4
DEFLECTION_ANGLE = 0.3


def mesh(path, target):
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    shape = reader.OneShape()
    box, kinds = Bnd_Box(), []
    BRepBndLib.Add_s(shape, box)
    faces = TopExp_Explorer(shape, TopAbs_FACE)
    while faces.More():
        kinds.append(BRepAdaptor_Surface(TopoDS.Face(faces.Current())).GetType().value)
        faces.Next()
    BRepMesh_IncrementalMesh(shape, DEFLECTION_SHARE * box.SquareExtent() ** 0.5, False, DEFLECTION_ANGLE, False)
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    writer.Write(shape, target)
    splines = sum(kind > GeomAbs_Torus.value for kind in kinds)
    return dict(faces=len(kinds), splines=splines)


print("\n" + json.dumps(list(map(mesh, sys.argv[1::2], sys.argv[2::2]))))
