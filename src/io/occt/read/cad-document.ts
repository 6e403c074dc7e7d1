import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { InputError } from '../../../base/errors.js';
import { MILLIMETRES_PER, UNITS, type Unit } from '../../../base/units.js';
import type { CadFormat } from './cad-text.js';

type Oc = Occt.OpenCascadeInstance;

/** A file in the kernel, which has turned its lengths into millimetres. */
export interface CadDocument {
  readonly document: Occt.TDocStd_Document;
  readonly session: Occt.XSControl_WorkSession;
  /** Absent if the file states none of those that pnsurf knows. */
  readonly unit?: Unit;
}

const STEP_UNITS: Record<Unit, RegExp> = {
  mm: /^(millimet(re|er)s?|mm)$/i,
  cm: /^(centimet(re|er)s?|cm)$/i,
  m: /^(met(re|er)s?|m)$/i,
  in: /^(inch(es)?|in)$/i,
  ft: /^(foot|feet|ft)$/i,
};

const PATH = '/input';

function parse(oc: Oc, reader: { ReadFile(path: string): unknown }, bytes: Uint8Array, format: CadFormat): void {
  oc.FS.writeFile(PATH, bytes);
  try {
    if (reader.ReadFile(PATH) === oc.IFSelect_ReturnStatus.IFSelect_RetDone) return;
  } finally {
    oc.FS.unlink(PATH);
  }
  throw new InputError(
    'malformed',
    `The ${format.toUpperCase()} file is damaged and cannot be parsed. Export it again.`,
  );
}

function readStep(oc: Oc, bytes: Uint8Array, target: Occt.Handle_TDocStd_Document): Omit<CadDocument, 'document'> {
  const reader = new oc.STEPCAFControl_Reader_1();
  for (const mode of ['Color', 'Layer', 'Props', 'SHUO', 'GDT', 'Mat', 'View'] as const)
    reader[`Set${mode}Mode`](false);
  parse(oc, reader, bytes, 'step');
  reader.Transfer_1(target, new oc.Message_ProgressRange_1());
  const plain = reader.Reader();
  const [lengths, angles, solidAngles] = [0, 1, 2].map(() => new oc.TColStd_SequenceOfAsciiString_1());
  plain.FileUnits(lengths, angles, solidAngles);
  const name = lengths.Length() > 0 ? lengths.Value(1).ToCString() : '';
  return { session: plain.WS().get(), unit: UNITS.find((unit) => STEP_UNITS[unit].test(name)) };
}

function readIges(oc: Oc, bytes: Uint8Array, target: Occt.Handle_TDocStd_Document): Omit<CadDocument, 'document'> {
  const reader = new oc.IGESCAFControl_Reader_1();
  // By default the reader moves poles to remove knots.
  oc.Interface_Static.SetIVal('read.iges.bspline.continuity', 0);
  reader.SetColorMode(false);
  reader.SetLayerMode(false);
  parse(oc, reader, bytes, 'iges');
  reader.Transfer(target, new oc.Message_ProgressRange_1());
  const millimetres = reader.IGESModel().get().GlobalSection().UnitValue();
  return {
    session: reader.WS().get(),
    unit: UNITS.find((unit) => Math.abs(MILLIMETRES_PER[unit] - millimetres) < 1e-9),
  };
}

export function openDocument(oc: Oc, bytes: Uint8Array, format: CadFormat): CadDocument {
  const document = new oc.TDocStd_Document(new oc.TCollection_ExtendedString_1());
  oc.XCAFDoc_ShapeTool.SetAutoNaming(false);
  return {
    document,
    ...(format === 'step' ? readStep : readIges)(oc, bytes, new oc.Handle_TDocStd_Document_2(document)),
  };
}

function nameOf(oc: Oc, label: Occt.TDF_Label): string | undefined {
  const attribute = new oc.Handle_TDF_Attribute_1();
  if (!label.FindAttribute_1(oc.TDataStd_Name.GetID(), attribute)) return undefined;
  const name = (attribute.get() as Occt.TDataStd_Name).Get();
  // The kernel makes UTF-8 of it, and embind then makes a character of each byte.
  const bytes = Uint8Array.from(new oc.TCollection_AsciiString_13(name, 0).ToCString() as string, (byte) =>
    byte.charCodeAt(0),
  );
  return new TextDecoder().decode(bytes).trim() || undefined;
}

const labelsOf = (labels: Occt.TDF_LabelSequence): Occt.TDF_Label[] =>
  Array.from({ length: labels.Length() }, (_, k) => labels.Value(k + 1));

export interface PlacedFace {
  readonly shape: Occt.TopoDS_Shape;
  /** Of the innermost named part that holds it. */
  readonly name?: string;
}

/** Every face where it stands in the assembly. A part that is used twice gives its faces twice. */
export function placedFaces(oc: Oc, document: Occt.TDocStd_Document): PlacedFace[] {
  const tool = oc.XCAFDoc_ShapeTool;
  const [FACE, ANY] = [oc.TopAbs_ShapeEnum.TopAbs_FACE, oc.TopAbs_ShapeEnum.TopAbs_SHAPE] as Occt.TopAbs_ShapeEnum[];
  const faces: PlacedFace[] = [];
  const visit = (label: Occt.TDF_Label, location: Occt.TopLoc_Location, outerName?: string): void => {
    const name = nameOf(oc, label) ?? outerName;
    const part = new oc.TDF_Label();
    const components = new oc.TDF_LabelSequence_1();
    if (tool.GetReferredShape(label, part)) visit(part, location.Multiplied(tool.GetLocation(label)), name);
    else if (tool.GetComponents(label, components, false)) {
      for (const component of labelsOf(components)) visit(component, location, name);
    } else {
      const shape = tool.GetShape_2(label).Moved(location, false);
      for (const each = new oc.TopExp_Explorer_2(shape, FACE, ANY); each.More(); each.Next()) {
        faces.push({ shape: each.Current(), name });
      }
    }
  };
  const roots = new oc.TDF_LabelSequence_1();
  oc.XCAFDoc_DocumentTool.ShapeTool(document.Main()).get().GetFreeShapes(roots);
  for (const root of labelsOf(roots)) visit(root, new oc.TopLoc_Location_1());
  return faces;
}
