// Points spread evenly over a part, whatever the sizes and shapes of its triangles. Passes start from them, so that no
// narrow slot is missed as a grid seen from above would miss it, and what is left is measured on them.
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { cross, distance, length, subtract } from '../../../math/vec3.js';
import type { PartSurface, Site } from './surface.js';

export interface Sample extends Site {
  /** The area that it stands for. */
  area: number;
}

/** Normals in one cell count as alike within about this much. Less keeps more samples on tight bends. */
const NORMAL_STEP = 0.35;
/** Irrational steps, which keep samples from lining up with passes or with the borders of what is left. */
const [JITTER_ALONG, JITTER_ACROSS] = [0.7548776662466927, 0.5698402909980532];

export function areaOf(surface: PartSurface, triangle: number): number {
  const [a, b, c] = surface.corners(triangle);
  return length(cross(subtract(b, a), subtract(c, a))) / 2;
}

/** Cuts a triangle into slices across its longest edge, and each slice into pieces of about `spacing`. */
function spread(
  surface: PartSurface,
  triangle: number,
  spacing: number,
  add: (site: Site, area: number) => void,
): void {
  const corners = surface.corners(triangle);
  const sides = corners.map((corner, k) => distance(corner, corners[(k + 1) % 3]));
  const first = sides.indexOf(Math.max(...sides));
  const [base, area] = [sides[first], areaOf(surface, triangle)];
  if (!(area > 0)) return;
  if (base <= spacing) return add(surface.site(triangle, 1 / 3, 1 / 3), area);
  // The apex stands over this share of the base.
  const foot = (base ** 2 + sides[(first + 2) % 3] ** 2 - sides[(first + 1) % 3] ** 2) / (2 * base ** 2);
  const areaUpTo = (x: number): number => (x < foot ? (x * x) / foot : 1 - (1 - x) ** 2 / (1 - foot || 1));
  const slices = Math.ceil(base / spacing);
  const weights = [0, 0, 0];
  for (let i = 0, n = triangle; i < slices; i++) {
    const slice = area * (areaUpTo((i + 1) / slices) - areaUpTo(i / slices));
    const pieces = Math.ceil((slice * slices) / (base * spacing));
    for (let j = 0; j < pieces; j++, n++) {
      const x = (i + 0.02 + 0.96 * ((n * JITTER_ALONG) % 1)) / slices;
      const apex = ((j + ((n * JITTER_ACROSS) % 1)) / pieces) * (x < foot ? x / foot : (1 - x) / (1 - foot));
      weights[(first + 2) % 3] = apex;
      weights[(first + 1) % 3] = x - apex * foot;
      weights[first] = 1 - x - apex * (1 - foot);
      add(surface.site(triangle, weights[1], weights[2]), slice / pieces);
    }
  }
}

/** One sample for each cell of about `spacing` on each of the triangles' faces. Their areas sum to that of the triangles. */
export function sampleSurface(surface: PartSurface, triangles: readonly number[], spacing: number): Sample[] {
  const cells = new Map<number, Sample[]>();
  const samples: Sample[] = [];
  const add = (site: Site, area: number): void => {
    const { point, normal, face, triangle } = site;
    const key = cellKey(Math.floor(point[0] / spacing), Math.floor(point[1] / spacing), Math.floor(point[2] / spacing));
    let cell = cells.get(key);
    if (!cell) cells.set(key, (cell = []));
    const twin = cell.find(
      (other) =>
        other.face === face && distance(other.normal, normal) < NORMAL_STEP && distance(other.point, point) < spacing,
    );
    if (twin) twin.area += area;
    else cell.push((samples[samples.length] = { point, normal, face, triangle, area }));
  };
  for (const triangle of triangles) spread(surface, triangle, spacing, add);
  return samples;
}

/** A small integer for a cell of space. Distant cells may share one. */
export const cellKey = (i: number, j: number, k: number): number =>
  ((i & 1023) << 20) | ((j & 1023) << 10) | (k & 1023);

/** The sites in groups that no chain of neighbouring cells of size `gap` connects. */
export function piecesOf(sites: readonly Site[], gap: number): Site[][] {
  const sets = new DisjointSets(sites.length);
  const firsts = new Map<number, number>();
  sites.forEach(({ point }, site) => {
    const i = Math.floor(point[0] / gap);
    const j = Math.floor(point[1] / gap);
    const k = Math.floor(point[2] / gap);
    const first = firsts.get(cellKey(i, j, k));
    if (first !== undefined) return sets.join(site, first);
    firsts.set(cellKey(i, j, k), site);
    for (let n = 0; n < 27; n++) {
      sets.join(
        site,
        firsts.get(cellKey(i + (n % 3) - 1, j + (Math.floor(n / 3) % 3) - 1, k + Math.floor(n / 9) - 1)) ?? site,
      );
    }
  });
  return sets.groups().map((group) => group.map((site) => sites[site]));
}
