"""Reads the STEP and IGES files named on standard input in OpenCascade 8, and prints what each holds as JSON."""
import json
import sys

from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IGESControl import IGESControl_Reader
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.StepBasic import StepBasic_Product
from OCP.TopAbs import TopAbs_FACE, TopAbs_SHELL, TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer


def find(shape, kind):
    each = TopExp_Explorer(shape, kind)
    while each.More():
        yield each.Current()
        each.Next()


def mass(integrate, shape):
    properties = GProp_GProps()
    integrate(shape, properties, 1e-6)
    return properties.Mass()


def product_names(model):
    entities = (model.Value(k + 1) for k in range(model.NbEntities()))
    return [entity.Name().ToCString() for entity in entities if isinstance(entity, StepBasic_Product)]


def read(path):
    is_step = path.lower().endswith((".step", ".stp"))
    reader = STEPControl_Reader() if is_step else IGESControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    shape = reader.OneShape()
    if shape.IsNull():
        return dict(valid=False, solids=0, shells=0, faces=0, volume=0, area=0, tolerance=0, names=[])
    solids = list(find(shape, TopAbs_SOLID))
    return dict(
        valid=BRepCheck_Analyzer(shape).IsValid(),
        solids=len(solids),
        shells=len(list(find(shape, TopAbs_SHELL))),
        faces=len(list(find(shape, TopAbs_FACE))),
        volume=sum(mass(BRepGProp.VolumeProperties_s, solid) for solid in solids),
        area=mass(BRepGProp.SurfaceProperties_s, shape),
        tolerance=ShapeAnalysis_ShapeTolerance().Tolerance(shape, 1),
        names=product_names(reader.Model()) if is_step else [],
    )


print("\n" + json.dumps([read(path) for path in json.load(sys.stdin)]))
