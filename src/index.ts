export { GeometryError, InputError, PnsurfError, type ErrorCode, type Place } from './base/errors.js';
export type { Unit } from './base/units.js';
export type { Vec3 } from './base/vec3.js';
export type { NurbsCurve, NurbsSurface } from './bezier/nurbs.js';
export type { FitSource, FlatGrid, GridInput, NestedGrid, SurfaceFunction, TrimmedNurbs } from './surface/inputs.js';
export type { Layout, OffsetOptions, Patch, SafeOffset, Sheet, Spot, SurfacePoint, Trim } from './surface/sheet.js';
