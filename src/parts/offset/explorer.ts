// Keeps the supports and the tracks of one try at an offset, and adds to them about each spot that it is shown.
import { distance, type Vec3 } from '../../math/vec3.js';
import { areAlike, bevelsOf, type Bevel } from './bevels.js';
import type { Clearance, FacePlace } from './clearance.js';
import { carryOver } from './curves/carry-over.js';
import { Tangents } from './curves/tangents.js';
import { Wireframe, type Candidate } from './curves/wireframe.js';
import type { Scales } from './scales.js';
import { Spots } from './spots.js';
import { Support } from './support.js';

/** Spots that are nearer to each other than this share of the reach would find the same tracks. */
const SPOT_SPACING = 0.25;
/** Bevels of one try. Where more seem to be needed something else is wrong, and they would cut each other without end. */
const MOST_BEVELS = 80;

export class Explorer {
  /** That of each face. */
  readonly supports: Support[];
  wireframe: Wireframe;
  private readonly spots: Spots;
  private readonly facesOfSpots = new WeakMap<Vec3, FacePlace[]>();
  private readonly bevels = new Map<Support, Bevel>();

  constructor(
    private readonly clearance: Clearance,
    private readonly offsets: readonly number[],
    private readonly scales: Scales,
  ) {
    this.supports = clearance.part.faces.map((face, k) => new Support(k, face, offsets[k], scales));
    this.spots = new Spots(scales.reach);
    this.wireframe = this.carryOver();
  }

  private carryOver(): Wireframe {
    const { clearance, supports, scales } = this;
    const carried = carryOver(clearance.part, supports, scales);
    const isOver = (support: Support, point: Vec3): boolean =>
      clearance
        .facesNear(point, scales.reach, (face) => supports[face] === support)
        .some(({ face, uv }) => clearance.isOver(face, point, uv));
    const isWithinReach = (support: Support, point: Vec3): boolean =>
      this.bevels.has(support)
        ? this.isByBevel(this.bevels.get(support)!, point)
        : clearance.reaches(point, scales.reach, (face) => supports[face] === support);
    const tangents = new Tangents(scales.endsAtTangents ? carried.shallow : [], scales, isOver);
    return new Wireframe(carried, scales, isWithinReach, tangents);
  }

  private isByBevel({ anchors }: Bevel, point: Vec3): boolean {
    const spacing = (k: number): number => distance(anchors[k], anchors[k + 1] ?? anchors[k]);
    return anchors.some((anchor, k) => distance(anchor, point) < this.scales.reach + spacing(k));
  }

  private facesAbout(spot: Vec3): FacePlace[] {
    const { facesOfSpots: known } = this;
    return known.get(spot) ?? known.set(spot, this.clearance.facesNear(spot, this.scales.reach)).get(spot)!;
  }

  /** Gives one support to faces about a spot that lie on the same surface, and tells whether there were any. */
  private merge(spot: Vec3): boolean {
    const { supports, scales } = this;
    const near = new Set(this.facesAbout(spot).map(({ face }) => supports[face]));
    const count = near.size;
    for (const host of near) {
      for (const guest of near) {
        if (guest.index <= host.index || !host.coincides(guest, scales.snap)) continue;
        near.delete(guest);
        for (const [face, support] of supports.entries()) if (support === guest) supports[face] = host;
      }
    }
    return near.size < count;
  }

  candidatesAt(spot: Vec3): Candidate[] {
    const { clearance, supports } = this;
    const ofFaces = this.facesAbout(spot).map(({ face, uv }) => {
      const support = supports[face];
      const start = support.moved(clearance.part.faces[face], uv);
      return { support, face, foot: support.vanishes ? undefined : support.foot(start, uv) };
    });
    const ofBevels = [...this.bevels]
      .filter(([, bevel]) => this.isByBevel(bevel, spot))
      .map(([support, { host }]) => ({ support, face: host, foot: support.foot(spot) }));
    return [...ofFaces, ...ofBevels].filter((each): each is Candidate => each.foot !== undefined);
  }

  /** Looks for new edges about those of some points where it has not yet, and tells whether there were any. */
  explore(points: readonly Vec3[]): boolean {
    const spots = this.spots.points;
    const known = spots.length;
    for (const point of points) {
      if (!this.spots.hasWithin(point, SPOT_SPACING * this.scales.reach)) this.spots.add(point);
    }
    const hasMerged = spots.slice(known).filter((spot) => this.merge(spot)).length > 0;
    if (hasMerged) this.wireframe = this.carryOver();
    const fresh = spots.slice(hasMerged ? 0 : known);
    this.wireframe.lengthenNear(fresh);
    for (const spot of fresh) this.wireframe.startAll(spot, this.candidatesAt(spot));
    if (hasMerged) this.explore(this.wireframe.carried.troubles);
    return spots.length > known;
  }

  /** Offers bevels for what did not carry over of the edges about some points. Tells whether any is new. */
  addBevels(points: readonly Vec3[]): boolean {
    const { clearance, offsets, scales, bevels } = this;
    const count = bevels.size;
    const edges = new Set(points.flatMap((point) => clearance.edgesNear(point, scales.reach)));
    for (const bevel of bevelsOf(clearance, edges, this.wireframe.carried, offsets)) {
      if (bevels.size === MOST_BEVELS) break;
      if ([...bevels.values()].some((other) => areAlike(bevel, other, scales.distance))) continue;
      const face = { surface: bevel.surface, reversed: bevel.reversed, loops: [] };
      const support = new Support(this.supports.length + bevels.size, face, 0, scales);
      bevels.set(support, bevel);
      this.explore(bevel.anchors);
      for (const anchor of bevel.anchors) {
        const candidates = this.candidatesAt(anchor);
        const own = candidates.find((each) => each.support === support);
        if (own) for (const other of candidates) this.wireframe.start(anchor, own, other);
      }
    }
    return bevels.size > count;
  }
}
