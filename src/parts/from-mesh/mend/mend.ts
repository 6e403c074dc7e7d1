// Loose triangles become a surface: welded, without doubles or cracks, wound alike, and manifold at every edge and
// vertex. What cannot be mended is named by its position.
import { InputError } from '../../../base/errors.js';
import { formatPoint } from '../../../base/format.js';
import { DisjointSets } from '../../../math/disjoint-sets.js';
import { distance, dot, length, vectorAt } from '../../../math/vec3.js';
import type { MeshInput } from '../scene.js';
import { firstWithin } from '../weld.js';
import { nearBorderVertices, patchOf, pinholes, verticesOnBorders } from './cracks.js';
import { distinctTriangles } from './doubles.js';
import {
  nextOf,
  pairHalves,
  previousOf,
  startOf,
  triangleOf,
  type HalfEdges,
  type PairedTriangles,
} from './half-edges.js';
import { findPieces, outwardSigns, pairCrowded } from './orient.js';
import { roundingOf } from './rounding.js';

/** Of the size. More collapses more true edges. */
const WELD_SHARE = 5e-7;
/** Of the size. Borders that are this near are one; more would close slits that are meant. */
const CRACK_SHARE = 1e-5;
/** Of the size. Holes that are no wider are closed, if the mesh has no others. */
const PINHOLE_SHARE = 0.02;
/** The cosine down to which the normals on either side of an edge agree. */
const SAME_NORMAL = 0.995;
/** A triangle is split along one side in a round. */
const SPLIT_ROUNDS = 3;
const NAMED_PLACES = 3;

/** The triangles so far: the input's vertex at each corner, and the input's triangle that each stems from. */
interface Soup {
  readonly vertices: ArrayLike<number>;
  readonly sources: ArrayLike<number>;
}

interface Joined extends Soup, PairedTriangles {
  readonly crowded: number[][];
}

/** The diagonal of the box round the vertices that are used. */
export function sizeOf({ positions, indices }: MeshInput): number {
  const [low, high] = [Infinity, -Infinity].map((bound) => new Float64Array(3).fill(bound));
  for (let k = 0; k < indices.length; k++) {
    const vertex = indices[k];
    for (let c = 0; c < 3; c++) {
      const x = positions[3 * vertex + c];
      if (!Number.isFinite(x)) {
        throw new InputError('not-finite', `Vertex ${vertex} is missing, or has no finite position.`, [{ vertex }]);
      }
      low[c] = Math.min(low[c], x);
      high[c] = Math.max(high[c], x);
    }
  }
  return indices.length > 0 ? distance(vectorAt(low, 0), vectorAt(high, 0)) : 0;
}

/** Leaves out the triangles that welding collapses or that repeat another, and pairs the rest. */
function join(points: Float64Array, welds: Int32Array, soup: Soup): Joined {
  const kept = distinctTriangles(
    new Int32Array(3 * soup.sources.length).map((_, half) => welds[soup.vertices[half]]),
    welds.length,
  );
  if (kept.length === 0) throw new InputError('malformed', 'No triangle of the mesh has three distinct corners.');
  const vertices = new Int32Array(3 * kept.length).map(
    (_, half) => soup.vertices[3 * kept[triangleOf(half)] + (half % 3)],
  );
  const corners = vertices.map((vertex) => welds[vertex]);
  const sources = kept.map((triangle) => soup.sources[triangle]);
  return { points, corners, vertices, sources, ...pairHalves({ points, corners }) };
}

function splitAt({ vertices, sources }: Soup, splits: Map<number, number[]>): Soup {
  const soup = { vertices: [] as number[], sources: [] as number[] };
  for (let first = 0; first < vertices.length; first += 3) {
    const half = [first, first + 1, first + 2].find((own) => splits.has(own)) ?? first;
    const path = [vertices[half], ...(splits.get(half) ?? []), vertices[nextOf(half)]];
    for (let k = 1; k < path.length; k++) {
      soup.vertices.push(path[k - 1], path[k], vertices[previousOf(half)]);
      soup.sources.push(sources[first / 3]);
    }
  }
  return soup;
}

function closeCracks(mesh: Joined, welds: Int32Array, width: number): Joined {
  const badness = ({ twins }: Joined): number => twins.reduce((sum, twin) => sum + (twin < 0 ? 1 : 0), 0);
  const near = nearBorderVertices(mesh, width);
  const wider = welds.map((vertex) => near.get(vertex) ?? vertex);
  let closed = near.size > 0 ? join(mesh.points, wider, mesh) : mesh;
  for (let round = 0; round < SPLIT_ROUNDS; round++) {
    const splits = verticesOnBorders(closed, width);
    if (splits.size === 0) break;
    closed = join(mesh.points, wider, splitAt(closed, splits));
  }
  return badness(closed) < badness(mesh) ? closed : mesh;
}

function patched(mesh: Joined, rims: readonly number[][]): Joined {
  const halves = rims.flatMap((rim) => patchOf(mesh, rim));
  const welds = new Int32Array(mesh.points.length / 3);
  mesh.corners.forEach((corner, half) => (welds[mesh.vertices[half]] = corner));
  return join(mesh.points, welds, {
    vertices: Array.from(mesh.vertices).concat(halves.map((half) => mesh.vertices[half])),
    sources: Array.from(mesh.sources).concat(
      halves.flatMap((half, k) => (k % 3 === 0 ? mesh.sources[triangleOf(half)] : [])),
    ),
  });
}

/** Turns the triangles whose sign is -1, and leaves out those whose sign is 0. */
function wind(mesh: Joined, signs: Int8Array): Joined {
  const kept = new Int32Array(signs.length).map((_, triangle) => triangle).filter((triangle) => signs[triangle] !== 0);
  const places = new Int32Array(mesh.corners.length).fill(-1);
  const [vertices, corners, twins] = [0, 1, 2].map(() => new Int32Array(3 * kept.length));
  kept.forEach((triangle, k) => {
    for (let c = 0; c < 3; c++) {
      const [half, isTurned] = [3 * triangle + c, signs[triangle] < 0];
      const [place, start] = isTurned ? [3 * k + 2 - c, nextOf(half)] : [3 * k + c, half];
      places[half] = place;
      vertices[place] = mesh.vertices[start];
      corners[place] = mesh.corners[start];
      twins[place] = mesh.twins[half];
    }
  });
  const sources = kept.map((triangle) => mesh.sources[triangle]);
  return { ...mesh, vertices, corners, sources, twins: twins.map((twin) => places[twin] ?? -1) };
}

/** The same triangles with a vertex of its own for each fan, and none that is unused. */
function byFans({ points, corners, twins }: PairedTriangles): PairedTriangles {
  const fans = new Int32Array(corners.length).fill(-1);
  const vertices: number[] = [];
  for (let first = 0; first < corners.length; first++) {
    if (fans[first] >= 0) continue;
    const fan = vertices.push(corners[first]) - 1;
    for (let half = first; half >= 0 && fans[half] < 0; half = twins[previousOf(half)]) fans[half] = fan;
    for (let twin = twins[first]; twin >= 0 && fans[nextOf(twin)] < 0; twin = twins[nextOf(twin)])
      fans[nextOf(twin)] = fan;
  }
  const own = new Float64Array(3 * vertices.length).map((_, k) => points[3 * vertices[triangleOf(k)] + (k % 3)]);
  return { points: own, corners: fans, twins };
}

function shadingOf({ vertices, twins }: Joined, normals?: ArrayLike<number>): Uint8Array {
  const smooth = new Uint8Array(twins.length);
  if (!normals) return smooth;
  const agree = (a: number, b: number): boolean => {
    const [m, n] = [vectorAt(normals, vertices[a]), vectorAt(normals, vertices[b])];
    return dot(m, n) > SAME_NORMAL * length(m) * length(n);
  };
  // One end is enough, since the other may be a cone's tip.
  return smooth.map(
    (_, half) => +(twins[half] >= 0 && (agree(half, nextOf(twins[half])) || agree(nextOf(half), twins[half]))),
  );
}

function listed(places: readonly string[]): string {
  const more = places.length > NAMED_PLACES ? ` and ${places.length - NAMED_PLACES} more` : '';
  return places.slice(0, NAMED_PLACES).join(', ') + more;
}

function holeWarnings(mesh: PairedTriangles): string[] {
  const rims = new DisjointSets(mesh.points.length / 3);
  const holes = new Map<number, { first: number; edges: number }>();
  mesh.twins.forEach((twin, half) => twin < 0 && rims.join(mesh.corners[half], mesh.corners[nextOf(half)]));
  mesh.twins.forEach((twin, half) => {
    if (twin >= 0) return;
    const rim = rims.find(mesh.corners[half]);
    (holes.get(rim) ?? holes.set(rim, { first: half, edges: 0 }).get(rim)!).edges++;
  });
  const places = [...holes.values()].map(
    ({ first, edges }) => `${edges} edges at ${formatPoint(startOf(mesh, first))}`,
  );
  const count = holes.size === 1 ? 'a hole or border' : `${holes.size} holes or borders`;
  return holes.size > 0
    ? [`The mesh is open, with ${count}: ${listed(places)}. An open piece is a sheet, not a solid.`]
    : [];
}

/** @param rounding That of the mesh before it was moved, if it was. */
export function mend(input: MeshInput, rounding?: number): { mesh: HalfEdges; warnings: string[] } {
  const size = sizeOf(input);
  const points = Float64Array.from(input.positions);
  rounding ??= roundingOf(points, size);
  const welds = firstWithin(
    points.map((x) => x || 0),
    WELD_SHARE * size,
  );
  const sources = new Int32Array(Math.floor(input.indices.length / 3)).map((_, triangle) => triangle);
  const loose = join(points, welds, { vertices: input.indices, sources });
  const cracked = closeCracks(loose, welds, Math.max(CRACK_SHARE * size, rounding));
  const rims = pinholes(cracked, PINHOLE_SHARE * size);
  const joined = rims.length > 0 ? patched(cracked, rims) : cracked;
  const { crowded } = joined;
  if (crowded.length > 0) pairCrowded(joined, crowded);
  const { twisted } = findPieces(joined);
  for (const half of twisted) joined.twins[half] = -1;
  const wound = wind(joined, outwardSigns(joined, rounding));
  const mesh = byFans(wound);

  const warnings = holeWarnings(mesh);
  if (crowded.length > 0) {
    const ends = crowded.map(
      ([half]) => `from ${formatPoint(startOf(joined, half))} to ${formatPoint(startOf(joined, nextOf(half)))}`,
    );
    warnings.unshift(
      `The mesh is not manifold: more than two triangles share the edge ${listed(ends)}. It is parted there.`,
    );
  }
  if (rims.length > 0) {
    const places = listed(rims.map(([half]) => formatPoint(startOf(cracked, half))));
    warnings.push(
      `The mesh has ${rims.length > 1 ? 'small holes, which are' : 'a small hole, which is'} closed, at ${places}.`,
    );
  }
  if (twisted.length > 0) {
    warnings.unshift(`The mesh has only one side, so it is cut open at ${formatPoint(startOf(joined, twisted[0]))}.`);
  }
  const colors = input.colors && Array.from(wound.sources, (source) => input.colors![source]);
  return { mesh: { ...mesh, shadedSmooth: shadingOf(wound, input.normals), colors, size, rounding }, warnings };
}
