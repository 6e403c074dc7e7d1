// Joins loose faces, as IGES holds them, into shells, and makes solids of the shells that close.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { distance } from '../../../../math/vec3.js';
import type { Scope } from '../../kernel/scope.js';
import { compoundOf, findShapes, ShapeMap } from '../../kernel/shapes.js';
import { takeVector } from '../geometry/similarity.js';
import type { FaceLabel } from './shape-reader.js';

/** The tolerances that are tried, as shares of the size. A wider one would swallow the small faces of real parts. */
const SHARES = [1e-6, 1e-5, 1e-4, 1e-3];

export interface LabelledFace extends FaceLabel {
  readonly shape: Occt.TopoDS_Shape;
}

export interface Sewn {
  /** Solids, open shells and faces that joined nothing. */
  readonly pieces: readonly Occt.TopoDS_Shape[];
  readonly labels: ShapeMap<FaceLabel>;
  /** In millimetres. Absent if there was nothing to sew. */
  readonly tolerance?: number;
  /** The numbers of the faces that were narrower than the tolerance, and are gone. */
  readonly dropped: readonly number[];
}

function sizeOf({ oc }: Scope, shape: Occt.TopoDS_Shape): number {
  const box = new oc.Bnd_Box_1();
  oc.BRepBndLib.Add(shape, box, false);
  return distance(takeVector(box.CornerMin()), takeVector(box.CornerMax()));
}

function sewAt({ oc }: Scope, faces: readonly LabelledFace[], tolerance: number): Occt.BRepBuilderAPI_Sewing {
  const sewing = new oc.BRepBuilderAPI_Sewing(tolerance, true, true, true, false);
  for (const { shape } of faces) sewing.Add(shape);
  sewing.Perform(new oc.Message_ProgressRange_1());
  return sewing;
}

/** The kernel turns each closed shell outward, and finds which are the voids of which. */
function toPieces(scope: Scope, shape: Occt.TopoDS_Shape): Occt.TopoDS_Shape[] {
  const { oc } = scope;
  const shells = findShapes(scope, shape, 'SHELL');
  const closed = shells.filter((shell) => oc.BRep_Tool.IsClosed_1(shell));
  const rest = [...shells.filter((shell) => !closed.includes(shell)), ...findShapes(scope, shape, 'FACE', 'SHELL')];
  if (closed.length === 0) return rest;
  const [builder, solid] = [new oc.BRep_Builder(), new oc.TopoDS_Solid()];
  builder.MakeSolid(solid);
  for (const shell of closed) builder.Add(solid, shell);
  const fix = new oc.ShapeFix_Solid_2(solid);
  fix.Perform(new oc.Message_ProgressRange_1());
  return [...findShapes(scope, fix.Shape(), 'SOLID'), ...findShapes(scope, fix.Shape(), 'SHELL', 'SOLID'), ...rest];
}

/**
 * Joins the faces at the `given` tolerance, or else at the least that leaves as few free edges as any.
 *
 * @param shell Holds all the faces, if the file has joined them already.
 */
export function sew(scope: Scope, faces: readonly LabelledFace[], shell?: Occt.TopoDS_Shape, given?: number): Sewn {
  const labels = new ShapeMap<FaceLabel>(scope);
  if (shell) {
    for (const { shape, ...label } of faces) labels.set(shape, label);
    return { pieces: toPieces(scope, shell), labels, dropped: [] };
  }
  const size = sizeOf(
    scope,
    compoundOf(
      scope,
      faces.map(({ shape }) => shape),
    ),
  );
  const [least, ...wider] = given ? [given] : SHARES.map((share) => Number((share * size).toPrecision(1)));
  let [tolerance, sewing] = [least, sewAt(scope, faces, least)];
  // The widest comes first: if it joins no more, as on an open shell, the others need not be tried.
  const widest = wider.length > 0 && sewing.NbFreeEdges() > 0 ? sewAt(scope, faces, wider[wider.length - 1]) : sewing;
  for (const next of wider) {
    if (sewing.NbFreeEdges() <= widest.NbFreeEdges()) break;
    const tried = next === wider[wider.length - 1] ? widest : sewAt(scope, faces, next);
    if (tried.NbFreeEdges() < sewing.NbFreeEdges()) [tolerance, sewing] = [next, tried];
  }
  for (const { shape, ...label } of faces) {
    for (const face of findShapes(scope, sewing.Modified(shape), 'FACE')) labels.set(face, label);
  }
  const sewed = sewing.SewedShape();
  const pieces = sewed.IsNull() ? [] : toPieces(scope, sewed);
  const kept = new Set(
    pieces.flatMap((piece) => findShapes(scope, piece, 'FACE')).map((face) => labels.get(face)?.source),
  );
  const dropped = faces.map(({ source }) => source).filter((source) => !kept.has(source));
  return { pieces, labels, tolerance: faces.length > 1 ? tolerance : undefined, dropped };
}
