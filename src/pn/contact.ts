// First-order geometry of a point with its normal: offsets, curvatures, and steps in the tangent plane.
import { addScaled, cross, dot, length, normalize, reject, scale, type Vec3 } from '../math/vec3.js';
import type { Derivatives } from '../geometry/nurbs/evaluate.js';
import type { Contact } from './model/model.js';

/** The offset of a contact: the normal and its derivatives stay. */
export function offsetContact(contact: Contact, d: number): Contact {
  if (d === 0) return contact;
  const { normal, normalDu, normalDv } = contact;
  return {
    point: addScaled(contact.point, normal, d),
    normal,
    du: addScaled(contact.du, normalDu, d),
    dv: addScaled(contact.dv, normalDv, d),
    normalDu,
    normalDv,
  };
}

/** The contact of any surface whose normal is `orientation · du × dv`. */
export function contactOf({ point, du, dv, duu, duv, dvv }: Derivatives, orientation: number): Contact {
  const area = cross(du, dv);
  const factor = orientation / length(area);
  const normal = scale(area, factor);
  const turn = (ofDu: Vec3, ofDv: Vec3): Vec3 =>
    scale(reject(addScaled(cross(ofDu, dv), cross(du, ofDv), 1), normal), factor);
  return { point, normal, du, dv, normalDu: turn(duu, duv), normalDv: turn(duv, dvv) };
}

/** The eigenvalues κ of `dn = κ·dx`, smaller first. */
export function principalCurvatures({ normal, du, dv, normalDu, normalDv }: Contact): [number, number] {
  // In an orthonormal basis the shape operator is symmetric, and its eigenvalues stay accurate at umbilics.
  const x = normalize(reject(du, normal));
  const y = cross(normal, x);
  const speed = dot(du, x);
  const shear = dot(dv, x);
  const width = dot(dv, y);
  const xx = dot(normalDu, x) / speed;
  const xy = dot(normalDu, y) / speed;
  const yx = (dot(normalDv, x) - shear * xx) / width;
  const yy = (dot(normalDv, y) - shear * xy) / width;
  const mean = (xx + yy) / 2;
  const spread = Math.sqrt((xx - yy) ** 2 + (xy + yx) ** 2) / 2;
  return [mean - spread, mean + spread];
}

/** The step in (u, v) that moves a point by the tangential part of `move`. */
export function parameterStep({ du, dv }: Pick<Contact, 'du' | 'dv'>, move: Vec3): [number, number] {
  const e = dot(du, du);
  const f = dot(du, dv);
  const g = dot(dv, dv);
  const p = dot(du, move);
  const q = dot(dv, move);
  const determinant = e * g - f * f;
  return determinant > 0 ? [(g * p - f * q) / determinant, (e * q - f * p) / determinant] : [0, 0];
}
