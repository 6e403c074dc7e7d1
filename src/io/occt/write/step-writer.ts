// STEP through the kernel, a body at a time.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { Kernel } from '../../../../wasm/kernel.js';
import type { Unit } from '../../../base/units.js';
import type { ExportTask, NamedBrep, ProgressListener } from '../../exchange/export-task.js';
import { bodyNeedsPcurves } from '../../exchange/pcurves.js';
import { explainingFailure, requireSuccess, setPcurveMode, writeExactly } from '../kernel/kernel-call.js';
import { Scope } from '../kernel/scope.js';
import { addProducts } from './step-products.js';
import { NAME_MARK, StepFile } from './step-text.js';

const SCHEMAS = { AP214: 'AP214IS', AP242: 'AP242DIS' };
const UNIT_NAMES: Record<Unit, string> = { mm: 'MM', cm: 'CM', m: 'M', in: 'INCH', ft: 'FT' };

function writeBody(
  oc: Occt.OpenCascadeInstance,
  body: NamedBrep,
  task: ExportTask,
  mark: (name: string) => string,
): Uint8Array {
  oc.STEPCAFControl_Controller.Init();
  const settings = {
    'write.step.schema': SCHEMAS[task.schema],
    // With the kernel's own unit set to the file's, no number is rescaled.
    'xstep.cascade.unit': UNIT_NAMES[task.unit],
    'write.step.unit': UNIT_NAMES[task.unit],
    // The stated uncertainty has to span the widest seam.
    'write.precision.mode': 'Max',
  };
  for (const [name, value] of Object.entries(settings)) {
    requireSuccess(oc.Interface_Static.SetCVal(name, value), `set ${name}`);
  }

  setPcurveMode(oc, bodyNeedsPcurves(body));

  const document = new oc.TDocStd_Document(new oc.TCollection_ExtendedString_1());
  addProducts(new Scope(oc), document, body, mark);

  const session = new oc.XSControl_WorkSession();
  const writer = new oc.STEPCAFControl_Writer_2(new oc.Handle_XSControl_WorkSession_2(session), true);
  const transferred = writer.Transfer_1(
    new oc.Handle_TDocStd_Document_2(document),
    oc.STEPControl_StepModelType.STEPControl_AsIs as Occt.STEPControl_StepModelType,
    null as unknown as string,
    new oc.Message_ProgressRange_1(),
  );
  requireSuccess(transferred, 'translate the shape');
  return writeExactly(oc, session, new oc.StepSelect_FloatFormat());
}

/** Each body passes through the kernel alone, so that its memory need hold only the largest. */
export function encodeStep(kernel: Kernel, task: ExportTask, onProgress: ProgressListener): Uint8Array {
  const file = new StepFile();
  task.bodies.forEach((body, index) => {
    onProgress(index, task.bodies.length);
    const names: string[] = [];
    const mark = (name: string): string => `${NAME_MARK}${names.push(name) - 1}`;
    const written = kernel.run((oc) =>
      explainingFailure(oc, `writing "${body.name}" as STEP`, () => writeBody(oc, body, task, mark)),
    );
    file.addBody(written, names);
  });
  onProgress(task.bodies.length, task.bodies.length);
  return file.bytes(task);
}
