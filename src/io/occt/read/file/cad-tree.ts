// The products of a file as a tree, with their names and colours.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { toSrgb } from '../../../../base/color.js';
import type { Vec3 } from '../../../../math/vec3.js';
import type { Scope } from '../../kernel/scope.js';
import { findShapes, ShapeMap } from '../../kernel/shapes.js';

interface Labelled {
  readonly name?: string;
  readonly color?: Vec3;
}

/** A part with its `shape`, or an assembly of `components`. One that is placed many times is the same object. */
export interface Product extends Labelled {
  readonly shape?: Occt.TopoDS_Shape;
  /** Solids, shells and faces of `shape` that have a colour of their own. */
  readonly painted: readonly { readonly shape: Occt.TopoDS_Shape; readonly color: Vec3 }[];
  readonly components: readonly Component[];
}

interface Component extends Labelled {
  readonly product: Product;
  readonly location: Occt.TopLoc_Location;
}

function nameOf({ oc }: Scope, label: Occt.TDF_Label): string | undefined {
  const attribute = new oc.Handle_TDF_Attribute_1();
  if (!label.FindAttribute_1(oc.TDataStd_Name.GetID(), attribute)) return undefined;
  const name = (attribute.get() as Occt.TDataStd_Name).Get();
  // The kernel makes UTF-8 of it, and embind then makes a character of each byte.
  const bytes = Uint8Array.from(new oc.TCollection_AsciiString_13(name, 0).ToCString() as string, (byte) =>
    byte.charCodeAt(0),
  );
  return new TextDecoder().decode(bytes).trim() || undefined;
}

/** The products that no other holds. */
export function readProducts(scope: Scope, document: Occt.TDocStd_Document): Product[] {
  const { oc } = scope;
  const tool = oc.XCAFDoc_ShapeTool;
  const colors = oc.XCAFDoc_DocumentTool.ColorTool(document.Main()).get();
  const colorOf = (label: Occt.TDF_Label): Vec3 | undefined => {
    const color = new oc.Quantity_Color_1();
    const types = [oc.XCAFDoc_ColorType.XCAFDoc_ColorSurf, oc.XCAFDoc_ColorType.XCAFDoc_ColorGen];
    if (!types.some((type) => colors.GetColor_4(label, type as Occt.XCAFDoc_ColorType, color))) return undefined;
    return [toSrgb(color.Red()), toSrgb(color.Green()), toSrgb(color.Blue())];
  };
  const labelsOf = (fill: (labels: Occt.TDF_LabelSequence) => unknown): Occt.TDF_Label[] => {
    const labels = new oc.TDF_LabelSequence_1();
    fill(labels);
    return Array.from({ length: labels.Length() }, (_, k) => labels.Value(k + 1));
  };
  const known = new Map<number, Product>();
  const componentAt = (label: Occt.TDF_Label): Component[] => {
    const part = new oc.TDF_Label();
    if (!tool.GetReferredShape(label, part)) return [];
    return [
      {
        name: nameOf(scope, label),
        color: colorOf(label),
        product: productAt(part),
        location: tool.GetLocation(label),
      },
    ];
  };
  const productAt = (label: Occt.TDF_Label): Product => {
    if (known.has(label.Tag())) return known.get(label.Tag())!;
    const members = tool.IsReference(label) ? [label] : labelsOf((labels) => tool.GetComponents(label, labels, false));
    const painted = labelsOf((labels) => tool.GetSubShapes(label, labels)).flatMap((part) => {
      const color = colorOf(part);
      return color ? [{ shape: tool.GetShape_2(part), color }] : [];
    });
    const shape = members.length > 0 ? undefined : tool.GetShape_2(label);
    const product = {
      name: nameOf(scope, label),
      color: colorOf(label),
      shape,
      painted,
      components: members.flatMap(componentAt),
    };
    known.set(label.Tag(), product);
    return product;
  };
  return labelsOf((labels) => oc.XCAFDoc_DocumentTool.ShapeTool(document.Main()).get().GetFreeShapes(labels)).map(
    productAt,
  );
}

export interface PlacedPart extends Labelled {
  readonly product: Product;
  /** Where it stands in the assembly. */
  readonly shape: Occt.TopoDS_Shape;
  readonly faces: readonly Occt.TopoDS_Shape[];
  /** The number of its first face. */
  readonly first: number;
}

/** Every part where it stands, with the innermost name and colour. A part that is used twice comes twice. */
export function placedParts(scope: Scope, roots: readonly Product[]): PlacedPart[] {
  const parts: PlacedPart[] = [];
  let first = 1;
  const visit = (product: Product, location: Occt.TopLoc_Location, outer: Labelled): void => {
    const { name = outer.name, color = outer.color } = product;
    for (const each of product.components) {
      visit(each.product, location.Multiplied(each.location), { name: each.name ?? name, color: each.color ?? color });
    }
    if (!product.shape) return;
    const shape = product.shape.Moved(location, false);
    const faces = findShapes(scope, shape, 'FACE');
    parts.push({ name, color, product, shape, faces, first });
    first += faces.length;
  };
  for (const root of roots) visit(root, new scope.oc.TopLoc_Location_1(), {});
  return parts;
}

/** The colour of each face of a part, in their order. A face's own comes before that of its shell or solid. */
export function faceColors(scope: Scope, { shape, painted }: Product): (Vec3 | undefined)[] {
  const colors = new ShapeMap<Vec3>(scope);
  const groups = painted.map(({ shape, color }) => ({ faces: findShapes(scope, shape, 'FACE'), color }));
  for (const { faces, color } of groups.sort((a, b) => b.faces.length - a.faces.length)) {
    for (const face of faces) colors.set(face, color);
  }
  return findShapes(scope, shape!, 'FACE').map((face) => colors.get(face));
}
