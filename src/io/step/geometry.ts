// Curves and surfaces as entities of ISO 10303-42.
import { curveToNurbs } from '../../geometry/curve.js';
import { poleCountU, poleCountV, type NurbsCurve, type NurbsSurface } from '../../geometry/nurbs/nurbs.js';
import type { Placement } from '../../geometry/placement.js';
import type { Curve } from '../../geometry/shapes.js';
import { distinctKnots } from '../../math/knots.js';
import type { Vec3 } from '../../math/vec3.js';
import type { BrepFace } from '../../topology/brep.js';
import { shortestReal as real } from '../exchange/exchange-text.js';
import { Entities, list, reals } from '../exchange/part21.js';
import { lemonProfile } from '../exchange/prepare.js';

export const UNNAMED = "''";
/** Points and directions that are remembered so as to be written once. More would save few bytes, and cost memory. */
const REMEMBERED = 20_000;
const ITEM = ['GEOMETRIC_REPRESENTATION_ITEM()', "REPRESENTATION_ITEM('')"];

export class GeometryEntities extends Entities {
  private readonly known = new Map<string, string>();

  point(point: ArrayLike<number>): string {
    return this.shared('CARTESIAN_POINT', `(${real(point[0])},${real(point[1])},${real(point[2])})`);
  }

  placement({ origin, axis, reference }: Placement): string {
    return this.add('AXIS2_PLACEMENT_3D', UNNAMED, this.point(origin), this.direction(axis), this.direction(reference));
  }

  curve(curve: Curve): string {
    if (!curve.kind) return this.splineCurve(curve);
    if (curve.kind === 'line') {
      return this.add(
        'LINE',
        UNNAMED,
        this.point(curve.origin),
        this.shared('VECTOR', `${this.direction(curve.direction)},1.`),
      );
    }
    const sizes = curve.kind === 'circle' ? [curve.radius] : [curve.major, curve.minor];
    return this.add(curve.kind.toUpperCase(), UNNAMED, this.placement(curve.placement), ...sizes.map(real));
  }

  surface(face: BrepFace): string {
    const { surface } = face;
    if (!surface.kind) return this.splineSurface(surface);
    const placed = (type: string, sizes: number[], ...more: string[]): string =>
      this.add(type, UNNAMED, this.placement(surface.placement), ...sizes.map(real), ...more);
    switch (surface.kind) {
      case 'plane':
        return placed('PLANE', []);
      case 'cylinder':
        return placed('CYLINDRICAL_SURFACE', [surface.radius]);
      case 'cone':
        return placed('CONICAL_SURFACE', [surface.radius, surface.angle]);
      case 'sphere':
        return placed('SPHERICAL_SURFACE', [surface.radius]);
      case 'torus': {
        const { major, minor, placement } = surface;
        if (major >= minor) return placed('TOROIDAL_SURFACE', [major, minor]);
        if (major > 0) return placed('DEGENERATE_TOROIDAL_SURFACE', [major, minor], '.T.');
        const axis = this.add('AXIS1_PLACEMENT', UNNAMED, this.point(placement.origin), this.direction(placement.axis));
        return this.add('SURFACE_OF_REVOLUTION', UNNAMED, this.curve(curveToNurbs(lemonProfile(surface, face))), axis);
      }
    }
  }

  private direction(direction: Vec3): string {
    return this.shared('DIRECTION', reals(direction));
  }

  private shared(type: string, attributes: string): string {
    const key = type[0] + attributes;
    let reference = this.known.get(key);
    if (!reference) {
      if (this.known.size === REMEMBERED) this.known.clear();
      this.known.set(key, (reference = this.add(type, UNNAMED, attributes)));
    }
    return reference;
  }

  private poles(poles: Float64Array, first: number, count: number): string {
    return list(
      Array.from({ length: count }, (_, k) => this.point(poles.subarray(3 * (first + k), 3 * (first + k + 1)))),
    );
  }

  private spline(kind: 'CURVE' | 'SURFACE', net: string, knots: (readonly number[])[], weights?: string): string {
    const distinct = knots.map(distinctKnots);
    const spacing = [
      ...distinct.map(({ multiplicities }) => list(multiplicities)),
      ...distinct.map(({ values }) => reals(values)),
      '.UNSPECIFIED.',
    ];
    const type = `B_SPLINE_${kind}`;
    if (!weights) return this.add(`${type}_WITH_KNOTS`, UNNAMED, net, ...spacing);
    const own = [`${type}(${net})`, `${type}_WITH_KNOTS${list(spacing)}`, `RATIONAL_${type}(${weights})`];
    return this.addComplex(`BOUNDED_${kind}()`, `${kind}()`, ...own, ...ITEM);
  }

  private splineCurve({ degree, knots, poles, weights }: NurbsCurve): string {
    const net = `${degree},${this.poles(poles, 0, weights.length)},.UNSPECIFIED.,.U.,.U.`;
    return this.spline('CURVE', net, [knots], weights.some((weight) => weight !== 1) ? reals(weights) : undefined);
  }

  private splineSurface(surface: NurbsSurface): string {
    const { degreeU, degreeV, knotsU, knotsV, poles, weights } = surface;
    const columns = poleCountV(surface);
    const rows = (row: (first: number) => string): string =>
      list(Array.from({ length: poleCountU(surface) }, (_, i) => row(i * columns)));
    const net = `${degreeU},${degreeV},${rows((first) => this.poles(poles, first, columns))},.UNSPECIFIED.,.U.,.U.,.U.`;
    const rational = weights.some((weight) => weight !== 1);
    return this.spline(
      'SURFACE',
      net,
      [knotsU, knotsV],
      rational ? rows((first) => reals(weights.subarray(first, first + columns))) : undefined,
    );
  }
}
