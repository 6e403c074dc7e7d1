// New parameters for a face whose own degenerate: a height field over a plane, trimmed to the face's outline.
import { angleBetween, cross, dot, normalize, subtract } from '../../math/vec3.js';
import { evaluateNurbs } from '../../geometry/nurbs/evaluate.js';
import type { NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import type { TrimmedNurbs } from '../inputs.js';
import { MAX_TILT } from './degeneracy.js';
import { groundPlaneOf, project, type GroundPlane } from './ground-plane.js';
import { heightSplines } from './height-spline.js';
import { projectOutline } from './outline.js';
import { sampleFace, type Sample } from './samples.js';

/** A face in new parameters. */
interface Reparameterized {
  readonly face: TrimmedNurbs;
  /** The largest sampled distance from the face that was given, outline included. */
  readonly deviation: number;
}

/** Shares of the tolerance. What they leave goes to the fit, whose patches are what a larger share would cost. */
const HEIGHT_SHARE = 0.3;
/** Curves gain accuracy cheaply, so the outline gets little. */
const OUTLINE_SHARE = 0.05;
/** Spans along the longer side, tried in turn. The time of a try grows with their fourth power. */
const SPANS = [2, 4, 8, 16, 32];
/** Smoothing lengths in spans, tried in turn: the stiffest spline that passes extends most calmly. */
const SMOOTHINGS = [0.4, 0.2, 0.1, 0.05];
/** Sample lines each way. Fewer leave spans to the penalty alone. */
const LINES_PER_SPAN = 4;
/** However few spans there are. Fewer may step over a small feature. */
const LEAST_LINES = 32;

/** The largest distance of samples from a height field; infinite if it does not follow their normals. */
function deviationOf(surface: NurbsSurface, plane: GroundPlane, samples: readonly Sample[], limit: number): number {
  let largest = 0;
  for (const sample of samples) {
    const [u, v] = project(plane, sample.point);
    const { point, du, dv } = evaluateNurbs(surface, u, v);
    const normal = normalize(cross(du, dv));
    largest = Math.max(largest, Math.abs(dot(subtract(sample.point, point), normal)));
    if (!(largest <= limit) || (sample.normal && angleBetween(normal, sample.normal) > MAX_TILT)) return Infinity;
  }
  return largest;
}

/**
 * Replaces a face by a trimmed height field with the same outline, holes and normal side, whose parameters are regular
 * everywhere. Gives nothing if no height field follows the face within about a third of the tolerance.
 */
export function reparameterize(face: TrimmedNurbs, tolerance: number): Reparameterized | undefined {
  const plane = groundPlaneOf(sampleFace(face, 2 * LEAST_LINES));
  const outline = plane && projectOutline(face, plane, OUTLINE_SHARE * tolerance * plane.flatness);
  if (!plane || !outline) return undefined;
  // On a slope, an outline that strays in the plane strays further in space.
  const strayed = outline.error / plane.flatness;

  for (const spans of SPANS) {
    const lines = Math.max(LEAST_LINES, LINES_PER_SPAN * spans);
    const fitted = sampleFace(face, lines);
    const checked = [...fitted, ...sampleFace(face, lines, true), ...sampleFace(face, 2 * lines, true)];
    const points = fitted.map(({ point }) => point);
    const solve = heightSplines(plane, points, spans);
    for (const smoothing of SMOOTHINGS) {
      const surface = solve(smoothing);
      const deviation = deviationOf(surface, plane, checked, HEIGHT_SHARE * tolerance) + strayed;
      if (deviation < Infinity) return { face: { surface, trim: outline.trim, reversed: face.reversed }, deviation };
    }
  }
  return undefined;
}
