// The faces and strips that meet at each vertex, in their order round it. Each is a site: something that the moved
// vertex, or the vertices that it splits into, must lie on.
import { curveAt, curveRange } from '../../../geometry/curve.js';
import { addScaled, cross, dot, length, normalize, reject, scale, subtract, type Vec3 } from '../../../math/vec3.js';
import { tailOf } from '../../../topology/adjacency.js';
import type { Brep } from '../../../topology/brep.js';
import type { BrepDraft, DraftCoedge } from '../../../topology/build-brep.js';
import {
  alongNormals,
  continuedAt,
  courseAt,
  footOn,
  isStrip,
  middleAt,
  movedPoint,
  type MovingEdge,
} from './edges.js';
import { shiftedBy, type Constraint } from './settle.js';

/** Its outline leaves the vertex along its own edge, and arrives along that of the next site. */
export interface Site {
  readonly kind: 'face' | 'pipe' | 'riser';
  /** The index of the face; for a strip, of the one beside it. */
  readonly face: number;
  readonly offset: number;
  readonly surface: Constraint;
  /** Out of the material. */
  readonly normal: Vec3;
  /** The edge along which it leaves. A strip leaves along the side that the site before it has. */
  readonly leaving: DraftCoedge;
  /** The unit tangent of that edge, away from the vertex. */
  readonly direction: Vec3;
  /** What else holds that edge, if the two sites are tangent along it. */
  readonly guides: readonly Constraint[];
  /** That edge as it has moved, at a share of its range from the vertex. */
  readonly trackAt: (share: number, resolution: number) => Vec3;
}

export interface Ring {
  readonly vertex: Vec3;
  /** The input's tolerance there. */
  readonly gap: number;
  /** Counter-clockwise from outside. */
  readonly sites: readonly Site[];
  /** On the border of a sheet, the free edge along which the last site arrives. The first leaves along another. */
  readonly arriving?: DraftCoedge;
}

/** Above this sine two normals give their edge's direction better than its curve does. */
const CLEAR_SINE = 0.3;

export const keyOf = ({ edge, reversed }: DraftCoedge): number => 2 * edge + Number(reversed);

/** The index in `sides` of the face that runs an edge so. */
const sideOf = ({ sides }: MovingEdge, { reversed }: DraftCoedge): number =>
  sides.findIndex(({ forward }) => forward !== reversed);

/** Where to start the search for a point of some sites. The vertex itself lies on the spine of a pipe. */
export function startAmong(vertex: Vec3, sites: readonly Site[]): Vec3 {
  const pipe = sites.find(({ kind }) => kind === 'pipe');
  return pipe ? addScaled(vertex, pipe.normal, pipe.offset) : vertex;
}

/** The unit tangent at an end of an edge, set square to its faces' normals, which a fitted curve is not quite. */
function headingAt({ curve, sides }: MovingEdge, t: number): Vec3 {
  const [from, to] = curveRange(curve);
  // A spline may come to rest at its end.
  const [outer, inner] = [0, 1e-4].map((share) => curveAt(curve, t + share * (from + to - 2 * t)).tangent);
  const tangent = length(outer) > length(inner) / 2 ? outer : inner;
  const [a, b = a] = sides.map(({ normalAt }) => normalAt(t));
  const line = cross(a, b);
  return normalize(length(line) > CLEAR_SINE ? scale(line, dot(line, tangent)) : reject(tangent, a));
}

/** The strip on the edge along which a face leaves a vertex, if there is one, and then that face. */
function sitesAlong(edge: MovingEdge, leaving: DraftCoedge, vertex: Vec3): Site[] {
  const { kind, curve, sides } = edge;
  const [from, to] = curveRange(curve);
  const t = leaving.reversed ? to : from;
  const direction = scale(headingAt(edge, t), leaving.reversed ? -1 : 1);
  const own = sideOf(edge, leaving);
  const { face, offset, heldAt, normalAt } = sides[own];
  // Like the faces, the edge is taken to pass through the vertex.
  const shift = subtract(vertex, curveAt(curve, t).point);
  const along = (side: number): Pick<Site, 'guides' | 'trackAt'> => ({
    guides: kind === 'tangent' || kind === 'pipe' ? [shiftedBy(alongNormals(edge, side, t), shift)] : [],
    trackAt: (share, resolution) => movedPoint(edge, side, t + share * (from + to - 2 * t), resolution),
  });
  const shared = { face, offset, leaving, direction };
  const site: Site = { ...shared, kind: 'face', surface: heldAt(t, vertex), normal: normalAt(t), ...along(own) };
  if (!isStrip(edge)) return [site];
  const other = sides[1 - own];
  if (kind === 'riser') {
    const normal = normalize(cross(direction, scale(courseAt(edge, own, t), offset - other.offset)));
    return [
      { ...shared, kind, surface: shiftedBy(alongNormals(edge, own, t), shift), normal, ...along(1 - own) },
      site,
    ];
  }
  const surface: Constraint = (point) => {
    const centre = continuedAt(curve, footOn(edge, point, t)).point;
    const normal = normalize(subtract(point, centre));
    return { origin: addScaled(centre, normal, Math.abs(offset)), normal };
  };
  const normal = middleAt(edge, t + 1e-6 * (from + to - 2 * t));
  return [{ ...shared, kind: 'pipe', surface: shiftedBy(surface, shift), normal, ...along(1 - own) }, site];
}

/** @param draft That of `part`. */
export function ringsOf(part: Brep, draft: BrepDraft, edges: ReadonlyMap<number, MovingEdge>): Ring[] {
  const left = new Map<number, { leaving: DraftCoedge; arriving: DraftCoedge }>();
  for (const loop of draft.faces.flatMap(({ loops }) => loops)) {
    loop.forEach((leaving, k) => left.set(keyOf(leaving), { leaving, arriving: loop.at(k - 1)! }));
  }
  const isFree = ({ edge }: DraftCoedge): boolean => edges.get(edge)!.sides.length === 1;
  const all = [...left.values()];
  return [...all.filter(({ leaving }) => isFree(leaving)), ...all].flatMap((first): Ring[] => {
    if (!left.has(keyOf(first.leaving))) return [];
    const { point: vertex, tolerance: gap } = part.vertices[tailOf(part.edges, first.leaving)];
    const sites: Site[] = [];
    let last = first;
    for (let leg: typeof first | undefined = first; leg; leg = left.get(keyOf(leg.arriving) ^ 1)) {
      left.delete(keyOf(leg.leaving));
      sites.push(...sitesAlong(edges.get(leg.leaving.edge)!, leg.leaving, vertex));
      last = leg;
    }
    return [{ vertex, gap, sites, arriving: isFree(last.arriving) ? last.arriving : undefined }];
  });
}
