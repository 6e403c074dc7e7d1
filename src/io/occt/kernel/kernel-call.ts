// Calls into the kernel: its exceptions and statuses as errors, and its way of writing a file.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { GeometryError, InputError, PnsurfError } from '../../../base/errors.js';
import type { OpenCascade } from './instance.js';
import { RAW_FORMAT } from './raw-reals.js';

/** Why a call of the kernel threw. C++ exceptions arrive as addresses, which are good until the task ends. */
export function failureReason(oc: Occt.OpenCascadeInstance, error: unknown): string {
  if (error instanceof Error) return error.message;
  try {
    const failure = oc.OCJS.getStandard_FailureData(error as number);
    return failure.GetMessageString() || failure.DynamicType().get().Name();
  } catch {
    return 'an exception without a message, as when memory runs out';
  }
}

/** Runs `work`, and turns what the kernel throws into an error that says what it was `doing`. */
export function explainingFailure<T>(oc: Occt.OpenCascadeInstance, doing: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof PnsurfError) throw error;
    // The original is no `cause`: Node would print the kernel's one line of 400 kB with it.
    throw new GeometryError('kernel-failed', `OpenCascade failed while ${doing}: ${failureReason(oc, error)}.`);
  }
}

/** For the functions that work in the caller's own instance. */
export function ownInstance(given: OpenCascade, caller: string): Occt.OpenCascadeInstance {
  const oc = given as Occt.OpenCascadeInstance;
  if (typeof oc?.BRep_Builder === 'function') return oc;
  throw new InputError('bad-option', `${caller} needs a started opencascade.js 2 first: await initOpenCascade().`);
}

/** The kernel reports most failures by a result. */
export function requireSuccess(succeeded: boolean, step: string): void {
  if (!succeeded) throw new Error(`it could not ${step}`);
}

export const setPcurveMode = (oc: Occt.OpenCascadeInstance, written: boolean): void =>
  requireSuccess(oc.Interface_Static.SetIVal('write.surfacecurve.mode', Number(written)), 'set the pcurve mode');

/** Has the session write its model with every real as its bits, and returns the file. */
export function writeExactly(
  oc: Occt.OpenCascadeInstance,
  session: Occt.XSControl_WorkSession,
  format: Occt.StepSelect_FloatFormat | Occt.IGESSelect_FloatFormat,
): Uint8Array {
  format.SetFormat(RAW_FORMAT);
  format.SetFormatForRange('', 0, 0);
  format.SetZeroSuppress(false);
  session.AddItem(new oc.Handle_Standard_Transient_2(format), true);
  const shareOut = new oc.Handle_Standard_Transient_2(session.ShareOut().get());
  session.SetAppliedModifier(new oc.Handle_IFSelect_GeneralModifier_2(format), shareOut);
  const path = '/output';
  oc.FS.writeFile(path, '');
  try {
    requireSuccess(session.SendAll(path, false) === oc.IFSelect_ReturnStatus.IFSelect_RetDone, 'write the file');
    return oc.FS.readFile(path);
  } finally {
    oc.FS.unlink(path);
  }
}
