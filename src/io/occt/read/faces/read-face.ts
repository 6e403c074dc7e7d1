// One face of the kernel on its own, as trimmed NURBS pieces that `fit` takes.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { formatNumber } from '../../../../base/format.js';
import { boxAround } from '../../../../math/box-tree.js';
import { distance, scale, vectorAt, type Vec3 } from '../../../../math/vec3.js';
import { evaluateNurbs } from '../../../../geometry/nurbs/evaluate.js';
import type { NurbsCurve, NurbsSurface, Rect } from '../../../../geometry/nurbs/nurbs.js';
import { reverseCurve } from '../../../../geometry/nurbs/reverse-curve.js';
import { subSurface } from '../../../../geometry/nurbs/sub-surface.js';
import { endOf, startOf, type Trim, type UV } from '../../../../geometry/trim/pcurve.js';
import { clipTrim } from '../../../../topology/from-sheet/trim-clip.js';
import { healTrim } from '../../../../geometry/trim/trim-heal.js';
import { crossing, flattenLoop } from '../../../../geometry/trim/trim.js';
import type { TrimmedNurbs } from '../../../../construct/inputs.js';
import { smoothRects } from './creases.js';
import { areaOf, boxOf, chainCurves, isWholeSquare, normalizeTrim, UNIT_SQUARE } from './face-loops.js';
import { readTrimCurve } from '../geometry/kernel-curves.js';
import { MAX_CONVERSION_ERROR } from '../geometry/face-surface.js';
import { KernelSurface } from '../geometry/kernel-surface.js';
import type { SurfaceType } from '../cad-model.js';
import { mapPoles } from '../../../../geometry/transform.js';
import { mapPoint, takeSimilarity } from '../geometry/similarity.js';
import type { Scope } from '../../kernel/scope.js';
import { childrenOf, forwardOf, isBoundary, isReversed } from '../../kernel/shapes.js';
import { failureReason } from '../../kernel/kernel-call.js';

/** A gap in an outline that is wider than this share of the face's size is worth a warning. */
const NOTABLE_GAP = 1e-3;
/** More creases than make this many pieces mean a mesh that was saved as a surface. */
const MAX_PIECES = 1000;
/** Points along each parameter, for the box of a face. */
const BOX_SAMPLES = 17;
const BOX_TOLERANCE = 1e-3;
const UNBOUNDED = 1e50;

interface FaceReading {
  readonly type: SurfaceType;
  readonly trimmed: boolean;
  readonly pieces: TrimmedNurbs[];
  /** Opposite corners of a box round sampled points. Empty for a face that failed. */
  readonly corners: Vec3[];
  readonly failure?: string;
  readonly warning?: string;
}

export const cornersOf = (points: readonly Vec3[]): Vec3[] =>
  points.length > 0 ? [0, 1].map((k) => vectorAt(boxAround(points), k)) : [];

export const diagonalOf = (corners: readonly Vec3[]): number =>
  corners.length > 0 ? distance(corners[0], corners[1]) : 0;

/** The curves of each wire, turned so that the material lies on their left. */
function readWires(scope: Scope, face: Occt.TopoDS_Face): Trim {
  const curvesOf = (wire: Occt.TopoDS_Shape): NurbsCurve[] =>
    childrenOf(scope, wire, 'EDGE').flatMap((edge) => {
      // A missing curve leaves a gap, which is reported if it is wide.
      const curve = isBoundary(scope, edge) && readTrimCurve(scope.oc, scope.oc.TopoDS.Edge_1(edge), face);
      return !curve ? [] : [isReversed(scope, edge) ? reverseCurve(curve) : curve];
    });
  const wires = childrenOf(scope, face, 'WIRE');
  const loops = wires.map(curvesOf).filter((curves) => curves.length > 0);
  if (loops.length === 0 && wires.length > 0) throw new Error('its edges do not lie on its surface');
  return loops;
}

function normalizeSurface(surface: NurbsSurface, { u0, u1, v0, v1 }: Rect): NurbsSurface {
  const knotsU = surface.knotsU.map((u) => (u - u0) / (u1 - u0));
  return { ...surface, knotsU, knotsV: surface.knotsV.map((v) => (v - v0) / (v1 - v0)) };
}

function boxCorners(surface: NurbsSurface, trim: Trim | undefined): Vec3[] {
  const steps = Array.from({ length: BOX_SAMPLES }, (_, k) => k / (BOX_SAMPLES - 1));
  const polygons = (trim ?? []).map((loop) => flattenLoop(loop, BOX_TOLERANCE));
  const chords = polygons.flatMap((polygon) => polygon.map((to, k) => [polygon.at(k - 1)!, to]));
  const kept = ([u, v]: UV): boolean => !trim || chords.reduce((turns, [a, b]) => turns + crossing(u, v, a, b), 0) > 0;
  const inner = steps.flatMap((u) => steps.map((v): UV => [u, v])).filter(kept);
  return cornersOf([...inner, ...polygons.flat()].map(([u, v]) => evaluateNurbs(surface, u, v).point));
}

function widestGap(surface: NurbsSurface, loops: Trim): number {
  const at = (uv: UV): Vec3 => evaluateNurbs(surface, ...uv).point;
  const gaps = loops.flatMap((loop) =>
    loop.map((curve, k) => distance(at(endOf(loop.at(k - 1)!)), at(startOf(curve)))),
  );
  return gaps.reduce((a, b) => Math.max(a, b), 0);
}

function splitAtCreases(surface: NurbsSurface, trim: Trim | undefined, size: number): TrimmedNurbs[] {
  const rects = smoothRects(surface, size);
  if (rects.length > MAX_PIECES) throw new Error(`its creases cut it into ${rects.length} facets, like a mesh`);
  const piece = (rect: Rect, kept: Trim | undefined): TrimmedNurbs => {
    const part = normalizeSurface(subSurface(surface, rect), rect);
    const local = kept && normalizeTrim(kept, rect);
    return local && !isWholeSquare(local) ? { surface: part, trim: local } : { surface: part };
  };
  if (rects.length === 1) return [piece(UNIT_SQUARE, trim)];
  return rects.flatMap((rect) =>
    trim ? clipTrim(trim, rect).map((kept) => piece(boxWithin(kept, rect), kept)) : [piece(rect, undefined)],
  );
}

function boxWithin(trim: Trim, rect: Rect): Rect {
  const box = boxOf(trim.flat());
  const [u0, v0] = [Math.max(box.u0, rect.u0), Math.max(box.v0, rect.v0)];
  return { u0, u1: Math.min(box.u1, rect.u1), v0, v1: Math.min(box.v1, rect.v1) };
}

/** Reads a face into pieces over the unit square, with lengths divided by `unit`. A failure is returned, not thrown. */
export function readFace(scope: Scope, shape: Occt.TopoDS_Shape, unit: number): FaceReading {
  const { oc } = scope;
  let type: SurfaceType = 'other';
  try {
    const face = oc.TopoDS.Face_1(forwardOf(scope, shape));
    const location = new oc.TopLoc_Location_1();
    const handle = oc.BRep_Tool.Surface_1(face, location);
    if (handle.IsNull()) throw new Error('it has no surface');
    const source = new KernelSurface(scope, handle);
    type = source.type;

    const wires = readWires(scope, face);
    const rect = wires.length > 0 ? source.limit(boxOf(wires.flat())) : source.bounds;
    const spans = [rect.u1 - rect.u0, rect.v1 - rect.v0];
    if (!spans.every((span) => span > 0)) throw new Error('its outline encloses nothing');
    if (spans.some((span) => span > UNBOUNDED)) throw new Error('it has no bounds');
    const loops = normalizeTrim(wires, rect).map(chainCurves);
    const healed = healTrim(loops);
    const trim = wires.length === 0 || isWholeSquare(healed) ? undefined : healed;
    if (trim && !(areaOf(trim) > 0)) throw new Error('its outline is open or runs the wrong way round');

    const placement = takeSimilarity(location.Transformation());
    const converted = source.toNurbs(rect);
    const poles = mapPoles(converted.surface.poles, (pole) => scale(mapPoint(placement, pole), 1 / unit));
    const surface = normalizeSurface({ ...converted.surface, poles }, rect);
    const corners = boxCorners(surface, trim);
    const size = diagonalOf(corners);
    if (!(size > 0 && size < Infinity)) throw new Error('it has no extent');
    if (!(converted.error / unit <= MAX_CONVERSION_ERROR * size)) {
      throw new Error(`its surface is too rough to follow closer than ${formatNumber(converted.error / unit)}`);
    }

    const reversed = isReversed(scope, shape);
    const pieces = splitAtCreases(surface, trim, size).map((piece) => ({ ...piece, reversed }));
    if (pieces.length === 0) throw new Error('its outline encloses nothing');
    const gap = widestGap(surface, loops);
    const warning = gap > NOTABLE_GAP * size ? `a gap of ${formatNumber(gap)} in its outline was closed` : undefined;
    return { type, trimmed: trim !== undefined, pieces, corners, warning };
  } catch (error) {
    if (error instanceof WebAssembly.RuntimeError) throw error;
    return { type, trimmed: false, pieces: [], corners: [], failure: failureReason(oc, error) };
  }
}
