// A body as products of the kernel's document, with their names, colours and placements.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { Vec3 } from '../../../math/vec3.js';
import type { Brep } from '../../../topology/brep.js';
import type { NamedBrep } from '../../exchange/export-task.js';
import type { Scope } from '../kernel/scope.js';
import { ShapeBuilder } from './build-shape.js';
import { toLocation } from './to-geometry.js';

/** @param mark Gives the text that stands for a name inside the kernel. */
export function addProducts(
  scope: Scope,
  document: Occt.TDocStd_Document,
  body: NamedBrep,
  mark: (name: string) => string,
): void {
  const { oc } = scope;
  const shapes = oc.XCAFDoc_DocumentTool.ShapeTool(document.Main()).get();
  const colors = oc.XCAFDoc_DocumentTool.ColorTool(document.Main()).get();
  const { XCAFDoc_ColorSurf, XCAFDoc_ColorCurv } = oc.XCAFDoc_ColorType;
  const describe = (label: Occt.TDF_Label, name?: string, color?: Vec3, type = XCAFDoc_ColorSurf): void => {
    if (name !== undefined) oc.TDataStd_Name.Set_1(label, new oc.TCollection_ExtendedString_2(mark(name), false));
    const space = oc.Quantity_TypeOfColor.Quantity_TOC_sRGB as Occt.Quantity_TypeOfColor;
    if (color) colors.SetColor_2(label, new oc.Quantity_Color_3(...color, space), type as Occt.XCAFDoc_ColorType);
  };
  const labels = new Map<Brep, Occt.TDF_Label>();
  const add = (brep: Brep, name: string, color: Vec3): Occt.TDF_Label => {
    if (labels.has(brep)) return labels.get(brep)!;
    const builder = new ShapeBuilder(scope, brep);
    const label = brep.instances ? shapes.NewShape() : shapes.AddShape(builder.shape(), false, false);
    labels.set(brep, label);
    describe(
      label,
      name,
      brep.instances ? undefined : color,
      brep.faces.length > 0 ? XCAFDoc_ColorSurf : XCAFDoc_ColorCurv,
    );
    for (const [{ color }, face] of builder.faces)
      if (color) describe(shapes.AddSubShape_1(label, face), undefined, color);
    for (const { brep: part, placement, ...own } of brep.instances ?? []) {
      const product = add(part, part.name ?? `${body.name} ${labels.size}`, part.color ?? color);
      describe(shapes.AddComponent_1(label, product, toLocation(scope, placement)), own.name ?? '', own.color);
    }
    return label;
  };
  add(body.brep, body.name, body.color);
  if (body.brep.instances) shapes.UpdateAssemblies();
}
