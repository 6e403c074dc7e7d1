import { InputError } from '../base/errors.js';
import { pointToWorld } from '../geometry/placement.js';
import { add, addScaled, scale, vectorAt, type Vec3 } from '../math/vec3.js';
import type { Sheet } from '../pn/sheet.js';
import type { Solid } from '../topology/body.js';
import { flatten } from '../topology/assembly.js';
import type { Brep } from '../topology/brep.js';
import { AREA, areaOfFaces, integrateFaces, originOn, shellVolume, VOLUME } from '../topology/face-integral.js';
import { integrate } from '../topology/from-sheet/integrate.js';

/** The relative agreement asked of two Gauss rules on a Brep, whose gaps seldom make more worth its time. */
const AGREEMENT = 1e-7;

/** The sum over every occurrence of a part, of which each is measured once. */
function sumOverParts(root: Brep, measure: (part: Brep) => number): number {
  const known = new Map<Brep, number>();
  return flatten(root).reduce(
    (sum, { brep }) => sum + (known.get(brep) ?? known.set(brep, measure(brep)).get(brep)!),
    0,
  );
}

export interface MassProperties {
  readonly area: number;
  /** That of the solids, if there are any. */
  readonly volume?: number;
  /** That of the solids, or else of the faces. */
  readonly centroid: Vec3;
}

/** The area, volume and centroid of a part or an assembly, in one pass, to about `agreement` of their sizes. */
export function massProperties(root: Brep, agreement = 1e-5): MassProperties {
  const known = new Map<Brep, { origin: Vec3; integrals: Float64Array }[]>();
  const shellsOf = (part: Brep): { origin: Vec3; integrals: Float64Array }[] =>
    part.shells.map((shell, index) => {
      const faces = shell.map((face) => part.faces[face]);
      const [origin, isClosed] = [originOn(part, faces[0]), part.solids.some((solid) => solid.includes(index))];
      const integrals = integrateFaces(faces, origin, agreement, isClosed ? [AREA, VOLUME] : [AREA]);
      return { origin, integrals: isClosed ? integrals : integrals.fill(0, VOLUME) };
    });
  const [ofFaces, ofSolids] = [AREA, VOLUME].map((at) => {
    let [size, moment]: [number, Vec3] = [0, [0, 0, 0]];
    for (const { brep, placement } of flatten(root)) {
      for (const { origin, integrals } of known.get(brep) ?? known.set(brep, shellsOf(brep)).get(brep)!) {
        if (integrals[at] === 0) continue;
        const centre = add(origin, scale(vectorAt(integrals.subarray(at + 1), 0), 1 / integrals[at]));
        [size, moment] = [size + integrals[at], addScaled(moment, pointToWorld(placement, centre), integrals[at])];
      }
    }
    return { size, centroid: scale(moment, 1 / size) };
  });
  const area = ofFaces.size;
  return ofSolids.size
    ? { area, volume: ofSolids.size, centroid: ofSolids.centroid }
    : { area, centroid: ofFaces.centroid };
}

/**
 * The area of a surface or an offset within its trim, or of all the faces of a part or an assembly. It is found by Gauss
 * quadrature, to about 1e-10 of itself for a surface and 1e-7 for a Brep.
 *
 * @example
 * const paintedArea = area(surface.offset(2));
 */
export function area(sheet: Sheet | Brep): number {
  if (sheet?.kind === 'brep') return sumOverParts(sheet, ({ faces }) => areaOfFaces(faces, AGREEMENT));
  if (sheet?.kind !== 'sheet') {
    throw new InputError('bad-option', 'Only a surface has an area. For a solid, pass its "lower" or "upper" side.');
  }
  return integrate(sheet, () => 1);
}

/**
 * The volume of a solid, by Steiner's formula and Gauss quadrature, to about 1e-10 of itself. That of a Brep's solids,
 * less their voids, is by the divergence theorem, to about 1e-7 of itself plus what the gaps at its edges leave open.
 *
 * @example
 * const kilograms = volume(thicken(roof, 0.08)) * 2400;
 */
export function volume(solid: Solid | Brep): number {
  if (solid?.kind === 'brep' && flatten(solid).some(({ brep }) => brep.solids.length > 0)) {
    return sumOverParts(solid, (part) =>
      part.solids.flat().reduce((sum, shell) => sum + shellVolume(part, part.shells[shell], AGREEMENT), 0),
    );
  }
  if (solid?.kind !== 'solid') {
    throw new InputError('bad-option', 'Only a solid has a volume. Make one from a surface with thicken.');
  }
  const t = solid.thickness;
  return integrate(solid.lower, ({ curvatures: [a, b] }) => t * (1 + t * ((a + b) / 2 + (t * a * b) / 3)));
}
