// The solids, shells or curves of one part as entities. STEP has no collapsed edges, so those are left out.
import type { Vec3 } from '../../math/vec3.js';
import type { Brep, BrepFace, Coedge } from '../../topology/brep.js';
import { quote } from '../exchange/exchange-text.js';
import { flag, list } from '../exchange/part21.js';
import { needsPcurves } from '../exchange/pcurves.js';
import { UNNAMED, type GeometryEntities } from './geometry.js';

interface PartItems {
  /** The type of representation that may hold them. */
  readonly representation: string;
  readonly items: readonly string[];
  /** The faces that have a colour of their own. */
  readonly painted: readonly (readonly [face: string, color: Vec3])[];
}

/** Pauses after each face or curve, so that the text so far can be taken. */
export function* writePart(
  file: GeometryEntities,
  brep: Brep,
  name: string,
  isPart: boolean,
): Generator<void, PartItems> {
  if (brep.faces.length === 0) {
    const curves: string[] = [];
    for (const { curve } of brep.edges) yield void curves.push(file.curve(curve!));
    const items = [file.add('GEOMETRIC_CURVE_SET', quote(name), list(curves))];
    return { representation: 'GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION', items, painted: [] };
  }
  const vertices = new Array<string>(brep.vertices.length);
  const edges = new Array<string>(brep.edges.length);
  const vertex = (index: number): string =>
    (vertices[index] ??= file.add('VERTEX_POINT', UNNAMED, file.point(brep.vertices[index].point)));
  // An edge is written with its first face, so the surface of its second is referred to before it is written.
  const surfaceIds = new Map(
    brep.faces.filter((face) => needsPcurves(brep, face, isPart)).map((face) => [face, file.reserve()]),
  );
  const pcurves = new Map<number, [Coedge, surface: number][]>();
  for (const [face, id] of surfaceIds) {
    for (const use of face.loops.flat()) pcurves.set(use.edge, [...(pcurves.get(use.edge) ?? []), [use, id]]);
  }
  const edgeCurve = (edge: number): string => {
    const curve = file.curve(brep.edges[edge].curve!);
    const uses = pcurves.get(edge)?.sort(([a], [b]) => Number(a.reversed) - Number(b.reversed));
    if (!uses) return curve;
    const onFaces = list(uses.map(([{ pcurve }, surface]) => file.pcurve(pcurve, surface)));
    return file.add(
      uses[0][1] === uses[1]?.[1] ? 'SEAM_CURVE' : 'SURFACE_CURVE',
      UNNAMED,
      curve,
      onFaces,
      '.CURVE_3D.',
    );
  };
  const oriented = ({ edge, reversed }: Coedge): string => {
    const { start, end } = brep.edges[edge];
    edges[edge] ??= file.add('EDGE_CURVE', UNNAMED, vertex(start), vertex(end), edgeCurve(edge), '.T.');
    return file.add('ORIENTED_EDGE', UNNAMED, '*', '*', edges[edge], flag(!reversed));
  };
  const painted: [string, Vec3][] = [];
  const writeFace = (face: BrepFace, inVoid: boolean): string => {
    // The shell of a void is written pointing out of the void, and then turned as a whole.
    const sense = flag(face.reversed === inVoid);
    const bounds = face.loops.map((loop, k) => {
      const drawn = loop.filter(({ edge }) => brep.edges[edge].curve);
      const path =
        drawn.length > 0
          ? file.add('EDGE_LOOP', UNNAMED, list(drawn.map(oriented)))
          : file.add('VERTEX_LOOP', UNNAMED, vertex(brep.edges[loop[0].edge].start));
      return file.add(k === 0 && drawn.length > 0 ? 'FACE_OUTER_BOUND' : 'FACE_BOUND', UNNAMED, path, sense);
    });
    const reference = file.add('ADVANCED_FACE', UNNAMED, list(bounds), file.surface(face, surfaceIds.get(face)), sense);
    if (face.color) painted.push([reference, face.color]);
    return reference;
  };

  const closed = new Set(brep.solids.flat());
  const voids = new Set(brep.solids.flatMap((shells) => shells.slice(1)));
  const shells: string[] = [];
  for (const [index, shell] of brep.shells.entries()) {
    const faces: string[] = [];
    for (const face of shell) yield void faces.push(writeFace(brep.faces[face], voids.has(index)));
    shells.push(file.add(closed.has(index) ? 'CLOSED_SHELL' : 'OPEN_SHELL', UNNAMED, list(faces)));
  }
  const solids = brep.solids.map(([outer, ...inner]) => {
    if (inner.length === 0) return file.add('MANIFOLD_SOLID_BREP', quote(name), shells[outer]);
    const turned = inner.map((index) => file.add('ORIENTED_CLOSED_SHELL', UNNAMED, '*', shells[index], '.F.'));
    return file.add('BREP_WITH_VOIDS', quote(name), shells[outer], list(turned));
  });
  const sheets = shells
    .filter((_, index) => !closed.has(index))
    .map((shell) => file.add('SHELL_BASED_SURFACE_MODEL', quote(name), list([shell])));
  const kind = sheets.length === 0 ? 'ADVANCED_BREP_' : solids.length === 0 ? 'MANIFOLD_SURFACE_' : '';
  return { representation: `${kind}SHAPE_REPRESENTATION`, items: [...solids, ...sheets], painted };
}
