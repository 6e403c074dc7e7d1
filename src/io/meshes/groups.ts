// The faces of an STL, OBJ or PLY file as a scene. Each named group is a part, but groups that continue each other
// across their borders, as the faces of one solid do, are one.
import { DisjointSets } from '../../math/disjoint-sets.js';
import { addScaled, vectorAt, type Vec3 } from '../../math/vec3.js';
import { requireTriangleCount } from '../../parts/from-mesh/limits.js';
import { painted, type MeshScene } from '../../parts/from-mesh/scene.js';
import { firstEqual } from '../../parts/from-mesh/weld.js';
import { triangulate } from './polygons.js';

/** More colours are a texture or a scan's. They would cut every face into pieces, so their mean stands for them. */
const MAX_COLORS = 64;

export interface Face {
  readonly vertices: readonly number[];
  readonly group?: string;
  readonly material?: string;
  readonly color?: Vec3;
}

/** What a reader collects for a mesh of any shape, in place of a grid's quads. */
export interface Polygons {
  readonly faces: Face[];
  /** From 0 to 1, for each vertex that has one. */
  readonly vertexColors: Vec3[];
  /** The files that define the materials. */
  readonly libraries: string[];
}

export function addFace({ faces }: Polygons, face: Face): void {
  requireTriangleCount(faces.push(face));
}

function joinedGroups(points: Float64Array, groups: readonly Face[][]): number[][] {
  const sets = new DisjointSets(groups.length);
  const first = firstEqual(points.map((x) => x + 0));
  const owners = new Map<number, number>();
  groups.forEach((faces, group) => {
    const border = new Set<number>();
    for (const { vertices } of faces) {
      vertices.forEach((vertex, k) => {
        const [a, b] = [first[vertex], first[vertices.at(k - 1)!]];
        const edge = Math.min(a, b) * first.length + Math.max(a, b);
        if (a !== b && !border.delete(edge)) border.add(edge);
      });
    }
    for (const edge of border) sets.join(group, owners.get(edge) ?? owners.set(edge, group).get(edge)!);
  });
  return sets.groups();
}

function fewColors(colors: readonly (Vec3 | undefined)[]): readonly (Vec3 | undefined)[] {
  const distinct = new Set<string>();
  if (colors.every((color) => !color || distinct.add(`${color}`).size <= MAX_COLORS)) return colors;
  const given = colors.filter((color) => color !== undefined);
  return [given.reduce<Vec3>((sum, color) => addScaled(sum, color, 1 / given.length), [0, 0, 0])];
}

function nodeOf(points: Float64Array, faces: readonly Face[], colorOf: (face: Face) => Vec3 | undefined): MeshScene {
  const corners: number[] = [];
  const colors: (Vec3 | undefined)[] = [];
  for (const face of faces) {
    triangulate(points, face.vertices, corners);
    while (3 * colors.length < corners.length) colors.push(colorOf(face));
  }
  const numbers = new Map<number, number>();
  const indices = Uint32Array.from(
    corners,
    (vertex) => numbers.get(vertex) ?? numbers.set(vertex, numbers.size).size - 1,
  );
  const positions = new Float64Array(3 * numbers.size);
  for (const [vertex, k] of numbers) positions.set(vectorAt(points, vertex), 3 * k);
  return painted({ positions, indices }, fewColors(colors));
}

export function sceneOfPolygons(
  points: Float64Array,
  { faces, vertexColors }: Polygons,
  materials?: ReadonlyMap<string, Vec3>,
): MeshScene {
  const colorOf = (face: Face): Vec3 | undefined =>
    face.color ?? vertexColors[face.vertices[0]] ?? materials?.get(face.material!);
  const named = new Map<string | undefined, Face[]>();
  for (const face of faces) if (!named.get(face.group)?.push(face)) named.set(face.group, [face]);
  const groups = [...named.values()];
  const children = (groups.length > 1 ? joinedGroups(points, groups) : [[0]]).map((members) => ({
    name: groups[members[0]][0].group,
    ...nodeOf(
      points,
      members.flatMap((group) => groups[group]),
      colorOf,
    ),
  }));
  return children.length > 1 ? { children } : children[0];
}
