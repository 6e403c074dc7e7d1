"""Prints what IfcOpenShell makes of each IFC file named on the command line, as one JSON list."""
import json
import sys

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.geolocation
import ifcopenshell.util.shape
import ifcopenshell.validate
import numpy


def describe(element, settings):
    """Its names and materials, and in metres the measures of its triangles. Their volume is signed."""
    materials = [material.Name for material in ifcopenshell.util.element.get_materials(element)]
    facts = {"type": element.is_a(), "name": element.Name, "globalId": element.GlobalId, "materials": materials}
    if not element.Representation:
        return facts
    shape = ifcopenshell.geom.create_shape(settings, element)
    points = numpy.array(shape.geometry.verts).reshape(-1, 3)
    corners = (points - points[0])[numpy.array(shape.geometry.faces).reshape(-1, 3)]
    box = [*points.min(axis=0), *points.max(axis=0)]
    area = ifcopenshell.util.shape.get_area(shape.geometry)
    return {**facts, "area": area, "volume": numpy.linalg.det(corners).sum() / 6, "box": box}


def check(path):
    model = ifcopenshell.open(path)
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=True)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-angular-deflection", 0.4)
    surfaces = model.by_type("IfcRationalBSplineSurfaceWithKnots")
    return {
        "faults": [{"rule": str(entry.get("attribute")), "message": entry["message"]} for entry in logger.statements],
        "view": model.header.file_description.description[0],
        "system": model.header.file_name.originating_system,
        "leastWeight": min((weight for one in surfaces for row in one.WeightsData for weight in row), default=None),
        "elements": [describe(element, settings) for element in model.by_type("IfcElement")],
        "onMap": ifcopenshell.util.geolocation.auto_xyz2enh(model, 1000, 0, 0),
    }


print(json.dumps([check(path) for path in sys.argv[1:]]))
