// What went wrong as the kernel read a file, as far as it bears on the shape.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { CadFormat } from '../cad-model.js';
import { upTo } from '../geometry/kernel-splines.js';

/** Bounded and trimmed surfaces, and the faces of solids. */
const IGES_FACES = [143, 144, 510];
/** Each of these is a face too, if no other entity is built on it. */
const IGES_SURFACES = [108, 114, 118, 120, 122, 128, 140];
/** One fault brings many others, so a few tell all. */
const MAX_FAULTS = 3;

/** The labels, such as `#12` or `D7`, of the faces that the file holds and the kernel made nothing of. */
export function lostFaces(
  oc: Occt.OpenCascadeInstance,
  session: Occt.XSControl_WorkSession,
  format: CadFormat,
): string[] {
  const model = session.Model().get();
  const process = session.MapReader();
  const stepFace = oc.StepShape_FaceSurface.get_type_descriptor();
  const isFace = (number: number): boolean => {
    if (format === 'step') return model.Value(number).get().IsKind_1(stepFace);
    const entity = (model as Occt.IGESData_IGESModel).Entity(number).get();
    const standsAlone = entity.SubordinateStatus() % 2 === 0;
    return IGES_FACES.includes(entity.TypeNumber()) || (standsAlone && IGES_SURFACES.includes(entity.TypeNumber()));
  };
  // Named first, so that the kernel returns its binders as this class.
  const ShapeBinder = oc.TransferBRep_ShapeBinder;
  const holdsShape = (handle: Occt.Handle_Transfer_Binder): boolean => {
    const binder = handle.get();
    return binder instanceof ShapeBinder && binder.HasResult() && !binder.Result().IsNull();
  };
  const lost: string[] = [];
  for (let k = 1, count = model.NbEntities(); k <= count; k++) {
    if (!isFace(k)) continue;
    const handle = model.Value(k);
    if (process.IsNull() || !holdsShape(process.get().Find(handle)))
      lost.push(model.StringLabel(handle).get().ToCString());
  }
  return lost;
}

/** Styles, annotations, approvals and the like: many files have faults there, which change no face. */
const NOT_OF_SHAPE =
  /^Step(Visual|DimTol|Kinematics|AP2\d\d|Basic(?!.*Unit))_|^StepShape_.*(Dimension|Tolerance)|^IGES(Dimen|Draw|Graph)_/;
/** A label, or an annotation among a shape's items. The faces of a body that is lost there are in `lostFaces`. */
const ABOUT_A_LABEL = /[(.](name|description|id|representation_item)\)/;
const TURNED = 'Faces were incorrectly oriented in the shell';
const EXTERNAL_FILE = /^Can not read external file (.*)/;

/** The labels of the shells in which the kernel turned some faces round to fit the others. */
export function turnedShells(session: Occt.XSControl_WorkSession): string[] {
  const [model, process] = [session.Model().get(), session.MapReader()];
  if (process.IsNull()) return [];
  const labels: string[] = [];
  const list = process.get().CheckList(false);
  for (list.Start(); list.More(); list.Next()) {
    const check = list.Value().get();
    const turned = upTo(check.NbWarnings()).some((k) => check.CWarning(k, true).startsWith(TURNED));
    if (turned && list.Number() > 0) labels.push(model.StringLabel(model.Value(list.Number())).get().ToCString());
  }
  return labels;
}

interface CadFaults {
  /** What the kernel could not parse or translate, in its own words. */
  readonly warnings: string[];
  /** The files in which an assembly keeps its parts. */
  readonly externalFiles: string[];
}

export function findCadFaults(session: Occt.XSControl_WorkSession): CadFaults {
  const model = session.Model().get();
  const process = session.MapReader();
  const lists = [session.ModelCheckList(false), ...(process.IsNull() ? [] : [process.get().CheckList(true)])];
  const [faults, externalFiles] = [new Set<string>(), new Set<string>()];
  for (const list of lists) {
    for (list.Start(); list.More(); list.Next()) {
      const check = list.Value().get();
      const entity = list.Number() > 0 ? model.Value(list.Number()) : undefined;
      const harmless = entity && NOT_OF_SHAPE.test(entity.get().DynamicType().get().Name());
      const place = entity ? ` at ${model.StringLabel(entity).get().ToCString()}` : '';
      const texts = upTo(check.NbFails()).map((k): string =>
        check
          .CFail(k, true)
          .replace(/ ?%[ds]/g, '')
          .trim(),
      );
      const external = texts.flatMap((text) => EXTERNAL_FILE.exec(text)?.[1] ?? []);
      external.forEach((name) => externalFiles.add(name));
      const text = texts.find((each) => !ABOUT_A_LABEL.test(each));
      if (!text || harmless || external.length > 0) continue;
      faults.add(`The file has a fault${place}, so a face may be missing or wrong: "${text}".`);
    }
  }
  for (const label of turnedShells(session)) {
    faults.add(
      `Faces of the shell ${label} pointed against their neighbours and were turned round, so check its shape.`,
    );
  }
  const more = faults.size > MAX_FAULTS ? [`The file has ${faults.size - MAX_FAULTS} more such faults.`] : [];
  return { warnings: [...[...faults].slice(0, MAX_FAULTS), ...more], externalFiles: [...externalFiles] };
}
