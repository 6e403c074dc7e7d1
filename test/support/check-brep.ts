import { expect } from 'vitest';
import { cross, distance, dot, length, subtract } from '../../src/math/vec3.js';
import { evaluateCurve, evaluateNurbs } from '../../src/geometry/nurbs/evaluate.js';
import { breaksOf, rangeOf } from '../../src/geometry/nurbs/sub-curve.js';

/** The five-point Gauss rule on [0, 1]. */
const GAUSS = [-0.906179845938664, -0.5384693101056831, 0, 0.5384693101056831, 0.906179845938664].map((x, i) => [
  (1 + x) / 2,
  [0.2369268850561891, 0.4786286704993665, 0.5688888888888889][Math.min(i, 4 - i)] / 2,
]);

/** Nodes and weights from `from` to `to`, with `parts` rules between each pair of breaks. */
function nodes(from, to, breaks, parts) {
  const cuts = [from, ...new Set(breaks.filter((t) => t > from && t < to)), to];
  return cuts.slice(1).flatMap((end, i) => {
    const step = (end - cuts[i]) / parts;
    return Array.from({ length: parts }, (_, k) => GAUSS.map(([x, w]) => [cuts[i] + (k + x) * step, w * step])).flat();
  });
}

/** Integrates `density(point, area vector)` over a face, from its NURBS data and its loops alone. */
function overFace({ surface, loops, reversed }, density, parts) {
  let sum = 0;
  for (const coedge of loops.flat()) {
    const { pcurve } = coedge;
    // A side along v has v as its parameter, give or take what closing a gap has moved it.
    const alongV = pcurve.degree === 1 && rangeOf(pcurve).every((t, i) => Math.abs(t - pcurve.poles[3 * i + 1]) < 1e-2);
    const breaks = alongV ? surface.knotsV : breaksOf(pcurve);
    for (const [t, outer] of nodes(...rangeOf(pcurve), breaks, alongV ? parts : 2 * parts)) {
      const { point: at, tangent } = evaluateCurve(pcurve, t);
      if (tangent[1] === 0 || at[0] <= surface.knotsU[0]) continue;
      for (const [u, inner] of nodes(surface.knotsU[0], at[0], surface.knotsU, parts)) {
        const { point, du, dv } = evaluateNurbs(surface, u, at[1]);
        const value = density(point, reversed ? cross(dv, du) : cross(du, dv));
        sum += (coedge.reversed ? -1 : 1) * outer * inner * tangent[1] * value;
      }
    }
  }
  return sum;
}

/** The signed volume within each shell, by the divergence theorem: negative if its faces point inwards. */
export function shellVolumes(brep, parts = 2) {
  const origin = brep.vertices[0].point;
  const cone = (point, normal) => dot(subtract(point, origin), normal) / 3;
  return brep.shells.map((shell) => shell.reduce((sum, face) => sum + overFace(brep.faces[face], cone, parts), 0));
}

export const brepArea = (brep, parts = 2) =>
  brep.faces.reduce((sum, face) => sum + overFace(face, (_, normal) => length(normal), parts), 0);

/**
 * Checks all that a Brep promises: closed loops, edges run once each way, and curves and vertices within their
 * tolerances of every face. Returns its counts.
 */
export function checkBrep(brep) {
  const faults = [];
  const reach = brep.vertices.reduce((most, { point }) => Math.max(most, length(point)), 0);
  // A tolerance is a sampled maximum, so other samples may lie a little further off.
  const within = (a, b, { tolerance }) => distance(a, b) <= 1.1 * tolerance + 2e-14 * reach;
  const uses = brep.edges.map(() => []);
  const shellOf = new Map(brep.shells.flatMap((shell, i) => shell.map((face) => [face, i])));
  expect(brep.shells.flat().toSorted((a, b) => a - b)).toEqual([...brep.faces.keys()]);

  brep.faces.forEach(({ surface, loops, reversed: faceReversed }, face) => {
    for (const loop of loops) {
      const ends = loop.map(({ edge, reversed, pcurve }) => {
        const { curve, start, end } = brep.edges[edge];
        const [from, to] = rangeOf(pcurve);
        const uv = (t) => evaluateCurve(pcurve, t).point;
        const image = (t) => evaluateNurbs(surface, uv(t)[0], uv(t)[1]).point;
        uses[edge].push({ face, forward: reversed === faceReversed });
        if (curve && String(rangeOf(curve)) !== String([from, to])) faults.push(`edge ${edge} has two ranges`);
        for (const share of [0.07, 0.31, 0.55, 0.83]) {
          const t = from + share * (to - from);
          const point = curve ? evaluateCurve(curve, t).point : brep.vertices[start].point;
          if (!within(image(t), point, brep.edges[edge])) faults.push(`edge ${edge} is off face ${face}`);
        }
        const pair = [from, to].map((t) => {
          const index = t === from ? start : end;
          const vertex = brep.vertices[index];
          const points = [image(t), ...(curve ? [evaluateCurve(curve, t).point] : [])];
          if (!points.every((point) => within(point, vertex.point, vertex))) faults.push(`vertex ${index} is off`);
          return { index, at: uv(t) };
        });
        return reversed ? pair.reverse() : pair;
      });
      ends.forEach(([, head], i) => {
        const [tail] = ends[(i + 1) % ends.length];
        if (head.index !== tail.index || distance(head.at, tail.at) > 1e-14) faults.push(`face ${face} is open`);
      });
    }
  });

  let freeEdges = 0;
  uses.forEach(([first, second, ...more], edge) => {
    if (!first || more.length > 0) faults.push(`edge ${edge} is not used once or twice`);
    else if (!second) freeEdges += brep.edges[edge].curve ? 1 : 0;
    else if (first.forward === second.forward) faults.push(`the faces at edge ${edge} point different ways`);
    else if (shellOf.get(first.face) !== shellOf.get(second.face)) faults.push(`edge ${edge} joins two shells`);
  });
  if (brep.solids.length > 0 && freeEdges > 0) faults.push('the solid is open');
  expect(faults.slice(0, 5)).toEqual([]);

  const holes = brep.faces.reduce((sum, { loops }) => sum + loops.length - 1, 0);
  const trueEdges = brep.edges.filter(({ curve }) => curve).length;
  const euler = brep.vertices.length - trueEdges + brep.faces.length - holes;
  return { faces: brep.faces.length, shells: brep.shells.length, freeEdges, euler };
}
