"""Prints what IfcOpenShell makes of each IFC file named on the command line, as one JSON list."""
import json
import sys

import ifcopenshell
import ifcopenshell.geom
import ifcopenshell.util.shape
import ifcopenshell.validate


def check(path):
    model = ifcopenshell.open(path)
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(model, logger, express_rules=True)
    settings = ifcopenshell.geom.settings()
    settings.set("use-world-coords", True)
    settings.set("mesher-angular-deflection", 0.15)
    shapes = [ifcopenshell.geom.create_shape(settings, element) for element in model.by_type("IfcElement")]
    surfaces = model.by_type("IfcRationalBSplineSurfaceWithKnots")
    return {
        "faults": [{"rule": str(entry.get("attribute")), "message": entry["message"]} for entry in logger.statements],
        "view": model.header.file_description.description[0],
        "system": model.header.file_name.originating_system,
        "leastWeight": min((weight for one in surfaces for row in one.WeightsData for weight in row), default=None),
        "areas": [ifcopenshell.util.shape.get_area(shape.geometry) for shape in shapes],
        "volumes": [ifcopenshell.util.shape.get_volume(shape.geometry) for shape in shapes],
    }


print(json.dumps([check(path) for path in sys.argv[1:]]))
