// The `Brep` of a sheet, and of the solid between two of its offsets with ruled walls along the rim.
import { distance, setVector, vectorAt, type Vec3 } from '../../math/vec3.js';
import type { NurbsCurve, NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import { rangeOf } from '../../geometry/nurbs/sub-curve.js';
import type { Sheet } from '../../pn/sheet.js';
import type { AnyBody, Body, Solid } from '../body.js';
import type { Brep, NurbsBrep, NurbsEdge, NurbsFace } from '../brep.js';
import { closeGaps } from './close-gaps.js';
import { facesOutwards } from './integrate.js';
import { lineBetween } from '../../geometry/trim/pcurve.js';
import { buildSheetEdges, type SheetGeometry } from './sheet-edges.js';
import type { Topology } from './topology.js';

/** The faces of a sheet whose edges are numbered from `firstEdge`. */
const facesOf = (topology: Topology, { patches }: SheetGeometry, reversed: boolean, firstEdge = 0): NurbsFace[] =>
  topology.faces.map(({ patch, loops }) => ({
    surface: patches[patch],
    reversed,
    loops: loops.map((loop) =>
      loop.map(({ edge, reversed, pcurve }) => ({ edge: firstEdge + edge, reversed, pcurve })),
    ),
  }));

function sheetBrep(sheet: Sheet): NurbsBrep {
  const { topology, geometries } = buildSheetEdges([sheet]);
  const faces = facesOf(topology, geometries[0], sheet.layout.orientation < 0);
  return {
    kind: 'brep',
    vertices: geometries[0].vertices,
    edges: geometries[0].edges,
    faces,
    shells: topology.components,
    solids: [],
  };
}

/** The straight lines between two curves that have the same knots and weights. It runs along them with u. */
function ruledSurface(lower: NurbsCurve, upper: NurbsCurve): NurbsSurface {
  const poles = new Float64Array(2 * lower.poles.length);
  const weights = new Float64Array(2 * lower.weights.length);
  lower.weights.forEach((weight, i) => {
    setVector(poles, 2 * i, vectorAt(lower.poles, i));
    setVector(poles, 2 * i + 1, vectorAt(upper.poles, i));
    weights[2 * i] = weights[2 * i + 1] = weight;
  });
  return { degreeU: lower.degree, degreeV: 1, knotsU: lower.knots, knotsV: [0, 0, 1, 1], poles, weights };
}

const segment = (from: Vec3, to: Vec3): NurbsCurve => ({
  degree: 1,
  knots: [0, 0, 1, 1],
  poles: Float64Array.of(...from, ...to),
  weights: Float64Array.of(1, 1),
});

/** The lower sheet's vertices, edges and faces come first, then the upper sheet's, then those of the walls. */
function solidBrep(solid: Solid): NurbsBrep {
  const { topology, geometries } = buildSheetEdges([solid.lower, solid.upper]);
  const [lower, upper] = geometries;
  const { vertexCount } = topology;
  const edgeCount = topology.edges.length;
  const faceCount = topology.faces.length;
  const opposed = solid.lower.layout.orientation < 0;

  const vertices = [...lower.vertices, ...upper.vertices];
  const edges: NurbsEdge[] = [
    ...lower.edges,
    ...upper.edges.map((edge) => ({ ...edge, start: vertexCount + edge.start, end: vertexCount + edge.end })),
  ];
  const faces = [...facesOf(topology, lower, !opposed), ...facesOf(topology, upper, opposed, edgeCount)];

  const posts = new Map<number, number>();
  /** The straight edge up from a vertex of the lower sheet, widened to hold the wall's side at pole `pole`. */
  const postAt = (vertex: number, wall: NurbsSurface, pole: number): number => {
    const [foot, head] = [lower.vertices[vertex].point, upper.vertices[vertex].point];
    const index = posts.get(vertex) ?? edges.length;
    const tolerance = Math.max(
      edges[index]?.tolerance ?? 0,
      distance(foot, vectorAt(wall.poles, 2 * pole)),
      distance(head, vectorAt(wall.poles, 2 * pole + 1)),
    );
    posts.set(vertex, index);
    edges[index] = { curve: segment(foot, head), start: vertex, end: vertexCount + vertex, tolerance };
    return index;
  };

  const wallsOfFaces = topology.faces.map((): number[] => []);
  topology.edges.forEach(({ uses, start, end }, edge) => {
    const [bottom, top] = [lower.edges[edge].curve, upper.edges[edge].curve];
    if (uses.length > 1 || !bottom || !top) return;
    const surface = ruledSurface(bottom, top);
    const [from, to] = rangeOf(bottom);
    const loop = [
      { edge, reversed: false, pcurve: lineBetween([from, 0], [to, 0], from, to) },
      { edge: postAt(end, surface, bottom.weights.length - 1), reversed: false, pcurve: lineBetween([to, 0], [to, 1]) },
      { edge: edgeCount + edge, reversed: true, pcurve: lineBetween([from, 1], [to, 1], from, to) },
      { edge: postAt(start, surface, 0), reversed: true, pcurve: lineBetween([from, 0], [from, 1]) },
    ];
    // With the material on the rim's left, its tangent × the normal points outwards.
    wallsOfFaces[uses[0].face].push(faces.push({ surface, reversed: uses[0].reversed !== opposed, loops: [loop] }) - 1);
  });

  const shells: (readonly number[])[] = [];
  const solids = topology.components.map((below) => {
    const above = below.map((face) => faceCount + face);
    const walls = below.flatMap((face) => wallsOfFaces[face]);
    // Without a rim, one sheet lies inside the other and bounds a void.
    let own = [[...below, ...above, ...walls]];
    if (walls.length === 0) own = facesOutwards(solid.lower) ? [above, [...below]] : [[...below], above];
    return own.map((shell) => shells.push(shell) - 1);
  });
  return { kind: 'brep', vertices, edges, faces, shells, solids };
}

/**
 * The faces of a body with the edges and vertices that they share. A sheet's faces point along its normals, and a
 * solid's out of its material. Walls are exact along u and v, and so are edges that meet no seam.
 */
export function toBrep(body: Body): NurbsBrep;
export function toBrep(body: AnyBody): Brep;
export function toBrep(body: AnyBody): Brep {
  if (body.kind === 'brep') return body;
  return body.kind === 'solid' ? closeGaps(solidBrep(body), body.lower.size) : closeGaps(sheetBrep(body), body.size);
}
