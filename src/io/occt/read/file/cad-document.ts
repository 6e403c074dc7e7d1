// Has the kernel parse and translate a file, into a document with names, colours and placements.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { InputError } from '../../../../base/errors.js';
import { MILLIMETRES_PER, UNITS, type Unit } from '../../../../base/units.js';
import type { CadFormat } from '../cad-model.js';
import { turnedShells } from './cad-faults.js';
import { moveSphereSeams, spheresOf } from './sphere-seams.js';

type Oc = Occt.OpenCascadeInstance;

/** A file in the kernel, which has turned its lengths into millimetres. */
interface CadDocument {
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

function readStep(
  oc: Oc,
  bytes: Uint8Array,
  target: Occt.Handle_TDocStd_Document,
  seamsMoved: boolean,
): Omit<CadDocument, 'document'> {
  const reader = new oc.STEPCAFControl_Reader_1();
  for (const mode of ['Layer', 'Props', 'SHUO', 'GDT', 'Mat', 'View'] as const) reader[`Set${mode}Mode`](false);
  parse(oc, reader, bytes, 'step');
  if (seamsMoved) moveSphereSeams(oc, reader.Reader().WS().get());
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
  reader.SetLayerMode(false);
  parse(oc, reader, bytes, 'iges');
  reader.Transfer(target, new oc.Message_ProgressRange_1());
  const millimetres = reader.IGESModel().get().GlobalSection().UnitValue();
  return {
    session: reader.WS().get(),
    unit: UNITS.find((unit) => Math.abs(MILLIMETRES_PER[unit] - millimetres) < 1e-9),
  };
}

function translate(oc: Oc, bytes: Uint8Array, format: CadFormat, seamsMoved = false): CadDocument {
  const document = new oc.TDocStd_Document(new oc.TCollection_ExtendedString_1());
  oc.XCAFDoc_ShapeTool.SetAutoNaming(false);
  return {
    document,
    ...(format === 'step' ? readStep : readIges)(oc, bytes, new oc.Handle_TDocStd_Document_2(document), seamsMoved),
  };
}

/** Faces that had to be turned round may be the kernel's own mistake, so such a file is tried a second way. */
export function openDocument(oc: Oc, bytes: Uint8Array, format: CadFormat): CadDocument {
  const first = translate(oc, bytes, format);
  const turned = turnedShells(first.session).length;
  if (format !== 'step' || turned === 0 || spheresOf(oc, first.session).length === 0) return first;
  const second = translate(oc, bytes, format, true);
  return turnedShells(second.session).length < turned ? second : first;
}
