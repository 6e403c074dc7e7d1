// The triangles of a trimmed sheet: grid cells inside, and a constrained fill along the border, refined until it fits.
import { InputError } from '../base/errors.js';
import { cross, dot, subtract } from '../math/vec3.js';
import { distanceToSegment, type UV } from '../geometry/trim/pcurve.js';
import { clipTrim } from '../topology/from-sheet/trim-clip.js';
import type { Layout, Sheet } from '../pn/sheet.js';
import type { Trim } from '../geometry/trim/pcurve.js';
import { fillPolygons } from './fill-polygons.js';
import { commonSide, flattenBorder, meetsSeam, toCells, type BorderPoint } from './flatten-border.js';
import { cellTriangles, weldedPoint, type ParameterMesh, type RimEdge } from './parameter-mesh.js';
import type { MeshGrid } from './plan-grid.js';
import { notConverging, RIM_SHARE, SAMPLED_SHARE } from './tolerance.js';

/** Grid nodes nearer to the border than this many cells are left out: they would make slivers. */
const CLEARANCE = 0.3;
/** Loops that nearly touch can cross once flattened. Each further try is four times finer. */
const FLATTEN_TRIES = 5;
const MAX_REFINE_ROUNDS = 24;
/** A triangle that faces backwards is split for this many rounds only, since on a fold it always will. */
const UNFLIP_ROUNDS = 4;
/** Barycentric samples, in twelfths: the middle of each edge first. */
// prettier-ignore
const SAMPLES = [
  [6, 6, 0], [0, 6, 6], [6, 0, 6], [4, 4, 4], [6, 3, 3], [3, 6, 3], [3, 3, 6],
  [9, 3, 0], [3, 9, 0], [0, 9, 3], [0, 3, 9], [3, 0, 9], [9, 0, 3],
].map((weights) => weights.map((weight) => weight / 12));

/** Points in the parameter square. They are triangulated in cells, where the grid's spacing is even both ways. */
class Points {
  readonly uvs: number[] = [];
  readonly cells: number[] = [];
  private readonly known = new Map<string, number>();

  constructor(private readonly grid: MeshGrid) {}

  add([u, v]: UV): number {
    const key = `${u} ${v}`;
    if (!this.known.has(key)) {
      this.known.set(key, this.uvs.length / 2);
      this.uvs.push(u, v);
      this.cells.push(toCells(this.grid.us, u), toCells(this.grid.vs, v));
    }
    return this.known.get(key)!;
  }

  uv(index: number): UV {
    return [this.uvs[2 * index], this.uvs[2 * index + 1]];
  }

  cell(index: number): UV {
    return [this.cells[2 * index], this.cells[2 * index + 1]];
  }

  /** The parameters of a weighted mean, taken in cells so that it lies within the triangle there. */
  mean(corners: readonly number[], weights: readonly number[]): UV {
    const [u, v] = [this.grid.us, this.grid.vs].map((lines, axis) => {
      const at = corners.reduce((total, corner, k) => total + weights[k] * this.cells[2 * corner + axis], 0);
      const i = Math.min(lines.length - 2, Math.floor(at));
      return lines[i] + (at - i) * (lines[i + 1] - lines[i]);
    });
    return [u, v];
  }
}

function addClearNodes(points: Points, edges: readonly RimEdge[], { us, vs }: MeshGrid): void {
  const crowded = new Uint8Array(us.length * vs.length);
  for (const { from, to } of edges) {
    const [[x0, y0], [x1, y1]] = [points.cell(from), points.cell(to)];
    for (let i = Math.floor(Math.min(x0, x1)); i <= Math.ceil(Math.max(x0, x1)); i++) {
      for (let j = Math.floor(Math.min(y0, y1)); j <= Math.ceil(Math.max(y0, y1)); j++) {
        if (distanceToSegment(i, j, [x0, y0], [x1, y1]) < CLEARANCE) crowded[i * vs.length + j] = 1;
      }
    }
  }
  us.forEach((u, i) => vs.forEach((v, j) => crowded[i * vs.length + j] || points.add([u, v])));
}

/** Separates the cells that came through whole, which the grid has already measured, from the other triangles. */
function sortTriangles(filled: number[], points: Points, grid: MeshGrid): { whole: number[]; others: number[][] } {
  const halves = new Map<number, number[]>();
  const whole: number[] = [];
  const others: number[][] = [];
  for (let k = 0; k < filled.length; k += 3) {
    const triangle = filled.slice(k, k + 3);
    const cells = triangle.map((corner) => points.cell(corner));
    const [i, j] = [0, 1].map((axis) => Math.floor(Math.min(...cells.map((cell) => cell[axis]))));
    const id = i * (grid.vs.length - 1) + j;
    if (!cells.every(([x, y]) => (x === i || x === i + 1) && (y === j || y === j + 1))) others.push(triangle);
    else if (!halves.delete(id)) halves.set(id, triangle);
    else {
      const node = (di: number, dj: number): number => points.add([grid.us[i + di], grid.vs[j + dj]]);
      whole.push(...cellTriangles(node(0, 0), node(1, 0), node(1, 1), node(0, 1), grid.crossed[id]));
    }
  }
  return { whole, others: [...others, ...halves.values()] };
}

function strays(triangle: number[], points: Points, sheet: Sheet, grid: MeshGrid, tolerance: number): boolean {
  const uvs = triangle.map((corner) => points.uv(corner));
  const jumps = uvs.some(([u, v]) => meetsSeam(grid.seamsU, u, uvs[0][0]) || meetsSeam(grid.seamsV, v, uvs[0][1]));
  const allowed = tolerance + (jumps ? 2 * sheet.seamGap : 0);
  const corners = uvs.map((uv) => sheet.point(...uv));
  return SAMPLES.some((weights) => {
    const uv = points.mean(triangle, weights);
    const [point, normal] = [sheet.point(...uv), sheet.normal(...uv)];
    const height = corners.reduce((total, corner, k) => total + weights[k] * dot(subtract(corner, point), normal), 0);
    return Math.abs(height) > allowed;
  });
}

function facesBackwards(triangle: number[], points: Points, sheet: Sheet): boolean {
  const [a, b, c] = triangle.map((corner) => weldedPoint(sheet, ...points.uv(corner)));
  const normal = sheet.normal(...points.mean(triangle, SAMPLES[3]));
  return sheet.layout.orientation * dot(cross(subtract(b, a), subtract(c, a)), normal) < 0;
}

/** The edges that are a border in space: not at an apex, and not met by another across a closure. */
function rimOf(edges: readonly RimEdge[], points: Points, { closedU, closedV, pinched }: Layout): RimEdge[] {
  const place = (index: number): string => {
    const [u, v] = points.uv(index);
    return `${closedU ? u % 1 : u} ${closedV ? v % 1 : v}`;
  };
  const present = new Set(edges.map(({ from, to }) => `${place(from)} ${place(to)}`));
  return edges.filter(({ from, to }) => {
    const side = commonSide(points.uv(from), points.uv(to));
    return !(side && pinched.includes(side)) && !present.has(`${place(to)} ${place(from)}`);
  });
}

function fillLoops(
  loops: readonly BorderPoint[][],
  sheets: readonly Sheet[],
  grid: MeshGrid,
  tolerance: number,
): ParameterMesh | undefined {
  const points = new Points(grid);
  const edges = loops.flatMap((loop) =>
    loop.map(({ uv, tangents }, k) => ({
      from: points.add(uv),
      to: points.add(loop[(k + 1) % loop.length].uv),
      tangents,
    })),
  );
  const border = new Set(edges.map(({ from, to }) => `${from} ${to}`));
  addClearNodes(points, edges, grid);

  const constraints = edges.map(({ from, to }): [number, number] => [from, to]);
  const passed = new Set<string>();
  for (let round = 1; ; round++) {
    const filled = fillPolygons(points.cells, constraints, Math.max(grid.us.length, grid.vs.length));
    if (!filled) return undefined;
    const { whole, others } = sortTriangles(filled, points, grid);
    const failing = others.filter((triangle) => {
      const key = triangle.toSorted((a, b) => a - b).join();
      if (passed.has(key)) return false;
      if (round <= UNFLIP_ROUNDS && facesBackwards(triangle, points, sheets[0])) return true;
      if (sheets.some((sheet) => strays(triangle, points, sheet, grid, SAMPLED_SHARE * tolerance))) return true;
      passed.add(key);
      return false;
    });
    if (failing.length === 0)
      return { uvs: points.uvs, triangles: whole.concat(others.flat()), rim: rimOf(edges, points, sheets[0].layout) };
    if (round === MAX_REFINE_ROUNDS) throw notConverging(tolerance, sheets[0].point(...points.uv(failing[0][0])));

    // Halve the longest edge, but never the border: both sides of a closure must keep the same points.
    for (const triangle of failing) {
      const lengths = triangle.map((from, k) => {
        const to = triangle[(k + 1) % 3];
        const [[x0, y0], [x1, y1]] = [points.cell(from), points.cell(to)];
        return border.has(`${from} ${to}`) ? 0 : Math.hypot(x1 - x0, y1 - y0);
      });
      const longest = Math.max(...lengths);
      points.add(points.mean(triangle, SAMPLES[longest > 0 ? lengths.indexOf(longest) : 3]));
    }
  }
}

/** Meshes the part of the grid that lies inside a trim. */
export function meshTrimmed(trim: Trim, sheets: readonly Sheet[], grid: MeshGrid, tolerance: number): ParameterMesh {
  const clipped = clipTrim(trim, { u0: 0, u1: 1, v0: 0, v1: 1 }).flat();
  for (let attempt = 0; attempt < FLATTEN_TRIES; attempt++) {
    const loops = flattenBorder(clipped, sheets, grid, (SAMPLED_SHARE * RIM_SHARE * tolerance) / 4 ** attempt);
    const mesh = loops.length > 0 ? fillLoops(loops, sheets, grid, tolerance) : undefined;
    if (mesh) return mesh;
  }
  throw new InputError(
    'malformed',
    'The trim cannot be meshed: its loops cross, enclose no area, or do not have the material on their left. ' +
      'Repair the face in the program that it came from.',
  );
}
