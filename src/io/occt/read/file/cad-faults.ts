import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { CadFormat } from '../cad-model.js';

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

/** What the kernel could not parse or translate, in its own words. */
export function describeFaults(session: Occt.XSControl_WorkSession): string[] {
  const model = session.Model().get();
  const process = session.MapReader();
  const lists = [session.ModelCheckList(false), ...(process.IsNull() ? [] : [process.get().CheckList(true)])];
  const faults = new Set<string>();
  for (const list of lists) {
    for (list.Start(); list.More(); list.Next()) {
      const check = list.Value().get();
      if (!check.HasFailed()) continue;
      const place = list.Number() > 0 ? ` at ${model.StringLabel(model.Value(list.Number())).get().ToCString()}` : '';
      faults.add(
        `The file has a fault${place}, so a face may be missing or wrong: "${check
          .CFail(1, true)
          .replace(/ ?%[ds]/g, '')
          .trim()}".`,
      );
    }
  }
  const more = faults.size - MAX_FAULTS;
  return more > 0 ? [...[...faults].slice(0, MAX_FAULTS), `The file has ${more} more such faults.`] : [...faults];
}
