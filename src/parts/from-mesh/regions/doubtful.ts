// Cylinders, cones, spheres and tori that only follow a freeform shape. The rings of a lathed vase are true cones, and
// a bent tube is nearly a row of cylinders or tori, but each is better as one face.
import { normalAt } from '../../../geometry/surface.js';
import { quantile } from '../../../math/quantile.js';
import { angleBetween, scale, vectorAt, type Vec3 } from '../../../math/vec3.js';
import { footOn } from '../foot.js';
import type { HalfEdges } from '../mend/half-edges.js';
import { isStrip, ringAround } from './evidence.js';
import { areaOf, connectedGroups, isCurrent, release, verticesOf, type Facet, type Region } from './facets.js';
import { Gauge, type RoundSurface } from './fit-vertices.js';

/** Fewer facets or bands in a row may be meant, as the slopes of a roof or the two cones of a barrel are. */
export const FEWEST_IN_A_ROW = 4;
/** In radians. Two strips that meet at less are tangent, and so are faces in their own right. */
const TANGENT = 5e-3;
/** A piece with less of its area in free facets and bands is a true part, whose vertices are a little off. */
const FREEFORM_SHARE = 0.2;
/** A region with this many times the area of the free facets round it is no mere strip of their shape. */
const WIDE = 1.5;

/** Cones and cylinders that follow each other at shallow creases, or that follow a region that was `released`. */
function bandsAmong(mesh: HalfEdges, regions: readonly Region[], released = new Set<Facet>()): Region[] {
  const strips = new Set(
    regions.filter(
      ({ surface, facets }) =>
        (surface.kind === 'cone' || surface.kind === 'cylinder') && isStrip(facets, verticesOf(facets)),
    ),
  );
  const normalOn = ({ surface, reversed }: Region, point: Vec3): Vec3 => {
    const { u, v } = footOn(surface, point);
    return scale(normalAt(surface, u, v), reversed ? -1 : 1);
  };
  const creasedWith = (region: Region): Region[] => {
    const own = new Set(verticesOf(region.facets));
    const beyond = new Map(ringAround(region.facets).map((facet) => [facet.region!, facet]));
    return [...beyond].flatMap(([other, facet]) => {
      const point = vectorAt(
        mesh.points,
        facet.vertices.find((vertex) => own.has(vertex))!,
      );
      return strips.has(other) && angleBetween(normalOn(region, point), normalOn(other, point)) > TANGENT ? other : [];
    });
  };
  const links = new Map([...strips].map((region) => [region, creasedWith(region)]));
  const bands: Region[] = [];
  for (const start of strips) {
    const chain = new Set([start]);
    for (const region of chain) {
      strips.delete(region);
      for (const other of links.get(region)!) chain.add(other);
    }
    const follows = ({ facets }: Region): boolean =>
      ringAround(facets).filter((facet) => released.has(facet)).length > facets.length / 2;
    if (chain.size >= FEWEST_IN_A_ROW || [...chain].some(follows)) bands.push(...chain);
  }
  return bands;
}

/** Whether free facets lie all round a region that is no wider than they are. */
function isIsland({ facets }: Region): boolean {
  const free = ringAround(facets).filter(({ region }) => !region);
  const isWide = areaOf(facets) > WIDE * areaOf(free);
  return !isWide && free.length > Math.max(4, 0.6 * verticesOf(facets).length);
}

/** A true face has vertices, if only those inside it, that lie on it to their rounding, or it runs into a plane. */
function isInexact({ points, rounding }: HalfEdges, { surface, facets }: Region): boolean {
  const area = areaOf(facets);
  if (ringAround(facets).some((other) => other.region?.surface.kind === 'plane' && 4 * other.area > area)) return false;
  const gauge = new Gauge(surface as RoundSurface);
  return (
    quantile(
      verticesOf(facets).map((vertex) => Math.abs(gauge.measure(points, vertex))),
      0.25,
    ) >
    rounding / 4
  );
}

/** Takes their facets from the regions that are not true faces. Gives the true bands, which a form may yet replace. */
export function releaseDoubtful(mesh: HalfEdges, facets: readonly Facet[], round: readonly Region[]): Set<Region> {
  round.filter(isIsland).forEach(release);
  const bands = new Set(bandsAmong(mesh, round.filter(isCurrent)));
  const inexact = new Set(round.filter((region) => isCurrent(region) && isInexact(mesh, region)));
  const isLoose = ({ region }: Facet): boolean => !region || bands.has(region);
  for (const piece of connectedGroups(facets.filter((facet) => isLoose(facet) || inexact.has(facet.region!)))) {
    const loose = piece.filter(isLoose);
    if (loose.length < FEWEST_IN_A_ROW || areaOf(loose) < FREEFORM_SHARE * areaOf(piece)) continue;
    for (const { region } of piece) if (region && inexact.has(region)) release(region);
  }
  const released = new Set(round.filter((region) => !isCurrent(region)).flatMap((region) => region.facets));
  return new Set(bandsAmong(mesh, round.filter(isCurrent), released));
}
