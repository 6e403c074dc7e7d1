// Collects the vertices, edges and new faces of a local offset: first those of each vertex, then those of each edge.
import { clamp } from '../../../geometry/parameters.js';
import { distance, type Vec3 } from '../../../math/vec3.js';
import { faceNumber } from '../../../topology/adjacency.js';
import type { Brep } from '../../../topology/brep.js';
import { turnedRound, type DraftCoedge, type DraftEdge, type DraftFace } from '../../../topology/build-brep.js';
import { FIT_SHARE } from '../move-faces.js';
import type { Corner } from './corner.js';
import { arcAbout, curveOn, movedCurve, pointAtShare, type Ends } from './curves.js';
import { isStrip, type MovingEdge } from './edges.js';
import { keyOf, type Ring } from './sites.js';
import { pipeRound, riserOn, sphereAbout, type Oriented } from './strips.js';

/** A joint that is no further than this share past the sphere about its vertex lies on it. */
const ROUND_SHARE = 1e-3;

/** How near curves and strips are fitted. Where the input has a gap, following it more closely would only cost poles. */
export const precisionFor = (tolerance: number, gap: number): number =>
  clamp(gap / 4, FIT_SHARE * tolerance, tolerance / 4);

/** A new edge between two points of a corner, with the one or two outlines that run it. */
interface Link {
  readonly from: number;
  readonly to: number;
  readonly outlines: number[];
}

/** The edges that outlines pass, and each outline as coedges. @param first The index that the first edge is to have. */
function linksOf(outlines: readonly (readonly number[])[], first: number): { links: Link[]; paths: DraftCoedge[][] } {
  const links: Link[] = [];
  const paths = outlines.map((chain, outline) =>
    chain.slice(1).map((to, k): DraftCoedge => {
      const twin = links.findIndex(
        (link) =>
          link.from === to && link.to === chain[k] && link.outlines.length === 1 && link.outlines[0] !== outline,
      );
      if (twin < 0)
        return { edge: first + links.push({ from: chain[k], to, outlines: [outline] }) - 1, reversed: false };
      links[twin].outlines.push(outline);
      return { edge: first + twin, reversed: true };
    }),
  );
  return { links, paths };
}

/** What a coedge of the input has become. */
interface Course {
  /** The new edges that its face runs before it, at its vertex, and those that its strip runs there. */
  before: DraftCoedge[];
  acrossStrip: DraftCoedge[];
  /** Before a free edge, the free edges into which its vertex has opened. */
  opening: DraftCoedge[];
  tail: number;
  head: number;
  moved: DraftCoedge;
}

export class Assembler {
  readonly vertices: Vec3[] = [];
  readonly edges: DraftEdge[] = [];
  /** The strips and spheres. */
  readonly faces: DraftFace[] = [];
  private readonly courses = new Map<number, Partial<Course>>();

  constructor(
    private readonly part: Brep,
    private readonly tolerance: number,
  ) {}

  /** It is complete once the coedge's edge has been added. */
  courseOf(coedge: DraftCoedge): Course {
    const key = keyOf(coedge);
    return (this.courses.get(key) ?? this.courses.set(key, {}).get(key)) as Course;
  }

  private addFace(shape: Oriented, beside: number, loop: DraftCoedge[]): void {
    const { color } = this.part.faces[beside];
    this.faces.push({ ...shape, loops: [loop], source: faceNumber(this.part, beside), ...(color && { color }) });
  }

  addCorner({ vertex, gap, sites, arriving }: Ring, { points, chains, sphere = [], axis }: Corner): void {
    const [firstVertex, firstEdge] = [this.vertices.length, this.edges.length];
    const {
      links,
      paths: [round, ...paths],
    } = linksOf([sphere, ...chains], firstEdge);
    const { offset, face } = sites[0];
    this.vertices.push(...points);
    for (const { from, to, outlines } of links) {
      const ends: Ends = [points[from], points[to]];
      const beside = outlines.flatMap((outline) => sites[outline - 1] ?? []);
      const isRound = ends.every((end) => distance(end, vertex) <= Math.abs(offset) * (1 + ROUND_SHARE));
      const curve =
        outlines[0] === 0 || (isRound && beside.every(({ kind }) => kind === 'pipe'))
          ? arcAbout(vertex, ends, axis)
          : curveOn(
              beside.map(({ surface }) => surface),
              ends,
              precisionFor(this.tolerance, gap),
            );
      this.edges.push({ curve, start: firstVertex + from, end: firstVertex + to });
    }
    if (round.length > 0) {
      const border = round.flatMap(({ edge }) =>
        [0.25, 0.75].map((share) => pointAtShare(this.edges[edge].curve!, share)),
      );
      this.addFace(sphereAbout(vertex, border, offset), face, round);
    }
    sites.forEach(({ kind, leaving }, k) => {
      const course = this.courseOf(leaving);
      if (kind !== 'face') {
        course.acrossStrip = paths[k];
        return;
      }
      const [back] = turnedRound([sites[(k + 1) % sites.length].leaving]);
      course.before = paths[k];
      course.tail = firstVertex + chains[k].at(-1)!;
      this.courseOf(arriving && k === sites.length - 1 ? arriving : back).head = firstVertex + chains[k][0];
    });
    const isFree = ({ edge }: DraftCoedge): boolean => links[edge - firstEdge].outlines.length === 1;
    if (arriving) this.courseOf(sites[0].leaving).opening = paths.toReversed().flat().filter(isFree);
  }

  /**
   * Returns false if the edge has vanished.
   *
   * @param depth How far a riser's surface must reach.
   */
  addEdge(index: number, edge: MovingEdge, depth: number): boolean {
    const { sides, kind, gap } = edge;
    const precision = precisionFor(this.tolerance, gap);
    const courses = sides.map(({ forward }) => this.courseOf({ edge: index, reversed: !forward }));
    for (const sharing of isStrip(edge) ? [[0], [1]] : [[...sides.keys()]]) {
      const [side] = sharing;
      const { tail, head } = courses[side];
      const [start, end] = sides[side].forward ? [tail, head] : [head, tail];
      const moved = movedCurve(edge, side, [this.vertices[start], this.vertices[end]], precision);
      if (!moved) return false;
      const made = this.edges.push({ curve: moved.curve, start, end }) - 1;
      for (const k of sharing)
        courses[k].moved = { edge: made, reversed: !sides[k].forward, ...moved.placeOn(sides[k]) };
    }
    if (isStrip(edge)) {
      this.addFace(
        kind === 'pipe' ? pipeRound(edge, precision) : riserOn(edge, depth, precision),
        (sides.find(({ offset }) => offset === 0) ?? sides[0]).face,
        courses.flatMap(({ moved, acrossStrip }) => [{ edge: moved.edge, reversed: !moved.reversed }, ...acrossStrip]),
      );
    }
    return true;
  }
}
