// IGES through the kernel, with a name and a colour for each body.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { Kernel } from '../../../../wasm/kernel.js';
import { domainOf } from '../../../geometry/nurbs/nurbs.js';
import { curveToNurbs } from '../../../geometry/curve.js';
import { flatten, placeBrep } from '../../../topology/assembly.js';
import type { BrepFace } from '../../../topology/brep.js';
import { ShapeBuilder } from './build-shape.js';
import type { ExportTask, NamedBrep, ProgressListener } from '../../exchange/export-task.js';
import { bodyNeedsPcurves } from '../../exchange/pcurves.js';
import { isWholeSquare, normalizeTrim } from '../read/faces/face-loops.js';
import { igesName, rewriteIges } from './iges-text.js';
import { explainingFailure, requireSuccess, setPcurveMode, writeExactly } from '../kernel/kernel-call.js';
import { Scope } from '../kernel/scope.js';

type Entity = Occt.Handle_IGESData_IGESEntity;

/** The faces of a sheet share no edges in IGES, so an outline that trims nothing would only add a third to the file. */
function withoutPlainOutline(face: BrepFace): BrepFace {
  if (face.surface.kind) return face;
  const outline = face.loops.map((loop) => loop.map(({ pcurve }) => curveToNurbs(pcurve)));
  return isWholeSquare(normalizeTrim(outline, domainOf(face.surface))) ? { ...face, loops: [] } : face;
}

/** A solid becomes entity 186, a face 144 and a curve 126. */
function translate(oc: Occt.OpenCascadeInstance, body: NamedBrep, model: Occt.Handle_IGESData_IGESModel): Entity[] {
  const { brep } = body;
  const builder = new ShapeBuilder(new Scope(oc), brep);
  const isSolid = brep.solids.length > 0;
  // A solid can do without pcurves. OpenCascade misreads those on a cylinder or a cone, in any unit but mm.
  setPcurveMode(oc, !isSolid || bodyNeedsPcurves(body));
  // Faces go one by one: a whole shell takes quadratic time.
  const shapes =
    isSolid || brep.faces.length === 0
      ? builder.parts()
      : brep.faces.map((face) => builder.face(withoutPlainOutline(face)));
  const progress = new oc.Message_ProgressRange_1();
  return shapes.map((shape) => {
    const translator = isSolid ? new oc.BRepToIGESBRep_Entity() : new oc.BRepToIGES_BREntity();
    translator.SetModel(model);
    const entity = translator.TransferShape(shape, progress);
    requireSuccess(!entity.IsNull(), 'translate a shape');
    return entity;
  });
}

function groupOf(oc: Occt.OpenCascadeInstance, members: readonly Entity[]): Entity {
  const group = new oc.IGESBasic_GroupWithoutBackP();
  group.SetNb(members.length);
  members.forEach((member, k) => group.SetValue(k + 1, member));
  return new oc.Handle_IGESData_IGESEntity_2(group);
}

function addBody(oc: Occt.OpenCascadeInstance, writer: Occt.IGESControl_Writer, body: NamedBrep): void {
  const members = translate(oc, body, writer.Model());
  const root = members.length === 1 ? members[0] : groupOf(oc, members);

  const color = new oc.IGESGraph_Color();
  const [red, green, blue] = body.color.map((share) => Math.round(1e4 * share) / 100);
  color.Init(red, green, blue, new oc.Handle_TCollection_HAsciiString_1());
  const colorHandle = new oc.Handle_IGESData_ColorEntity_2(color);
  // Many readers ignore the colour of a group.
  for (const entity of [root, ...members]) entity.get().InitColor(colorHandle, -1);

  const name = new oc.IGESBasic_Name();
  name.Init(1, new oc.Handle_TCollection_HAsciiString_2(new oc.TCollection_HAsciiString_2(igesName(body.name))));
  root.get().AddProperty(new oc.Handle_IGESData_IGESEntity_2(name));
  requireSuccess(writer.AddEntity(root), 'add the body to the file');
}

/** An assembly is written as its parts, each moved to its place. */
function partsInPlace(body: NamedBrep): NamedBrep[] {
  if (!body.brep.instances) return [body];
  return flatten({ ...body.brep, color: body.color }).map(
    ({ brep, placement, name = body.name, color = body.color }) => ({
      name,
      color,
      brep: placeBrep(brep, placement),
      isPart: true,
    }),
  );
}

/** The kernel stays in millimetres and so rescales nothing; the file's header then states the real unit. */
export function encodeIges(kernel: Kernel, given: ExportTask, onProgress: ProgressListener): Uint8Array {
  const task = { ...given, bodies: given.bodies.flatMap(partsInPlace) };
  const total = task.bodies.length + 1;
  const written = kernel.run((oc) => {
    const writer = new oc.IGESControl_Writer_1();
    task.bodies.forEach((body, index) => {
      onProgress(index, total);
      explainingFailure(oc, `writing "${body.name}" as IGES`, () => addBody(oc, writer, body));
    });
    onProgress(total - 1, total);
    return explainingFailure(oc, 'writing IGES', () => {
      writer.ComputeModel();
      // Without a handle of ours, the first that the kernel makes and drops would free the session.
      const session = new oc.Handle_XSControl_WorkSession_2(new oc.XSControl_WorkSession()).get();
      session.SelectNorm('IGES');
      session.SetModel(new oc.Handle_Interface_InterfaceModel_2(writer.Model().get()), true);
      return writeExactly(oc, session, new oc.IGESSelect_FloatFormat());
    });
  });
  const bytes = rewriteIges(written, task);
  onProgress(total, total);
  return bytes;
}
