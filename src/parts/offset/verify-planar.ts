// What an offset of planes must pass before it is returned: its faces bound areas and do not touch each other, and its sampled
// points keep their distance from the part, on the right side.
import { clamp, scatteredIndex } from '../../geometry/parameters.js';
import { boxAround, BoxTree } from '../../math/box-tree.js';
import { addScaled, cross, distance, dot, length, subtract, type Vec3 } from '../../math/vec3.js';
import { Flaw } from './flaw.js';
import { loopArea, sidesOf, type Polygon, type Polyhedron } from './polyhedron.js';

/** Vertices whose side of the part is tested, besides one of each shell. Each costs a pass over all edges. */
const SIDE_SAMPLES = 64;

const heightOver = ({ origin, normal }: Polygon, point: Vec3): number => dot(subtract(point, origin), normal);
const between = (a: Vec3, b: Vec3, share: number): Vec3 => addScaled(a, subtract(b, a), share);

function distanceToSide(point: Vec3, a: Vec3, b: Vec3): number {
  const side = subtract(b, a);
  return distance(point, between(a, b, clamp(dot(subtract(point, a), side) / dot(side, side), 0, 1)));
}

/** How often the loops wind round the foot of a point. */
function windingAbout(points: readonly Vec3[], { loops, normal }: Polygon, point: Vec3): number {
  let angle = 0;
  for (const [i, j] of loops.flatMap(sidesOf)) {
    const [a, b] = [subtract(points[i], point), subtract(points[j], point)];
    angle += Math.atan2(dot(cross(a, b), normal), dot(a, b) - dot(a, normal) * dot(b, normal));
  }
  return Math.round(angle / (2 * Math.PI));
}

function distanceToFace(points: readonly Vec3[], face: Polygon, point: Vec3): number {
  if (windingAbout(points, face, point) !== 0) return Math.abs(heightOver(face, point));
  return face.loops
    .flatMap(sidesOf)
    .reduce((least, [a, b]) => Math.min(least, distanceToSide(point, points[a], points[b])), Infinity);
}

/** By the solid angle that the faces fill. */
function contains({ points, faces }: Polyhedron, point: Vec3): boolean {
  let angle = 0;
  for (const loop of faces.flatMap(({ loops }) => loops)) {
    for (let k = 2; k < loop.length; k++) {
      const [a, b, c] = [loop[0], loop[k - 1], loop[k]].map((i) => subtract(points[i], point));
      const [x, y, z] = [a, b, c].map(length);
      angle += 2 * Math.atan2(dot(a, cross(b, c)), x * y * z + dot(a, b) * z + dot(b, c) * x + dot(c, a) * y);
    }
  }
  return angle > 2 * Math.PI;
}

function treeOf(points: readonly Vec3[], faces: readonly Polygon[], margin: number): BoxTree {
  const cornersOf = ({ loops }: Polygon): Vec3[] => loops.flat().map((k) => points[k]);
  return new BoxTree(Float64Array.from(faces.flatMap((face) => [...boxAround(cornersOf(face), margin)])));
}

/** Where the edge from point `i` to point `j` touches a face, other than at a vertex that they share. */
function contactOf(points: readonly Vec3[], i: number, j: number, face: Polygon, slack: number): Vec3 | undefined {
  const [a, b] = [points[i], points[j]];
  const along = subtract(b, a);
  for (const [k, l] of face.loops.flatMap(sidesOf)) {
    if (k === i || k === j || l === i || l === j) continue;
    const side = subtract(points[l], points[k]);
    const across = cross(along, side);
    const share = dot(cross(subtract(points[k], a), side), across) / dot(across, across) || 0;
    const nearest = [a, b, between(a, b, clamp(share, 0, 1))];
    const contact = nearest.find((point) => distanceToSide(point, points[k], points[l]) < slack);
    if (contact) return contact;
  }
  const own = face.loops.flat();
  const free = [i, j].filter((k) => !own.includes(k)).map((k) => points[k]);
  const [p, q] = [heightOver(face, a), heightOver(face, b)];
  if (free.length === 2 && p * q < 0) free.push(between(a, b, p / (p - q)));
  return free.find((point) => Math.abs(heightOver(face, point)) < slack && distanceToFace(points, face, point) < slack);
}

/** The first place where a face is inside out, or comes within `slack` of one that it should not touch. */
export function findTangle({ points, faces }: Polyhedron, slack: number): Flaw | undefined {
  const tree = treeOf(points, faces, slack);
  for (const face of faces) {
    for (const [index, loop] of face.loops.entries()) {
      let position: Vec3 | undefined = points[loop[0]];
      const others = { ...face, loops: face.loops.filter((other) => other !== loop) };
      const outer = index === 0;
      if (
        loopArea(points, loop, face.normal) > 0 !== outer ||
        (!outer && windingAbout(points, others, position) !== 1)
      ) {
        return new Flaw('a face turns inside out', [face.source], position);
      }
      for (const [i, j] of sidesOf(loop).filter(([from, to]) => from < to)) {
        const hit = tree.overlapping(
          boxAround([points[i], points[j]]),
          (k) => (position = contactOf(points, i, j, faces[k], slack)) !== undefined,
        );
        if (hit >= 0) return new Flaw('faces run into each other', [face.source, faces[hit].source], position);
      }
    }
  }
  return undefined;
}

/** The first vertex or middle of an edge of `moved` that is too near to `part`, or on its wrong side. */
export function findIntrusion(
  part: Polyhedron,
  moved: Polyhedron,
  offset: number,
  open: ReadonlySet<number>,
  tolerance: number,
): Flaw | undefined {
  const walls = part.faces.filter(({ source }) => !open.has(source));
  const tree = treeOf(part.points, walls, 0);
  for (const { loops, source } of moved.faces) {
    for (const [i, j] of loops.flatMap(sidesOf)) {
      for (const position of [moved.points[i], between(moved.points[i], moved.points[j], 0.5)]) {
        const gapTo = (k: number): number => distanceToFace(part.points, walls[k], position);
        const near = tree.nearest(position, gapTo, Math.abs(offset) - tolerance);
        if (near) return new Flaw('it comes too near the part', [source, walls[near.item].source], position);
      }
    }
  }
  // A vertex of an open face may lie on the part itself, where it has no side.
  const onRims = new Set(moved.faces.flatMap(({ source, loops }) => (open.has(source) ? loops.flat() : [])));
  const samples = Array.from({ length: SIDE_SAMPLES }, (_, k) => scatteredIndex(k, moved.faces.length));
  for (const index of new Set([...moved.shells.map(([first]) => first), ...samples])) {
    const { loops, source } = moved.faces[index];
    const position = moved.points[loops[0].find((k) => !onRims.has(k)) ?? -1];
    if (position && contains(part, position) !== offset < 0) {
      return new Flaw('it passes through the part', [source], position);
    }
  }
  return undefined;
}
