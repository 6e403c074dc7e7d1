import { NONE, notAGrid } from '../../meshes/mesh.js';
import type { PointList } from '../order/point-list.js';

/** Which faces meet at each vertex and edge. It does not rely on the faces being wound alike. */
export class Topology {
  readonly faceCount: number;
  readonly vertexCount: number;
  private readonly starts: Int32Array;
  private readonly faces: Int32Array;

  constructor(
    readonly vertices: PointList,
    readonly corners: Int32Array,
  ) {
    this.faceCount = corners.length / 4;
    this.vertexCount = vertices.points.length / 3;
    const starts = (this.starts = new Int32Array(this.vertexCount + 1));
    corners.forEach((vertex) => vertex !== NONE && starts[vertex]++);
    for (let vertex = 1; vertex <= this.vertexCount; vertex++) starts[vertex] += starts[vertex - 1];
    this.faces = new Int32Array(starts[this.vertexCount]);
    corners.forEach((vertex, corner) => vertex !== NONE && (this.faces[--starts[vertex]] = corner >> 2));
  }

  /** The number of faces at a vertex. */
  degree(vertex: number): number {
    return this.starts[vertex + 1] - this.starts[vertex];
  }

  facesAt(vertex: number): Int32Array {
    return this.faces.subarray(this.starts[vertex], this.starts[vertex + 1]);
  }

  isTriangle(face: number): boolean {
    return this.corners[4 * face + 3] === NONE;
  }

  /** The corner of a face that follows `vertex`, or with a `step` of -1 precedes it. */
  beside(face: number, vertex: number, step: 1 | -1): number {
    const size = this.isTriangle(face) ? 3 : 4;
    let k = 0;
    while (k < size && this.corners[4 * face + k] !== vertex) k++;
    return this.corners[4 * face + ((k + step + size) % size)];
  }

  /** Going round a face from `from` to `vertex`, the corner after that. */
  onward(face: number, from: number, vertex: number): number {
    const next = this.beside(face, vertex, 1);
    return next === from ? this.beside(face, vertex, -1) : next;
  }

  /** A face on the edge from `a` to `b` that `wanted` accepts, or NONE. */
  faceOn(a: number, b: number, wanted: (face: number) => boolean): number {
    // An apex has as many faces as a row has nodes, so the search starts from the other end.
    if (this.degree(a) > this.degree(b)) return this.faceOn(b, a, wanted);
    for (let k = this.starts[a]; k < this.starts[a + 1]; k++) {
      const face = this.faces[k];
      if ((this.beside(face, a, 1) === b || this.beside(face, a, -1) === b) && wanted(face)) return face;
    }
    return NONE;
  }

  /** The vertices joined to `vertex`, each as often as that edge has faces. */
  neighbours(vertex: number): number[] {
    const found: number[] = [];
    for (let k = this.starts[vertex]; k < this.starts[vertex + 1]; k++) {
      found.push(this.beside(this.faces[k], vertex, 1), this.beside(this.faces[k], vertex, -1));
    }
    return found;
  }

  /** The closed chains of edges that have one face, longest first. */
  borders(): number[][] {
    const links = new Int32Array(2 * this.vertexCount).fill(NONE);
    const tally = new Int32Array(this.vertexCount);
    for (let vertex = 0; vertex < this.vertexCount; vertex++) {
      const around = this.neighbours(vertex);
      for (const other of around) tally[other]++;
      let open = 0;
      for (const other of around) {
        if (tally[other] > 2) throw notAGrid(this.vertices, vertex, 'more than two faces share an edge there');
        if (tally[other] === 1 && open === 2) throw notAGrid(this.vertices, vertex, 'two borders touch there');
        if (tally[other] === 1) links[2 * vertex + open++] = other;
        tally[other] = 0;
      }
    }
    const loops: number[][] = [];
    for (let start = 0; start < this.vertexCount; start++) {
      const loop: number[] = [];
      for (let [from, vertex] = [NONE, start]; links[2 * vertex] !== NONE;) {
        loop.push(vertex);
        const next = links[2 * vertex] === from ? links[2 * vertex + 1] : links[2 * vertex];
        links[2 * vertex] = NONE;
        [from, vertex] = [vertex, next];
      }
      if (loop.length > 0) loops.push(loop);
    }
    return loops.sort((a, b) => b.length - a.length);
  }
}
