// The curves and points of a sheet's edges and vertices in space, each with the tolerance that was measured.
import { GeometryError } from '../../base/errors.js';
import { formatNumber } from '../../base/format.js';
import { addScaled, distance, subtract, vectorAt, type Vec3 } from '../../math/vec3.js';
import { approximateCurves } from '../../geometry/approximate.js';
import { evaluateCurve, evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import { isoCurve } from '../../geometry/nurbs/iso-curve.js';
import { domainOf, isSoundNet, type NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import { breaksOf, rangeOf, subCurve } from '../../geometry/nurbs/sub-curve.js';
import type { Layout, Patch, Sheet } from '../../pn/sheet.js';
import type { NurbsEdge, BrepVertex } from '../brep.js';
import { GAP_SAMPLES } from './close-gaps.js';
import { startOf, type Axis, type UV } from '../../geometry/trim/pcurve.js';
import { sortedDistinct, Tiling } from './tiling.js';
import { findTopology, type Topology, type TopologyEdge, type Use } from './topology.js';
import { TRIM_RESOLUTION } from '../../geometry/trim/trim-heal.js';
import { insideTrim, requireUntangled } from '../../geometry/trim/trim.js';

/** How near the surface the edges along a trim keep, as a share of the size. A tenth of it costs half as many poles again. */
const TRIM_EDGE_TOLERANCE = 1e-7;
/** At this many spans an edge is kept as it is, and its tolerance says how far it strays. */
const MAX_EDGE_SPANS = 2000;
/** An edge's error is sampled, and its peaks lie between the samples. */
const PEAK_RESERVE = 1.1;
/** Samples a span inside a region, where the two sides are one curve and only rounding is measured. */
const JOINT_SAMPLES = 2;
/** A step in (u, v) that takes a point on the rim clear of it. */
const RIM_CLEARANCE = 10 * TRIM_RESOLUTION;

/** The geometry that one sheet gives to a topology. */
export interface SheetGeometry {
  readonly patches: readonly Patch[];
  readonly edges: readonly NurbsEdge[];
  readonly vertices: readonly BrepVertex[];
}

/** An edge's curve on one sheet, and all the points that each of its vertices has to stand for. */
interface EdgeShape {
  readonly curve?: NurbsCurve;
  readonly tolerance: number;
  readonly starts: readonly Vec3[];
  readonly ends: readonly Vec3[];
}

const firstPole = (curve: NurbsCurve): Vec3 => vectorAt(curve.poles, 0);
const lastPole = (curve: NurbsCurve): Vec3 => vectorAt(curve.poles, curve.weights.length - 1);

function soundFaces(sheet: Sheet): readonly Patch[] {
  const patches = sheet.faces();
  for (const patch of patches) {
    if (isSoundNet(patch)) continue;
    const [u0, u1, v0, v1] = Object.values(domainOf(patch)).map((x) => formatNumber(x));
    throw new GeometryError(
      'face-failed',
      `The face over u = ${u0} to ${u1}, v = ${v0} to ${v1} has a pole that is not finite or a weight that is not ` +
        'positive, so no CAD system could read it. Smooth the input there, or fit it to a tolerance.',
    );
  }
  return patches;
}

/** A trimmed sheet may lack patches, but only where the trim keeps nothing. */
function requireWhole({ faces, edges }: Topology, patches: readonly Patch[], { trim }: Layout): void {
  if (faces.length === 0) {
    throw new GeometryError(
      'face-failed',
      'The trim leaves nothing of the surface. Its outer loop must run counter-clockwise in (u, v), within [0, 1]².',
    );
  }
  if (!trim) return;
  const tiling = new Tiling(patches.map(domainOf));
  for (const { uses, fixed } of edges) {
    if (uses.length > 1 || fixed === undefined) continue;
    const { pcurve, reversed } = uses[0];
    const [u, v] = evaluateCurve(pcurve, (pcurve.knots[0] + pcurve.knots[3]) / 2).point;
    const step = reversed ? -RIM_CLEARANCE : RIM_CLEARANCE;
    const beyond: UV = fixed === 0 ? [u + step, v] : [u, v - step];
    if (beyond.some((t) => t < 0 || t > 1) || tiling.find(beyond) >= 0 || !insideTrim(trim, ...beyond)) continue;
    throw new GeometryError(
      'face-failed',
      `The trim keeps the place (u, v) = (${formatNumber(u)}, ${formatNumber(v)}), but no patch covers it. ` +
        'Fit the face again with another tolerance.',
    );
  }
}

function largestGap(a: NurbsCurve, b: NurbsCurve, samples: number): number {
  const breaks = sortedDistinct([...breaksOf(a), ...breaksOf(b)]);
  let gap = distance(lastPole(a), lastPole(b));
  for (let i = 1; i < breaks.length; i++) {
    for (let k = 0; k < samples; k++) {
      const t = breaks[i - 1] + (k / samples) * (breaks[i] - breaks[i - 1]);
      gap = Math.max(gap, distance(evaluateCurve(a, t).point, evaluateCurve(b, t).point));
    }
  }
  return gap;
}

/** An exact iso-curve of the first face, and how far the second face's is from it. */
function isoEdge({ uses, collapsed }: TopologyEdge, fixed: Axis, patchOf: (use: Use) => Patch): EdgeShape {
  const images = uses.map((use) =>
    subCurve(isoCurve(patchOf(use), fixed === 0 ? 'v' : 'u', startOf(use.pcurve)[fixed]), ...rangeOf(use.pcurve)),
  );
  const [curve, mate] = images;
  if (collapsed) {
    return { tolerance: 0, starts: Array.from(curve.weights, (_, i) => vectorAt(curve.poles, i)), ends: [] };
  }
  const isJoint = (a: Use, b: Use): boolean =>
    patchOf(a).region === patchOf(b).region && startOf(a.pcurve)[fixed] === startOf(b.pcurve)[fixed];
  const tolerance = mate ? largestGap(curve, mate, isJoint(uses[0], uses[1]) ? JOINT_SAMPLES : GAP_SAMPLES) : 0;
  return { curve, tolerance, starts: images.map(firstPole), ends: images.map(lastPole) };
}

/** The images of a trim curve on each surface. They share their knots, so that a ruled wall can join two of them. */
function trimEdges(surfaces: readonly Patch[], pcurve: NurbsCurve, size: number): EdgeShape[] {
  const images = surfaces.map((surface) => (t: number): Vec3 => {
    const [u, v] = evaluateCurve(pcurve, t).point;
    return evaluateNurbs(surface, u, v).point;
  });
  return approximateCurves(images, breaksOf(pcurve), (TRIM_EDGE_TOLERANCE * size) / PEAK_RESERVE, {
    maxSpans: MAX_EDGE_SPANS,
  }).map(({ curve, error }) => ({
    curve,
    tolerance: PEAK_RESERVE * error,
    starts: [firstPole(curve)],
    ends: [lastPole(curve)],
  }));
}

function vertexAmong(points: readonly Vec3[]): BrepVertex {
  const shift = points.reduce((sum, point) => addScaled(sum, subtract(point, points[0]), 1), [0, 0, 0]);
  const point = addScaled(points[0], shift, 1 / points.length);
  return { point, tolerance: points.reduce((reach, other) => Math.max(reach, distance(point, other)), 0) };
}

function geometryOf(topology: Topology, patches: readonly Patch[], shapes: readonly EdgeShape[]): SheetGeometry {
  const meeting = Array.from({ length: topology.vertexCount }, (): Vec3[] => []);
  topology.edges.forEach(({ start, end }, i) => {
    meeting[start].push(...shapes[i].starts);
    meeting[end].push(...shapes[i].ends);
  });
  const vertices = meeting.map(vertexAmong);
  const edges = topology.edges.map(({ start, end }, i): NurbsEdge => {
    const { curve, tolerance } = shapes[i];
    return curve ? { curve, start, end, tolerance } : { start, end, tolerance: vertices[start].tolerance };
  });
  return { patches, edges, vertices };
}

/** The topology that some offsets of one sheet share, and the edges and vertices of each. */
export function buildSheetEdges(sheets: readonly Sheet[]): { topology: Topology; geometries: SheetGeometry[] } {
  const patches = sheets.map(soundFaces);
  const { layout, size } = sheets[0];
  if (layout.trim) requireUntangled(layout.trim);
  const topology = findTopology(patches[0], layout);
  requireWhole(topology, patches[0], layout);
  const shapes = topology.edges.map((edge) => {
    const { fixed, uses } = edge;
    const lookUps = patches.map((own) => (use: Use) => own[topology.faces[use.face].patch]);
    if (fixed !== undefined) return lookUps.map((patchOf) => isoEdge(edge, fixed, patchOf));
    const surfaces = lookUps.map((patchOf) => patchOf(uses[0]));
    return trimEdges(surfaces, uses[0].pcurve, size);
  });
  const geometries = patches.map((own, i) => {
    const ownShapes = shapes.map((shape) => shape[i]);
    return geometryOf(topology, own, ownShapes);
  });
  return { topology, geometries };
}

/** The largest sampled gap between two faces of a sheet, from their poles alone. */
export function measureSeamGap(sheet: Sheet): number {
  const { topology, geometries } = buildSheetEdges([sheet]);
  const shared = geometries[0].edges.filter((_, k) => topology.edges[k].uses.length > 1);
  return shared.reduce((gap, { tolerance }) => Math.max(gap, tolerance), 0);
}
