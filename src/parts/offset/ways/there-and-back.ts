// An offset in which some faces stay, made from one in which none does. Faces vanish most surely when all move alike,
// and those that were to stay then go back, which makes nothing else vanish.
import type { FaceSurface } from '../../../geometry/shapes.js';
import { surfaceAt } from '../../../geometry/surface.js';
import { distance as gapBetween } from '../../../math/vec3.js';
import type { Brep } from '../../../topology/brep.js';
import type { DraftFace } from '../../../topology/build-brep.js';
import { faceOutline } from '../../../topology/face-region.js';
import { requireThickByOpenings } from '../hollow/by-openings.js';
import { moveLocally } from '../local/move-locally.js';
import { moveFaces } from '../move-faces.js';
import { buildVerified, verifyOffset } from '../verified.js';
import type { BodyOptions } from './stages.js';

/** The surface in `part` that a face has come back to. A converted face may have several. */
function surfaceIn(part: Brep, { source, surface }: DraftFace): FaceSurface {
  const own = part.faces.filter((face) => face.source === source);
  const gaps = own.map((face) => {
    const [[place]] = faceOutline(face);
    return gapBetween(surfaceAt(face.surface, ...place).point, surfaceAt(surface, ...place).point);
  });
  return own[gaps.indexOf(Math.min(...gaps))].surface;
}

/** The open faces too need exact offsets. @param play That of `moveFaces`. */
export function thereAndBack(
  part: Brep,
  distance: number,
  { open, tolerance, effort }: BodyOptions,
  play?: number,
): Brep {
  const even = part.faces.map(() => distance);
  const whole = moveFaces(part, even, tolerance, (draft) => verifyOffset(draft, part, even, tolerance), effort, play);
  const back = whole.faces.map(({ source }) => (open.has(source!) ? -distance : 0));
  const { draft } = moveLocally(whole, back, { join: 'sharp', tolerance, depth: -distance });
  const faces = draft.faces.map((face, k) => {
    if (k >= back.length) return { ...face, source: whole.faces[back.indexOf(-distance)].source };
    return back[k] === 0 ? face : { ...face, surface: surfaceIn(part, face) };
  });
  const moved = buildVerified({ ...draft, faces }, part, tolerance, distance);
  const offsets = part.faces.map(({ source }) => (open.has(source!) ? 0 : distance));
  requireThickByOpenings(part, moved, offsets, tolerance);
  return moved;
}
