// Coplanar triangles merged into facets, and the facets that meet without a crease. Curved faces are made of facets.
import { scatteredIndex } from '../../../geometry/parameters.js';
import { placementAbout } from '../../../geometry/placement.js';
import type { FaceSurface } from '../../../geometry/shapes.js';
import {
  add,
  addScaled,
  angleBetween,
  cross,
  distance,
  dot,
  length,
  normalize,
  scale,
  subtract,
  vectorAt,
  type Vec3,
} from '../../../math/vec3.js';
import { cornersOf, nextOf, previousOf, startOf, triangleOf, type HalfEdges } from '../mend/half-edges.js';

export interface Facet {
  readonly triangles: readonly number[];
  readonly vertices: readonly number[];
  readonly normal: Vec3;
  readonly centre: Vec3;
  readonly area: number;
  /** The facets that it meets without a crease. */
  readonly neighbours: Facet[];
  /** The region that it belongs to, once it has one. */
  region: Region | undefined;
  /** The numbers of the last flood that reached it and of the last grouping that holds it, which spare them a set. */
  reached: number;
  waiting: number;
}

/** The facets that become one face. */
export interface Region {
  readonly surface: FaceSurface;
  readonly reversed: boolean;
  readonly facets: readonly Facet[];
  /** How far its vertices are, at most, from the surface. */
  readonly tolerance: number;
}

/** In radians. Facets that meet at more do not join in a curved face. */
export interface CreaseAngles {
  readonly plain: number;
  /** Where the mesh is shaded as smooth. */
  readonly shaded: number;
}

export const isCurved = ({ surface }: Region): boolean => surface.kind !== 'plane';
/** Whether no other region has taken its facets since. */
export const isCurrent = (region: Region): boolean => region.facets[0].region === region;
export const areaOf = (facets: readonly Facet[]): number => facets.reduce((sum, { area }) => sum + area, 0);
export const verticesOf = (facets: readonly Facet[]): number[] => {
  const vertices = new Set<number>();
  for (const facet of facets) for (const vertex of facet.vertices) vertices.add(vertex);
  return [...vertices];
};

/** At most so many of the items, from all over the list. */
export const spread = <Item>(items: readonly Item[], most: number): readonly Item[] =>
  items.length <= most ? items : Array.from({ length: most }, (_, k) => items[scatteredIndex(k, items.length)]);

export function claim(region: Region): Region {
  for (const facet of region.facets) facet.region = region;
  return region;
}

export function release({ facets }: Region): void {
  for (const facet of facets) facet.region = undefined;
}

export const flatRegion = (facet: Facet, tolerance: number): Region =>
  claim({
    surface: { kind: 'plane', placement: placementAbout(facet.centre, facet.normal) },
    reversed: false,
    facets: [facet],
    tolerance,
  });

let passes = 0;

/** Up to `most` facets that are reached from `start`, without a crease, over those that `accepts` lets in. */
export function flood(
  start: readonly Facet[],
  accepts: (facet: Facet, from: Facet) => boolean,
  most = Infinity,
): Facet[] {
  const pass = ++passes;
  const found = [...start];
  for (const facet of found) facet.reached = pass;
  for (const facet of found) {
    for (const other of facet.neighbours) {
      if (found.length >= most) return found;
      if (other.reached === pass || !accepts(other, facet)) continue;
      other.reached = pass;
      found.push(other);
    }
  }
  return found;
}

/** Divides facets into groups that hang together, by those links that `joins` lets count. */
export function connectedGroups(
  facets: readonly Facet[],
  joins: (a: Facet, b: Facet) => boolean = () => true,
): Facet[][] {
  const pass = ++passes;
  for (const facet of facets) facet.waiting = pass;
  const groups: Facet[][] = [];
  for (const facet of facets) {
    if (facet.waiting !== pass) continue;
    const group = flood([facet], (other, from) => other.waiting === pass && joins(from, other));
    for (const member of group) member.waiting = 0;
    groups.push(group);
  }
  return groups;
}

/** Twice the area, along the normal. */
function areaVector(mesh: HalfEdges, triangle: number): Vec3 {
  const [a, b, c] = cornersOf(mesh, triangle);
  return cross(subtract(b, a), subtract(c, a));
}

/** The long side of a triangle without height, which has no normal and belongs to whatever lies there; or else -1. */
function baseOf(mesh: HalfEdges, triangle: number, doubleArea: number): number {
  const [a, b, c] = cornersOf(mesh, triangle);
  const sides = [distance(a, b), distance(b, c), distance(c, a)];
  const longest = Math.max(sides[0], sides[1], sides[2]);
  return doubleArea < mesh.rounding * longest ? 3 * triangle + sides.indexOf(longest) : -1;
}

/** Divides triangles into facets that are flat within `flatness`, the one with the largest triangle first. */
export function findFacets(mesh: HalfEdges, triangles: readonly number[], flatness: number): Facet[] {
  const { twins, corners, colors } = mesh;
  const areas = Float64Array.from(triangles, (triangle) => length(areaVector(mesh, triangle)));
  const free = new Map<number, number>();
  triangles.forEach((triangle, k) => free.set(triangle, areas[k]));
  const facets: Facet[] = [];
  for (const seed of [...areas.keys()].sort((a, b) => areas[b] - areas[a]).map((k) => triangles[k])) {
    if (!free.has(seed)) continue;
    const members: number[] = [];
    const origin = startOf(mesh, 3 * seed);
    let [sum, moment, weight]: [Vec3, Vec3, number] = [[0, 0, 0], [0, 0, 0], 0];
    let [normal, centre] = [placementAbout(origin, subtract(startOf(mesh, 3 * seed + 1), origin)).reference, origin];
    const take = (triangle: number): void => {
      const [a, b, c] = cornersOf(mesh, triangle);
      sum = add(sum, areaVector(mesh, triangle));
      moment = addScaled(moment, subtract(scale(add(add(a, b), c), 1 / 3), origin), free.get(triangle)!);
      weight += free.get(triangle)!;
      if (length(sum) > 0) [normal, centre] = [normalize(sum), addScaled(origin, moment, 1 / weight)];
      free.delete(triangle);
      members.push(triangle);
    };
    const heightOf = (half: number): number => Math.abs(dot(subtract(startOf(mesh, half), centre), normal));
    take(seed);
    // The plane is the mean of all so far, so a triangle that it missed at first may fit later.
    for (let before = 0; before < members.length && flatness > 0;) {
      before = Math.max(1, members.length);
      for (const triangle of members) {
        for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
          const other = triangleOf(twins[half]);
          const doubleArea = free.get(other);
          if (doubleArea === undefined || colors?.[other] !== colors?.[seed]) continue;
          const isFlat =
            Math.max(heightOf(previousOf(twins[half])), heightOf(half), heightOf(nextOf(half))) <= flatness;
          if (!isFlat) continue;
          const base = baseOf(mesh, other, doubleArea);
          if (base >= 0 ? base === twins[half] : dot(areaVector(mesh, other), normal) > 0) take(other);
        }
      }
    }
    const vertices =
      members.length === 1
        ? vectorAt(corners, seed)
        : [...new Set(members.flatMap((triangle) => vectorAt(corners, triangle)))];
    facets.push({
      triangles: members,
      vertices,
      normal,
      centre,
      area: weight / 2,
      neighbours: [],
      region: undefined,
      reached: 0,
      waiting: 0,
    });
  }
  return facets;
}

/** Fills in each facet's neighbours. Gives the facet of each triangle. */
export function linkFacets(mesh: HalfEdges, facets: readonly Facet[], angles: CreaseAngles): Facet[] {
  const { twins, colors, shadedSmooth } = mesh;
  const owners = Array<Facet>(mesh.corners.length / 3);
  for (const facet of facets) for (const triangle of facet.triangles) owners[triangle] = facet;
  for (const facet of facets) {
    const around = new Set<Facet>();
    for (const triangle of facet.triangles) {
      for (let half = 3 * triangle; half < 3 * triangle + 3; half++) {
        const beyond = triangleOf(twins[half]);
        if (beyond < 0 || owners[beyond] === facet || colors?.[beyond] !== colors?.[triangle]) continue;
        const limit = shadedSmooth[half] ? angles.shaded : angles.plain;
        if (angleBetween(facet.normal, owners[beyond].normal) < limit) around.add(owners[beyond]);
      }
    }
    for (const other of around) facet.neighbours.push(other);
  }
  return owners;
}
