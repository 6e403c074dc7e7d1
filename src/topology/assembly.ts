// Moving, scaling and joining Breps, and walking the parts of an assembly. Nothing here changes its argument.
import { approximateCurve } from '../geometry/approximate.js';
import { curveAt, curveBreaks, curveToNurbs } from '../geometry/curve.js';
import { compose, pointToWorld, WORLD, type Placement } from '../geometry/placement.js';
import type { Curve, FaceSurface } from '../geometry/shapes.js';
import { mapPoles, placeCurve, placeSurface, scaleCurve, scalePlacement, scaleSurface } from '../geometry/transform.js';
import { length, scale, type Vec3 } from '../math/vec3.js';
import type { Brep, Instance } from './brep.js';

/** The share of its size within which a conic in (u, v) is followed, where a stretch leaves it no conic's parameters. */
const STRETCHED_CONIC_TOLERANCE = 1e-11;

/** Applies `change` once to each distinct Brep of an assembly, after those that are placed in it. */
function mapTree(root: Brep, change: (brep: Brep) => Brep): Brep {
  const done = new Map<Brep, Brep>();
  const visit = (brep: Brep): Brep => {
    if (!done.has(brep)) {
      const instances = brep.instances?.map((instance) => ({ ...instance, brep: visit(instance.brep) }));
      done.set(brep, change(instances ? { ...brep, instances } : brep));
    }
    return done.get(brep)!;
  };
  return visit(root);
}

function ownFaces(brep: Brep): Brep {
  const { instances, ...own } = brep;
  return instances ? own : brep;
}

/**
 * The assembly with each part changed. A part that is placed many times is changed once, and stays shared. `change`
 * is given no instances, and the part keeps its name and colour unless the result has its own.
 */
export const mapParts = (root: Brep, change: (part: Brep) => Brep): Brep =>
  mapTree(root, (brep) => {
    if (brep.faces.length === 0) return brep;
    const changed = change(ownFaces(brep));
    const instances = [...(changed.instances ?? []), ...(brep.instances ?? [])];
    return { ...brep, ...changed, ...(instances.length > 0 && { instances }) };
  });

/** The distinct parts that have faces, without their instances, in the order in which `mapParts` visits them. */
export function partsOf(root: Brep): Brep[] {
  const parts: Brep[] = [];
  mapParts(root, (part) => parts[parts.push(part) - 1]);
  return parts;
}

/** Every occurrence of a part that has faces, with its place in the world and the name and colour that it has there. */
export function flatten(root: Brep): Instance[] {
  const parts = new Map<Brep, Brep>();
  const visit = ({ brep, placement, name = brep.name, color }: Instance, inherited?: Vec3): Instance[] => {
    const shade = color ?? brep.color ?? inherited;
    const inner = (brep.instances ?? []).flatMap((instance) =>
      visit({ ...instance, placement: compose(placement, instance.placement), color: color ?? instance.color }, shade),
    );
    if (brep.faces.length === 0) return inner;
    if (!parts.has(brep)) parts.set(brep, ownFaces(brep));
    return [{ brep: parts.get(brep)!, placement, name, color: shade }, ...inner];
  };
  return visit({ brep: root, placement: WORLD });
}

/** Where a Brep that is given in the coordinates of `by` lies in the world. */
export const placeBrep = (brep: Brep, by: Placement): Brep => ({
  ...brep,
  vertices: brep.vertices.map((vertex) => ({ ...vertex, point: pointToWorld(by, vertex.point) })),
  edges: brep.edges.map((edge) => (edge.curve ? { ...edge, curve: placeCurve(edge.curve, by) } : edge)),
  faces: brep.faces.map((face) => ({ ...face, surface: placeSurface(face.surface, by) })),
  ...(brep.instances && {
    instances: brep.instances.map((instance) => ({ ...instance, placement: compose(by, instance.placement) })),
  }),
});

/** The pcurve on the scaled surface. `pace` is the factor by which the edge's parameter grows. */
function scalePcurve(pcurve: Curve, { kind }: FaceSurface, factor: number, pace: number): Curve {
  const byU = kind === 'plane' ? factor : 1;
  const byV = kind === 'plane' || kind === 'cylinder' || kind === 'cone' ? factor : 1;
  const stretch = ([u, v]: Vec3): Vec3 => [u * byU, v * byV, 0];
  if (pcurve.kind === 'line') {
    const speed = length(stretch(pcurve.direction));
    const range = [pcurve.range[0] * pace, pcurve.range[1] * pace] as const;
    const direction = scale(stretch(pcurve.direction), 1 / speed);
    if (Math.abs(speed / pace - 1) < 1e-14) return { ...pcurve, origin: stretch(pcurve.origin), direction, range };
  } else if (pcurve.kind) {
    if (byU === byV && pace === 1) return scaleCurve(pcurve, byU);
    const size = Math.max(byU, byV) * (pcurve.kind === 'circle' ? pcurve.radius : pcurve.major);
    const breaks = curveBreaks(pcurve).map((t) => t * pace);
    const path = (t: number): Vec3 => stretch(curveAt(pcurve, t / pace).point);
    return approximateCurve(path, breaks, STRETCHED_CONIC_TOLERANCE * size, { degree: 7, continuity: 6 }).curve;
  }
  const spline = curveToNurbs(pcurve);
  return { ...spline, knots: spline.knots.map((t) => t * pace), poles: mapPoles(spline.poles, stretch) };
}

/** Scales a part or an assembly about the origin by a positive factor, as a change of units does. */
export function scaleBrep(root: Brep, factor: number): Brep {
  if (factor === 1) return root;
  return mapTree(root, (brep) => ({
    ...brep,
    vertices: brep.vertices.map(({ point, tolerance }) => ({
      point: scale(point, factor),
      tolerance: tolerance * factor,
    })),
    edges: brep.edges.map((edge) => ({
      ...edge,
      ...(edge.curve && { curve: scaleCurve(edge.curve, factor) }),
      tolerance: edge.tolerance * factor,
    })),
    faces: brep.faces.map((face) => ({
      ...face,
      surface: scaleSurface(face.surface, factor),
      loops: face.loops.map((loop) =>
        loop.map((coedge) => {
          const pace = brep.edges[coedge.edge].curve?.kind === 'line' ? factor : 1;
          return { ...coedge, pcurve: scalePcurve(coedge.pcurve, face.surface, factor, pace) };
        }),
      ),
    })),
    ...(brep.instances && {
      instances: brep.instances.map((one) => ({ ...one, placement: scalePlacement(one.placement, factor) })),
    }),
  }));
}

/** The same faces pointing the other way. A solid is then inside out, as the wall of a void is. */
export const reverseBrep = (root: Brep): Brep =>
  mapParts(root, (part) => ({ ...part, faces: part.faces.map((face) => ({ ...face, reversed: !face.reversed })) }));

/** One Brep with the faces, shells and solids of several, in their order. Nothing is sewn, and instances are left out. */
export function mergeBreps(breps: readonly Brep[]): Brep {
  let [vertex, edge, face, shell] = [0, 0, 0, 0];
  const shifted = breps.map((brep) => {
    const own = {
      edges: brep.edges.map((one) => ({ ...one, start: vertex + one.start, end: vertex + one.end })),
      faces: brep.faces.map((one) => ({
        ...one,
        loops: one.loops.map((loop) => loop.map((coedge) => ({ ...coedge, edge: edge + coedge.edge }))),
      })),
      shells: brep.shells.map((faces) => faces.map((index) => face + index)),
      solids: brep.solids.map((shells) => shells.map((index) => shell + index)),
    };
    vertex += brep.vertices.length;
    edge += brep.edges.length;
    face += brep.faces.length;
    shell += brep.shells.length;
    return own;
  });
  return {
    kind: 'brep',
    vertices: breps.flatMap(({ vertices }) => vertices),
    edges: shifted.flatMap(({ edges }) => edges),
    faces: shifted.flatMap(({ faces }) => faces),
    shells: shifted.flatMap(({ shells }) => shells),
    solids: shifted.flatMap(({ solids }) => solids),
  };
}

/** An assembly as one Brep, with each occurrence moved to its place. A lone part is returned as it is. */
export const placedWhole = (root: Brep): Brep =>
  root.instances?.length ? mergeBreps(flatten(root).map(({ brep, placement }) => placeBrep(brep, placement))) : root;
