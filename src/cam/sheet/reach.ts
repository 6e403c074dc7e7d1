import { GeometryError } from '../../base/errors.js';
import { formatNumber, formatPoint } from '../../base/format.js';
import { vectorAt } from '../../math/vec3.js';
import type { Obstacle } from './obstacles.js';

/**
 * A wall may lean over by this much, as the z of its normal, and count as vertical: the normals of a fitted wall
 * wander. The check of the shank still bounds how deep that can cut.
 */
const VERTICAL = 0.01;

/** How a message calls a face. */
export const nameOf = (name: string): string => (name === 'surface' ? 'the surface' : `"${name}"`);

/** Refuses a face that a tool standing along +z cannot touch everywhere. */
export function requireFacingUp({ name, positions, normals }: Obstacle, severalFaces: boolean): void {
  let lowest = 0;
  let highestZ = -1;
  for (let k = 0; 3 * k < normals.length; k++) {
    if (normals[3 * k + 2] < normals[3 * lowest + 2]) lowest = k;
    highestZ = Math.max(highestZ, normals[3 * k + 2]);
  }
  const lowestZ = normals[3 * lowest + 2];
  if (lowestZ >= -VERTICAL) return;
  const position = vectorAt(positions, lowest);
  const choose = severalFaces ? ', or choose the faces to cut with --face' : '';
  if (highestZ <= VERTICAL) {
    throw new GeometryError(
      'faces-down',
      `The normals of ${nameOf(name)} point down, away from a tool that comes from +z. ` +
        `To cut its upper side, turn them over with --flip${choose}.`,
      [{ position }],
    );
  }
  const degrees = formatNumber((Math.asin(Math.min(1, -lowestZ)) * 180) / Math.PI, 3);
  throw new GeometryError(
    'undercut',
    `Three axes cannot reach all of ${nameOf(name)}: near ${formatPoint(position)} it overhangs by ${degrees}°. ` +
      `Turn the part, or write five-axis APT data (.apt)${choose}.`,
    [{ position }],
  );
}
