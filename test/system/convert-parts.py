"""Builds parts with freeform faces in OpenCascade, and saves each as STEP in the folder that is named."""
import math
import sys

from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse
from OCP.BRepAdaptor import BRepAdaptor_Curve
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeEdge,
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakeWire,
    BRepBuilderAPI_NurbsConvert,
)
from OCP.BRepFilletAPI import BRepFilletAPI_MakeFillet
from OCP.BRepOffsetAPI import BRepOffsetAPI_ThruSections
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCone, BRepPrimAPI_MakeCylinder, BRepPrimAPI_MakePrism
from OCP.GeomAbs import GeomAbs_BSplineCurve
from OCP.gp import gp_Ax2, gp_Dir, gp_Elips, gp_Pnt, gp_Vec
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.TopAbs import TopAbs_EDGE
from OCP.TopExp import TopExp_Explorer
from OCP.TopoDS import TopoDS

UP = gp_Dir(0, 0, 1)


def edges(shape):
    found, explorer = [], TopExp_Explorer(shape, TopAbs_EDGE)
    while explorer.More():
        if not any(edge.IsSame(explorer.Current()) for edge in found):
            found.append(TopoDS.Edge(explorer.Current()))
        explorer.Next()
    return found


def ellipse(x, z, major, minor, turn=0):
    axes = gp_Ax2(gp_Pnt(x, 0, z), UP, gp_Dir(math.cos(turn), math.sin(turn), 0))
    return BRepBuilderAPI_MakeWire(BRepBuilderAPI_MakeEdge(gp_Elips(axes, major, minor)).Edge()).Wire()


def filleted(shape, chosen, *radii):
    fillet = BRepFilletAPI_MakeFillet(shape)
    for edge in edges(shape):
        if chosen(BRepAdaptor_Curve(edge)):
            fillet.Add(*radii, edge)
    return fillet.Shape()


def tee():
    """Two cylinders, with a rolling-ball blend where they meet."""
    run = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(-30, 0, 0), gp_Dir(1, 0, 0), gp_Dir(0, 0, -1)), 15, 60).Shape()
    joined = BRepAlgoAPI_Fuse(run, BRepPrimAPI_MakeCylinder(9, 30).Shape()).Shape()
    return filleted(joined, lambda curve: curve.GetType() == GeomAbs_BSplineCurve, 3)


def loft():
    """A bent and twisted loft with a hole through its closed freeform face."""
    sections = BRepOffsetAPI_ThruSections(True)
    for wire in [ellipse(0, 0, 20, 14), ellipse(5, 25, 15, 12, 0.2), ellipse(2, 50, 18, 12, 0.4)]:
        sections.AddWire(wire)
    drill = BRepPrimAPI_MakeCylinder(gp_Ax2(gp_Pnt(3, -40, 25), gp_Dir(0, 1, 0)), 4, 80).Shape()
    return BRepAlgoAPI_Cut(sections.Shape(), drill).Shape()


def tapered():
    """A box with a fillet whose radius grows."""
    along_top = lambda curve: all(curve.Value(t).Z() > 19 and curve.Value(t).Y() < 1 for t in (curve.FirstParameter(), curve.LastParameter()))
    return filleted(BRepPrimAPI_MakeBox(50, 30, 20).Shape(), along_top, 3, 9)


def oval():
    """An elliptic prism with a rounded rim."""
    prism = BRepPrimAPI_MakePrism(BRepBuilderAPI_MakeFace(ellipse(0, 0, 30, 20)).Face(), gp_Vec(0, 0, 15)).Shape()
    return filleted(prism, lambda curve: curve.Value(curve.FirstParameter()).Z() > 14, 4)


def splines():
    """A pointed cone and a block whose faces are all written as B-splines."""
    block = BRepPrimAPI_MakeBox(gp_Pnt(-20, -20, -10), 40, 40, 10).Shape()
    return BRepBuilderAPI_NurbsConvert(BRepAlgoAPI_Fuse(block, BRepPrimAPI_MakeCone(12, 0, 25).Shape()).Shape()).Shape()


for build in [tee, loft, tapered, oval, splines]:
    writer = STEPControl_Writer()
    writer.Transfer(build(), STEPControl_AsIs)
    writer.Write(f"{sys.argv[1]}/{build.__name__}.step")
