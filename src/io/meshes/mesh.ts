import { InputError, type Place } from '../../base/errors.js';
import { formatPoint } from '../../base/format.js';
import { MILLIMETRES_PER } from '../../base/units.js';
import { vectorAt } from '../../math/vec3.js';
import { nameOf, type Remarks } from '../text/grid-file.js';
import type { PointList } from '../grids/order/point-list.js';
import { unitInTitle } from '../text/unit-names.js';

/** Every face has room for four corners. A triangle has this in the last. */
export const NONE = -1;

export interface Mesh extends PointList {
  /** The vertices of each face, four entries a face. */
  readonly corners: Int32Array;
  /** The entry of `normals` for each corner. Without it, there is one normal a vertex. */
  readonly cornerNormals?: Int32Array;
}

export function notAGrid(mesh: PointList, vertex: number, why: string): InputError {
  const position = vectorAt(mesh.points, vertex);
  const place = mesh.placeOf(vertex);
  return new InputError(
    'not-a-grid',
    `The mesh stops being a grid at ${nameOf(place)}, position ${formatPoint(position)}: ${why}. ` +
      'Export one untrimmed surface as rows and columns of quads, which may be split into triangles.',
    [{ ...place, position }],
  );
}

export function requireTriangleOrQuad(corners: number, face: string, place: Place): void {
  if (corners === 3 || corners === 4) return;
  const message = `The face ${face} has ${corners} corners, so the mesh stops being a grid at ${nameOf(place)}.`;
  throw new InputError('not-a-grid', `${message} Only quads and triangles can form one.`, [place]);
}

/** Neither OBJ nor PLY has a unit, but some exporters state one in a comment. */
export function withUnitFrom(comments: readonly string[], mesh: Mesh, remarks: Remarks): Mesh {
  const stated = comments.map(unitInTitle).find(Boolean);
  if (!stated) return mesh;
  const factor = stated.millimetres / MILLIMETRES_PER[stated.unit];
  remarks.notes.push(`A comment gives the unit${factor === 1 ? ':' : ', which was converted to'} ${stated.unit}.`);
  return { ...mesh, unit: stated.unit, points: factor === 1 ? mesh.points : mesh.points.map((x) => factor * x) };
}
