// The input's own edges and vertices, moved: each edge's track is cut at the points where those of a vertex meet.
// Where they do not meet, or an edge has turned round or has no whole track, a spot of trouble is noted.
import { curveAt, curveRange } from '../../../geometry/curve.js';
import { evenly } from '../../../geometry/parameters.js';
import { add, subtract, type Vec3 } from '../../../math/vec3.js';
import { edgeUses } from '../../../topology/adjacency.js';
import type { Brep } from '../../../topology/brep.js';
import { uvAt } from '../../../topology/face-region.js';
import type { Scales } from '../scales.js';
import type { Support } from '../support.js';
import { moveEdge } from './move-edge.js';
import { moveVertex } from './move-vertex.js';
import type { Junction, Track, TrackEnd } from './track.js';

/** Spots along an edge that has no whole track. More find smaller faces beside it, and cost in proportion. */
const SPOTS_AN_EDGE = 4;

export interface CarriedOver {
  readonly tracks: Track[];
  /** Those of the tracks whose faces are about tangent at an end. */
  readonly shallow: Track[];
  /** The vertices whose edges still meet. */
  readonly junctions: Junction[];
  /** The ends past which a track may be needed. */
  readonly looseEnds: TrackEnd[];
  readonly troubles: Vec3[];
  /** The indices of the edges that have no whole track, and of the vertices that have no junction. */
  readonly brokenEdges: Set<number>;
  readonly brokenVertices: Set<number>;
}

/** The ends of the whole tracks at a vertex. */
interface Ring {
  readonly ends: TrackEnd[];
  readonly shallow: Track[];
  isWhole: boolean;
}

const sharedSupports = (a: Track, b: Track): number => a.supports.filter((own) => b.supports.includes(own)).length;
const isReversed = ({ range }: Track): boolean => range[1] < range[0];

function moveEdges(part: Brep, supports: readonly Support[], scales: Scales, found: CarriedOver): Ring[] {
  const rings = part.vertices.map((): Ring => ({ ends: [], shallow: [], isWhole: true }));
  edgeUses(part).forEach(([first, second], edge) => {
    const { curve, start, end } = part.edges[edge];
    if (!curve || !first) return;
    const uses = first.forward ? ([first, second] as const) : ([second, first] as const);
    const pair = [supports[uses[0].face], supports[uses[1].face]] as const;
    // A seam is no edge here: the builder draws it anew.
    if (pair[0] === pair[1] && !pair[0].vanishes) return;
    const moved = pair.some(({ vanishes }) => vanishes) ? undefined : moveEdge(part, edge, uses, pair, scales);
    const tracks = moved?.tracks ?? [];
    found.tracks.push(...tracks);
    if (moved?.isShallow.includes(true)) found.shallow.push(...tracks);
    if (moved?.isWhole) {
      [start, end].forEach((vertex, k) => {
        rings[vertex].ends.push({ track: tracks[0], end: k });
        if (moved.isShallow[k]) rings[vertex].shallow.push(tracks[0]);
      });
      return;
    }
    rings[start].isWhole = rings[end].isWhole = false;
    found.brokenEdges.add(edge);
    found.looseEnds.push(...tracks.flatMap((track) => [0, 1].map((k) => ({ track, end: k }))));
    for (const t of evenly(...curveRange(curve), SPOTS_AN_EDGE)) {
      const [a, b] = uses.map(({ face, coedge }, k) => pair[k].moved(part.faces[face], uvAt(coedge.pcurve, t)));
      found.troubles.push(subtract(add(a, b), curveAt(curve, t).point));
    }
  });
  return rings;
}

/** @param supports That of each face. */
export function carryOver(part: Brep, supports: readonly Support[], scales: Scales): CarriedOver {
  const found: CarriedOver = {
    tracks: [],
    shallow: [],
    junctions: [],
    looseEnds: [],
    troubles: [],
    brokenEdges: new Set(),
    brokenVertices: new Set(),
  };
  const rings = moveEdges(part, supports, scales, found);
  const fitted = rings.map(({ ends, isWhole }, vertex) =>
    isWhole && ends.length > 0 ? moveVertex(ends, part.vertices[vertex].tolerance, scales) : undefined,
  );
  rings.forEach(({ ends }, vertex) => {
    ends.forEach(({ track, end }, k) => {
      track.inherited![end] = track.range[end] = fitted[vertex]?.places[k] ?? track.range[end];
    });
  });
  rings.forEach(({ ends, shallow, isWhole }, vertex) => {
    const moved = ends.some(({ track }) => isReversed(track)) ? undefined : fitted[vertex];
    if (!moved) {
      if (ends.length > 0 || !isWhole) found.brokenVertices.add(vertex);
      found.looseEnds.push(...ends);
      found.troubles.push(...ends.map(({ track, end }) => track.at(track.range[end]).point));
      return;
    }
    // A track does not run on where another takes over from it, or from one of its faces.
    const isRelieved = (own: TrackEnd): boolean =>
      ends.some((other) => other !== own && sharedSupports(other.track, own.track) === 2) ||
      shallow.some((other) => other !== own.track && sharedSupports(other, own.track) > 0);
    found.looseEnds.push(...ends.filter((end) => !isRelieved(end)));
    const passes = ends.map(({ track }, k) => [track, moved.places[k]] as const);
    const gap = Math.max(moved.miss, ...passes.map(([track, s]) => 2 * track.gapAt(s)));
    found.junctions.push({ point: moved.point, tolerance: scales.snap + gap, passes });
  });
  for (const track of found.tracks.filter(isReversed)) [track.range, track.inherited] = [[...track.extent], undefined];
  return found;
}
