// replicad's build of OpenCascade binds too few classes to walk a shape or to build one. So a shape leaves it as the
// kernel's own text, and comes back as a STEP file.
import { GeometryError, InputError, PnsurfError } from '../../../base/errors.js';
import type { Brep } from '../../../topology/brep.js';
import { joinBytes } from '../../exchange/exchange-text.js';
import { streamStep } from '../../step/write-step.js';
import type { OpenCascade } from '../kernel/instance.js';
import { readShapeText } from './shape-text.js';

interface Owned {
  delete(): void;
}

type Explorer = new (
  shape: object,
  find: unknown,
  avoid: unknown,
) => Owned & { More(): boolean; Next(): void; Current(): Owned & { IsSame(other: object): boolean } };
type Reader<Shape> = new () => Owned & {
  ReadFile(path: string): unknown;
  TransferRoots(range: Owned): number;
  OneShape(): Shape;
};

/** Before version 1, the name of a constructor has the number of its overload. */
interface Replicad<Shape extends object> extends OpenCascade<Shape> {
  readonly BRepToolsWrapper: { Write(shape: Shape): string };
  readonly FS: { writeFile(path: string, data: Uint8Array): void; unlink(path: string): void };
  readonly TopAbs_ShapeEnum: Record<string, unknown>;
  readonly TopExp_Explorer: Explorer;
  readonly TopExp_Explorer_2?: Explorer;
  readonly STEPControl_Reader: Reader<Shape>;
  readonly STEPControl_Reader_1?: Reader<Shape>;
  readonly Message_ProgressRange: new () => Owned;
  readonly Message_ProgressRange_1?: new () => Owned;
}

const PATH = '/pnsurf.step';

export const isReplicad = <Shape extends object>(oc: OpenCascade<Shape>): oc is Replicad<Shape> =>
  typeof (oc as Partial<Replicad<Shape>> | undefined)?.BRepToolsWrapper === 'function';

export function fromReplicad<Shape extends object>(oc: Replicad<Shape>, shape: Shape): Brep {
  if (!((shape as object) instanceof oc.TopoDS_Shape)) {
    throw new InputError('bad-option', 'Pass a TopoDS_Shape of the same instance, which in replicad is shape.wrapped.');
  }
  try {
    return readShapeText(oc.BRepToolsWrapper.Write(shape));
  } catch (error) {
    if (error instanceof PnsurfError || !(error instanceof Error)) throw error;
    throw new GeometryError('face-failed', `The shape cannot be read: ${error.message}.`);
  }
}

/** The place of a face in a shape, from 1, or else 0. */
export function placeInReplicad<Shape extends object>(oc: Replicad<Shape>, shape: Shape, face: Shape): number {
  const { TopAbs_FACE, TopAbs_SHAPE } = oc.TopAbs_ShapeEnum;
  const each = new (oc.TopExp_Explorer_2 ?? oc.TopExp_Explorer)(shape, TopAbs_FACE, TopAbs_SHAPE);
  let found = 0;
  for (let place = 1; !found && each.More(); place++, each.Next()) {
    const current = each.Current();
    if (current.IsSame(face)) found = place;
    current.delete();
  }
  each.delete();
  return found;
}

export function toReplicad<Shape extends object>(oc: Replicad<Shape>, brep: Brep): Shape {
  oc.FS.writeFile(PATH, joinBytes(streamStep(brep, { validationProperties: false })));
  const reader = new (oc.STEPControl_Reader_1 ?? oc.STEPControl_Reader)();
  const range = new (oc.Message_ProgressRange_1 ?? oc.Message_ProgressRange)();
  try {
    reader.ReadFile(PATH);
    if (reader.TransferRoots(range) > 0) return reader.OneShape();
    throw new GeometryError('kernel-failed', 'OpenCascade failed while reading the result.');
  } finally {
    for (const owned of [reader, range]) owned.delete();
    oc.FS.unlink(PATH);
  }
}
