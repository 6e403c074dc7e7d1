import { GeometryError } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { cross, dot } from '../../math/vec3.js';
import { findInterval } from '../../math/basis.js';
import { regionsOf, type RegionLines } from '../../mesh/sheet-lines.js';
import { clamp, findRect } from '../../geometry/parameters.js';
import type { Sheet } from '../../pn/sheet.js';
import { toDrawing, type Placement, type SurfaceDrawing } from './drawing.js';
import { latticeOf } from './lattice.js';

/** Intervals each way on a sheet that fills the view. More show finer folds, and slow the slider without a GPU. */
const FULL_INTERVALS = 144;
const FEWEST_INTERVALS = 12;

/** Vertices are evaluated this share inside their region: a seam then shows both its sides, and an apex has an area. */
const INSET = 1e-6;

const finiteOrZero = (x: number): number => (Number.isFinite(x) ? x : 0);

function cellCoordinate(breaks: readonly number[], t: number): number {
  const k = findInterval(breaks, t);
  return k + (t - breaks[k]) / (breaks[k + 1] - breaks[k]);
}

class SheetsBuilder {
  private readonly positions: number[] = [];
  private readonly normals: number[] = [];
  private readonly areas: number[] = [];
  private readonly cells: number[] = [];
  private readonly regions: number[] = [];
  private readonly curvatures: number[] = [];
  private readonly indices: number[] = [];
  private readonly rim: number[] = [];
  private regionCount = 0;

  constructor(private readonly placement: Placement) {}

  addSheet(sheet: Sheet, intervals: number): void {
    const tiles = regionsOf(sheet);
    const domains = tiles.map(({ domain }) => domain);
    const { uvs, triangles, rim } = latticeOf(sheet, intervals);
    // A corner on a seam is a vertex in each of its regions.
    const vertexOf = new Int32Array(uvs.length / 2);
    const tileOf = new Int32Array(uvs.length / 2).fill(-1);
    const byTile = tiles.map((): number[] => []);
    for (let k = 0; k < triangles.length; k += 3) {
      const [a, b, c] = [triangles[k], triangles[k + 1], triangles[k + 2]];
      const mean = (axis: number): number => (uvs[2 * a + axis] + uvs[2 * b + axis] + uvs[2 * c + axis]) / 3;
      byTile[findRect(domains, mean(0), mean(1))].push(...(sheet.layout.orientation > 0 ? [a, b, c] : [a, c, b]));
    }
    byTile.forEach((corners, tile) => {
      for (const corner of corners) {
        if (tileOf[corner] !== tile) {
          tileOf[corner] = tile;
          vertexOf[corner] = this.addVertex(sheet, tiles[tile], uvs[2 * corner], uvs[2 * corner + 1]);
        }
        this.indices.push(vertexOf[corner]);
      }
      this.regionCount++;
    });
    for (const { from, to } of rim) this.rim.push(vertexOf[from], vertexOf[to]);
  }

  build(): Omit<SurfaceDrawing, 'omissions'> {
    return {
      positions: Float32Array.from(this.positions),
      normals: Float32Array.from(this.normals),
      areas: Float32Array.from(this.areas),
      cells: Float32Array.from(this.cells),
      regions: Float32Array.from(this.regions),
      curvatures: Float32Array.from(this.curvatures),
      indices: Uint32Array.from(this.indices),
      rim: Uint32Array.from(this.rim),
    };
  }

  private addVertex(
    sheet: Sheet,
    { domain: { u0, u1, v0, v1 }, u: us, v: vs }: RegionLines,
    u: number,
    v: number,
  ): number {
    const { size } = this.placement;
    const [s, t] = [(u - u0) / (u1 - u0), (v - v0) / (v1 - v0)];
    const { point, normal, du, dv, curvatures } = sheet.evaluate(
      u0 + clamp(s, INSET, 1 - INSET) * (u1 - u0),
      v0 + clamp(t, INSET, 1 - INSET) * (v1 - v0),
    );
    const [k1, k2] = [finiteOrZero(curvatures[0] * size), finiteOrZero(curvatures[1] * size)];
    // Curvature is infinite on a fold, but these products are smooth across it, and so can be interpolated.
    const area = (sheet.layout.orientation * dot(cross(du, dv), normal)) / size ** 2;
    this.areas.push(area, area * (k1 + k2), area * k1 * k2);
    this.curvatures.push(k1, k2);
    this.normals.push(...normal);
    this.cells.push(cellCoordinate(us, u), cellCoordinate(vs, v));
    this.regions.push(s, t, this.regionCount);
    return this.positions.push(...toDrawing(this.placement, point)) / 3 - 1;
  }
}

/** One mesh for all sheets. Many faces share a few times the triangles of one, each by its size. */
export function drawSheets(sheets: readonly Sheet[], placement: Placement): SurfaceDrawing {
  const builder = new SheetsBuilder(placement);
  const total = Math.sqrt(sheets.reduce((sum, { size }) => sum + size ** 2, 0));
  const omissions: string[] = [];
  for (const sheet of sheets) {
    const share = Math.min(1, (2 * sheet.size) / total);
    try {
      builder.addSheet(sheet, Math.max(FEWEST_INTERVALS, FULL_INTERVALS * share));
    } catch (error) {
      if (!(error instanceof GeometryError)) throw error;
      omissions.push(`The face near ${formatPoint(sheet.point(0.5, 0.5))} is built but not drawn. ${error.message}`);
    }
  }
  return { ...builder.build(), omissions };
}
