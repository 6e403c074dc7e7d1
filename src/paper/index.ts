export { fergusonCubic, parabolicBiarc, type CurvePoint } from './boundary-curves.js';
export { coonsPatch, type Boundary, type BoundaryCurve, type CoonsPatch } from './coons.js';
export { coonsSurface, interpolateBiarcs, type BiarcOptions } from './coons-surface.js';
export { blaschkeToIsotropic, fromIsotropic, isotropicToBlaschke, toBlaschke, toIsotropic } from './maps.js';
export type { BlaschkePoint, FirstDerivatives } from './maps.js';
export type { Monomials, PolynomialField } from './monomials.js';
export { polynomialSheet } from './polynomial-sheet.js';
export { polynomialSurfaces } from './polynomial-surfaces.js';
export { fromSupport, supportFunction } from './support.js';
