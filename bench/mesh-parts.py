"""Meshes each STEP file of a folder to binary STL with OpenCascade, and prints what the parts were as JSON."""
import json
import sys
from pathlib import Path

from OCP.Bnd import Bnd_Box
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepGProp import BRepGProp
from OCP.BRepMesh import BRepMesh_IncrementalMesh
from OCP.GeomAbs import GeomAbs_Torus
from OCP.GProp import GProp_GProps
from OCP.STEPControl import STEPControl_Reader
from OCP.StlAPI import StlAPI_Writer
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

DEFLECTION_SHARE = 2e-4
DEFLECTION_ANGLE = 0.3


def mesh(path, target):
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    shape = reader.OneShape()
    properties, box, kinds = GProp_GProps(), Bnd_Box(), []
    BRepGProp.VolumeProperties_s(shape, properties, 1e-4)
    BRepBndLib.Add_s(shape, box)
    faces = TopExp_Explorer(shape, TopAbs_FACE)
    while faces.More():
        kinds.append(BRepAdaptor_Surface(TopoDS.Face(faces.Current())).GetType().value)
        faces.Next()
    BRepMesh_IncrementalMesh(shape, DEFLECTION_SHARE * box.SquareExtent() ** 0.5, False, DEFLECTION_ANGLE, False)
    writer = StlAPI_Writer()
    writer.ASCIIMode = False
    writer.Write(shape, str(target / f"{path.stem}.stl"))
    splines = sum(kind > GeomAbs_Torus.value for kind in kinds)
    return dict(name=path.stem, volume=properties.Mass(), faces=len(kinds), splines=splines)


source, target = map(Path, sys.argv[1:])
paths = sorted(path for path in source.iterdir() if path.suffix.lower() in (".step", ".stp"))
print("\n" + json.dumps([mesh(path, target) for path in paths]))
