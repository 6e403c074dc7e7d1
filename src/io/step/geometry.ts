// Curves and surfaces as entities of ISO 10303-42.
import { curveToNurbs } from '../../geometry/curve.js';
import { poleCountV, type NurbsCurve } from '../../geometry/nurbs/nurbs.js';
import type { Placement } from '../../geometry/placement.js';
import type { Curve } from '../../geometry/shapes.js';
import { distinctKnots } from '../../math/knots.js';
import { setVector, type Vec3 } from '../../math/vec3.js';
import type { BrepFace } from '../../topology/brep.js';
import { shortestReal as real } from '../exchange/exchange-text.js';
import { CLOSE, COMMA, Entities, HASH, LINE_FEED, list, OPEN, reals, SEMICOLON, wrap } from '../exchange/part21.js';
import { PointTable } from '../exchange/point-table.js';
import { lemonProfile } from '../exchange/prepare.js';

export const UNNAMED = "''";
/** These keep a line under the 256 characters that older readers take. A spline with few poles needs no breaks. */
const [REFERENCES_A_LINE, REALS_A_LINE, FEW, SHORT_TEXT] = [16, 6, 4, 90];

const [POINT, DIRECTION] = ['CARTESIAN_POINT', 'DIRECTION'].map((type) => new TextEncoder().encode(`${type}('',(`));
const xyz = new Float64Array(3);

type Net = Pick<NurbsCurve, 'poles' | 'weights'>;

export class GeometryEntities extends Entities {
  private readonly points = new PointTable();
  private readonly directions = new PointTable();
  private readonly vectors = new PointTable();
  /** The context of all pcurves. */
  private plane?: string;

  point(point: Vec3): string {
    setVector(xyz, 0, point);
    return `#${this.shared(this.points, POINT, xyz, 0, 3)}`;
  }

  placement({ origin, axis, reference }: Placement): string {
    return this.add('AXIS2_PLACEMENT_3D', UNNAMED, this.point(origin), this.direction(axis), this.direction(reference));
  }

  curve(curve: Curve): string {
    if (!curve.kind) return this.splineCurve(curve);
    if (curve.kind === 'line') {
      return this.add('LINE', UNNAMED, this.point(curve.origin), this.vector(curve.direction));
    }
    const sizes = curve.kind === 'circle' ? [curve.radius] : [curve.major, curve.minor];
    return this.add(curve.kind.toUpperCase(), UNNAMED, this.placement(curve.placement), ...sizes.map(real));
  }

  /** @param id The number that was reserved for it, to which pcurves refer. */
  surface(face: BrepFace, id = this.reserve()): string {
    const { surface } = face;
    if (!surface.kind) {
      const { degreeU, degreeV, knotsU, knotsV } = surface;
      return this.spline(id, surface, [degreeU, degreeV], [knotsU, knotsV], 3, poleCountV(surface));
    }
    const placed = (type: string, sizes: number[], ...more: string[]): string =>
      this.define(id, type + list([UNNAMED, this.placement(surface.placement), ...sizes.map(real), ...more]));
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
        const profile = this.curve(curveToNurbs(lemonProfile(surface, face)));
        return this.define(id, `SURFACE_OF_REVOLUTION${list([UNNAMED, profile, axis])}`);
      }
    }
  }

  /** A curve in the parameters of the surface that has the number `surface`. */
  pcurve(curve: Curve, surface: number): string {
    this.plane ??= this.addComplex(
      'GEOMETRIC_REPRESENTATION_CONTEXT(2)',
      'PARAMETRIC_REPRESENTATION_CONTEXT()',
      "REPRESENTATION_CONTEXT('2D SPACE','')",
    );
    const items = list([this.splineCurve(curveToNurbs(curve), 2)]);
    return this.add(
      'PCURVE',
      UNNAMED,
      `#${surface}`,
      this.add('DEFINITIONAL_REPRESENTATION', UNNAMED, items, this.plane),
    );
  }

  private direction(direction: Vec3): string {
    setVector(xyz, 0, direction);
    return `#${this.shared(this.directions, DIRECTION, xyz, 0, 3)}`;
  }

  private vector(direction: Vec3): string {
    setVector(xyz, 0, direction);
    const [{ ids }, slot] = [this.vectors, this.vectors.slotOf(xyz, 0, 3)];
    if (ids[slot] === 0) this.define((ids[slot] = this.reserve()), `VECTOR('',${this.direction(direction)},1.)`);
    return `#${ids[slot]}`;
  }

  /** The number of a point or a direction, which is written unless the table remembers it. */
  private shared(table: PointTable, start: Uint8Array, values: Float64Array, at: number, width: number): number {
    const slot = table.slotOf(values, at, width);
    if (table.ids[slot] === 0) {
      this.begin((table.ids[slot] = this.reserve())).write(start);
      this.reals(values, at, at + width)
        .byte(CLOSE)
        .byte(CLOSE)
        .byte(SEMICOLON)
        .byte(LINE_FEED);
    }
    return table.ids[slot];
  }

  private references(ids: Int32Array, from: number, to: number): void {
    this.byte(HASH).integer(ids[from]);
    for (let k = from + 1; k < to; k++) this.byte(COMMA).byte(HASH).integer(ids[k]);
  }

  /** A list of references or reals. With `columns`, a list of rows that long. */
  private table(values: Int32Array | Float64Array, columns?: number): this {
    const references = values instanceof Int32Array;
    const [row, perLine] = [columns ?? values.length, references ? REFERENCES_A_LINE : REALS_A_LINE];
    if (columns) this.byte(OPEN);
    for (let first = 0; first < values.length; first += row) {
      if (first > 0) this.byte(COMMA);
      if (values.length > FEW) this.byte(LINE_FEED);
      for (let from = first; from < first + row; from += perLine) {
        const to = Math.min(from + perLine, first + row);
        if (from === first) this.byte(OPEN);
        else this.byte(COMMA).byte(LINE_FEED);
        if (references) this.references(values, from, to);
        else this.reals(values, from, to);
      }
      this.byte(CLOSE);
    }
    return columns ? this.byte(CLOSE) : this;
  }

  /** @param columns The poles along v of a surface. */
  private spline(
    id: number,
    net: Net,
    degrees: number[],
    knots: (readonly number[])[],
    width: number,
    columns?: number,
  ): string {
    const { poles, weights } = net;
    const ids = new Int32Array(weights.length);
    for (let k = 0; k < ids.length; k++) ids[k] = this.shared(this.points, POINT, poles, 3 * k, width);
    const [kind, open] = columns ? ['SURFACE', '.U.,.U.,.U.'] : ['CURVE', '.U.,.U.'];
    const rational = weights.some((weight) => weight !== 1);
    const type = `B_SPLINE_${kind}`;
    this.begin(id).write(rational ? `(BOUNDED_${kind}()${type}(` : `${type}_WITH_KNOTS('',`);
    this.write(`${degrees},`).table(ids, columns);
    const distinct = knots.map(distinctKnots);
    const spacing = [
      ...distinct.map((each) => list(each.multiplicities)),
      ...distinct.map(({ values }) => reals(values)),
    ];
    const tail = `,.UNSPECIFIED.,${open}${rational ? `)${type}_WITH_KNOTS(` : ','}${spacing},.UNSPECIFIED.)`;
    this.write(tail.length > SHORT_TEXT ? `\n${wrap(tail)}` : tail);
    if (rational) {
      this.write(`\n${columns ? '' : 'CURVE()'}GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_${type}(`).table(
        weights,
        columns,
      );
      this.write(`)REPRESENTATION_ITEM('')${columns ? 'SURFACE()' : ''})`);
    }
    this.write(';\n');
    return `#${id}`;
  }

  private splineCurve(curve: NurbsCurve, width = 3): string {
    return this.spline(this.reserve(), curve, [curve.degree], [curve.knots], width);
  }
}
