// Regions become faces that share edges. Each border is walked once, and cut where a third region meets it.
import { vectorAt } from '../../math/vec3.js';
import type { BrepDraft, DraftCoedge, DraftEdge } from '../../topology/build-brep.js';
import { curvesAlong } from './edge-curves.js';
import type { Region } from './facets.js';
import { halvesOf, nextOf, triangleOf, type HalfEdges } from './half-edges.js';

/** Each face's `source` is the number of its region, from 1. */
export function draftOfRegions(
  mesh: HalfEdges,
  regions: readonly Region[],
  flatness: number,
  tolerance: number,
): BrepDraft {
  const { corners, twins, points } = mesh;
  const owners = new Int32Array(corners.length / 3);
  regions.forEach(({ triangles }, region) => triangles.forEach((triangle) => (owners[triangle] = region)));
  const beyond = (half: number): number => (twins[half] < 0 ? -1 : owners[triangleOf(twins[half])]);
  const isBorder = (half: number): boolean => beyond(half) !== owners[triangleOf(half)];
  const valences = new Int32Array(points.length / 3);
  corners.forEach((vertex, half) => {
    if (!isBorder(half) || twins[half] > half) return;
    valences[vertex]++;
    valences[corners[nextOf(half)]]++;
  });

  const edges: DraftEdge[] = [];
  /** The coedges of a chain as its other face runs it, under each half-edge of that face. */
  const waiting = new Map<number, DraftCoedge[]>();
  const coedgesOf = (chain: number[]): DraftCoedge[] => {
    const known = waiting.get(chain[0]);
    if (known) return known;
    const vertices = [...chain, nextOf(chain[chain.length - 1])].map((half) => corners[half]);
    const surfaces = [owners[triangleOf(chain[0])], beyond(chain[0])].flatMap(
      (region) => regions[region]?.surface ?? [],
    );
    const path = vertices.map((vertex) => vectorAt(points, vertex));
    const own = curvesAlong(path, surfaces, flatness, tolerance).map(
      ({ curve, from, to }) => edges.push({ curve, start: vertices[from], end: vertices[to] }) - 1,
    );
    const back = own.map((edge) => ({ edge, reversed: true })).reverse();
    for (const half of chain) waiting.set(twins[half], back);
    return own.map((edge) => ({ edge, reversed: false }));
  };

  const walked = new Uint8Array(corners.length);
  const loopFrom = (first: number): DraftCoedge[] => {
    const loop: number[] = [];
    for (let half = first; !walked[half];) {
      walked[half] = 1;
      loop.push(half);
      for (half = nextOf(half); !isBorder(half);) half = nextOf(twins[half]);
    }
    const cuts = [...loop.keys()].filter((k) => valences[corners[loop[k]]] !== 2);
    if (cuts.length === 0) {
      // The least point in x, y, z is a true corner of a polygon, and gives coaxial circles one seam.
      const order = (k: number): number =>
        vectorAt(points, corners[loop[k]]).reduce((sum, x) => sum * Math.PI ** 2 + x, 0);
      cuts.push([...loop.keys()].reduce((best, k) => (order(k) < order(best) ? k : best)));
    }
    const twice = [...loop, ...loop];
    return cuts.flatMap((from, k) => coedgesOf(twice.slice(from, cuts[k + 1] ?? cuts[0] + loop.length)));
  };
  const faces = regions.map(({ surface, reversed, triangles }, region) => ({
    surface,
    reversed,
    loops: triangles.flatMap(halvesOf).flatMap((half) => (isBorder(half) && !walked[half] ? [loopFrom(half)] : [])),
    source: region + 1,
  }));
  return { vertices: Array.from(valences, (_, vertex) => vectorAt(points, vertex)), edges, faces };
}
