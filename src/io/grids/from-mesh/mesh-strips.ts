// Lays a mesh's faces out as a grid: from a guessed first row, strip by strip, until all are placed or the guess fails.
import { dot, normalize, subtract, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { NONE, notAGrid } from '../../meshes/mesh.js';
import { seedsOf, type Seed } from './mesh-seeds.js';
import type { Topology } from './mesh-topology.js';
import { NumberList } from '../../text/number-list.js';
import { arrangement, type Arrangement } from '../order/point-list.js';

type Row = readonly number[];

/** Where an attempt stopped, and how many faces it had placed by then. */
interface Halt {
  readonly vertex: number;
  readonly faces: number;
  readonly why: string;
}

const isClosed = (row: Row): boolean => row[0] === row[row.length - 1];

/** Grows a grid from a first row, one strip of cells at a time. */
class Grower {
  furthest?: Halt;
  private readonly placed: Uint8Array;
  /** The placed faces in order, so that a failed attempt is undone at the cost of making it. */
  private readonly trail = new NumberList(Int32Array);
  private readonly seenIn: Int32Array;
  private attempt = 0;
  private readonly isFree = (face: number): boolean => this.placed[face] === 0;

  constructor(private readonly mesh: Topology) {
    this.placed = new Uint8Array(mesh.faceCount);
    this.seenIn = new Int32Array(mesh.vertexCount);
  }

  grow({ row, apex }: Seed): Row[] | undefined {
    this.undoTo(0);
    this.attempt++;
    const rows = apex === undefined ? [row] : [row.map(() => apex), row];
    for (const vertex of rows.flat()) this.seenIn[vertex] = this.attempt;
    if (apex !== undefined) for (const face of this.mesh.facesAt(apex)) this.place(face);

    for (let last = row; this.mesh.faceOn(last[0], last[1], this.isFree) !== NONE;) {
      const end = this.closeAtApex(last);
      if (end !== NONE) return this.complete([...rows, last.map(() => end)]);
      const next = this.nextRow(last, rows[rows.length - 2]);
      if (!next) return undefined;
      rows.push((last = next));
      if (next.every((vertex, j) => vertex === row[j])) break;
      for (const vertex of isClosed(row) ? next.slice(1) : next) {
        if (this.seenIn[vertex] === this.attempt) return this.halt(vertex, 'a row runs into an earlier one');
        this.seenIn[vertex] = this.attempt;
      }
    }
    return this.complete(rows);
  }

  private complete(rows: Row[]): Row[] | undefined {
    const { mesh } = this;
    if (this.trail.length === mesh.faceCount) return rows;
    const hasFree = (vertex: number): boolean => mesh.facesAt(vertex).some(this.isFree);
    const last = rows[rows.length - 1];
    const joint = last.find(hasFree) ?? rows.flat().find(hasFree);
    if (joint !== undefined) return this.halt(joint, 'faces reach beyond the rectangle of rows and columns');
    return this.halt(mesh.corners[4 * this.placed.indexOf(0)], 'a second, separate piece begins');
  }

  private closeAtApex(row: Row): number {
    const { mesh } = this;
    const apex = mesh.onward(mesh.faceOn(row[0], row[1], this.isFree), row[0], row[1]);
    if (row.length < 3 || mesh.degree(apex) !== row.length - 1) return NONE;
    const faces = row.slice(1).map((b, j) => mesh.faceOn(row[j], b, this.isFree));
    const meet = (face: number, j: number): boolean =>
      face !== NONE && mesh.isTriangle(face) && mesh.onward(face, row[j], row[j + 1]) === apex;
    if (!faces.every(meet)) return NONE;
    for (const face of faces) this.place(face);
    return apex;
  }

  /** Which vertex may lie above `a`, in the cell that holds `face` and stands on the edge from `a` to `b`. */
  private leftCorners(face: number, a: number, b: number): number[] {
    const { mesh } = this;
    const near = mesh.onward(face, b, a);
    const other = mesh.isTriangle(face) ? mesh.faceOn(a, near, (f) => f !== face && this.isFree(f)) : NONE;
    return other !== NONE && mesh.isTriangle(other) ? [near, mesh.onward(other, near, a)] : [near];
  }

  private nextRow(row: Row, previous?: Row): Row | undefined {
    const { mesh } = this;
    const face = mesh.faceOn(row[0], row[1], this.isFree);
    const [near, far] = this.leftCorners(face, row[0], row[1]);
    if (far === undefined) return this.strip(row, near);
    if (!isClosed(row)) return this.strip(row, far);

    // In a ring of triangles, diagonals and rungs can swap parts. Only their directions tell them apart.
    const mark = this.trail.length;
    const [nearCost, farCost] = [near, far].map((first) => {
      const next = this.strip(row, first);
      this.undoTo(mark);
      return next ? this.swerve(previous, row, next) : Infinity;
    });
    return this.strip(row, nearCost <= farCost ? near : far);
  }

  /** How much the columns turn sideways at a row. Before the first row they count as square to it. */
  private swerve(previous: Row | undefined, row: Row, next: Row): number {
    const { points } = this.mesh.vertices;
    const step = (from: number, to: number): Vec3 => normalize(subtract(vectorAt(points, to), vectorAt(points, from)));
    let total = 0;
    for (let j = 1; j < row.length - 1; j++) {
      const along = step(row[j - 1], row[j + 1]);
      total +=
        Math.abs(dot(step(row[j], next[j]), along) - (previous ? dot(step(previous[j], row[j]), along) : 0)) || 0;
    }
    return total;
  }

  /** Places the cells along a row. Given the vertex above its first, each cell fixes the next. */
  private strip(row: Row, first: number): Row | undefined {
    const { mesh } = this;
    const next = [first];
    for (let j = 1; j < row.length; j++) {
      const [a, b, above] = [row[j - 1], row[j], next[j - 1]];
      if (mesh.faceOn(a, b, this.isFree) === NONE) return this.halt(a, 'a face is missing');
      const face = mesh.faceOn(a, b, (f) => this.isFree(f) && this.leftCorners(f, a, b).includes(above));
      if (face === NONE) return this.halt(a, `its ${mesh.degree(a)} faces do not form the four cells around a node`);
      this.place(face);
      let right = mesh.onward(face, a, b);
      if (mesh.isTriangle(face)) {
        const [foot, apex] = [right === above ? b : a, right];
        const half = mesh.faceOn(foot, apex, this.isFree);
        if (half === NONE || !mesh.isTriangle(half)) return this.halt(foot, 'a triangle has no partner to form a quad');
        this.place(half);
        if (foot === b) right = mesh.onward(half, foot, apex);
      }
      next.push(right);
    }
    return isClosed(next) === isClosed(row)
      ? next
      : this.halt(row[0], 'a row does not close as the one before it does');
  }

  private place(face: number): void {
    this.placed[face] = 1;
    this.trail.push(face);
  }

  private undoTo(mark: number): void {
    for (const face of this.trail.values().subarray(mark)) this.placed[face] = 0;
    this.trail.length = mark;
  }

  private halt(vertex: number, why: string): undefined {
    if (!this.furthest || this.trail.length > this.furthest.faces)
      this.furthest = { vertex, why, faces: this.trail.length };
    return undefined;
  }
}

/** Turns the grid so that rows x columns agrees with most faces, and the file's first vertices come first. */
function orient(mesh: Topology, found: Row[]): Arrangement {
  const [rows, columns] = [found.length, found[0].length];
  let agreement = 0;
  for (let i = 1; i < rows; i++) {
    for (let j = 1; j < columns; j++) {
      // Of the two faces on an edge, the one in this cell goes on to the opposite edge.
      const [a, b, ...opposite] = [found[i - 1][j - 1], found[i][j - 1], found[i - 1][j], found[i][j]];
      const face = mesh.faceOn(a, b, (f) => opposite.includes(mesh.onward(f, a, b)));
      if (face !== NONE) agreement += mesh.beside(face, a, 1) === b ? 1 : -1;
    }
  }
  const at = (i: number, j: number): number => found[i][agreement >= 0 ? j : columns - 1 - j];
  const turns: [number, number, typeof at][] = [
    [rows, columns, at],
    [rows, columns, (i, j) => at(rows - 1 - i, columns - 1 - j)],
    [columns, rows, (i, j) => at(j, columns - 1 - i)],
    [columns, rows, (i, j) => at(rows - 1 - j, i)],
  ];
  const hasApex = [found[0], found[rows - 1]].some((row) => row[0] === row[1]);
  const allowed = hasApex ? turns.slice(0, 2) : turns;
  const lead = ([, , node]: (typeof turns)[0]): number => node(0, 0) * mesh.vertexCount + node(0, 1);
  return arrangement(...allowed.reduce((a, b) => (lead(b) < lead(a) ? b : a)));
}

/** The vertex at each node. A closed mesh repeats its first row or column, and an apex fills a whole row. */
export function arrangeFaces(mesh: Topology): Arrangement {
  const grower = new Grower(mesh);
  for (const seed of seedsOf(mesh)) {
    const rows = grower.grow(seed);
    if (rows) return orient(mesh, rows);
  }
  const { vertex, why } = grower.furthest ?? { vertex: mesh.corners[0], why: 'no row through it closes' };
  throw notAGrid(mesh.vertices, vertex, why);
}
