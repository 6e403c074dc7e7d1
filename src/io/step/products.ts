// What surrounds the geometry in a STEP file: units, products, assemblies and colours.
import { MILLIMETRES_PER } from '../../base/units.js';
import { WORLD } from '../../geometry/placement.js';
import type { Vec3 } from '../../math/vec3.js';
import type { Brep, Instance } from '../../topology/brep.js';
import { quote, shortestReal as real } from '../exchange/exchange-text.js';
import { statedTolerance, type ExportTask } from '../exchange/export-task.js';
import { list } from '../exchange/part21.js';
import { UNNAMED, type GeometryEntities } from './geometry.js';
import { writePart } from './topology.js';
import { stateMeasures } from './validation.js';

const PROTOCOLS = {
  AP214: ["'core data for automotive mechanical design processes'", "'automotive_design'", 2000],
  AP242: ["'managed model based 3d engineering'", "'ap242_managed_model_based_3d_engineering'", 2014],
};
const PREFIXES = { mm: '.MILLI.', cm: '.CENTI.', m: '$' };
const CONVERTED = { in: "'INCH'", ft: "'FOOT'" };

interface Product {
  readonly definition: string;
  readonly representation: string;
  readonly origin: string;
  /** Each solid or sheet, with the entity that colours it. */
  readonly styled: readonly (readonly [item: string, style: string])[];
}

export class Products {
  private readonly contexts: { product: string; definition: string };
  private readonly length: string;
  private readonly units: string;
  private readonly styles = new Map<string, string>();
  private occurrences = 0;

  constructor(
    private readonly file: GeometryEntities,
    { schema, unit }: ExportTask,
  ) {
    const [purpose, protocol, year] = PROTOCOLS[schema];
    const application = file.add('APPLICATION_CONTEXT', purpose);
    file.add('APPLICATION_PROTOCOL_DEFINITION', "'international standard'", protocol, year, application);
    this.contexts = {
      product: file.add('PRODUCT_CONTEXT', UNNAMED, application, "'mechanical'"),
      definition: file.add('PRODUCT_DEFINITION_CONTEXT', "'part definition'", application, "'design'"),
    };
    const si = (kind: string, name: string): string =>
      file.addComplex(`${kind}_UNIT()`, 'NAMED_UNIT(*)', `SI_UNIT(${name})`);
    if (unit === 'in' || unit === 'ft') {
      const size = file.add(
        'LENGTH_MEASURE_WITH_UNIT',
        `LENGTH_MEASURE(${real(MILLIMETRES_PER[unit])})`,
        si('LENGTH', '.MILLI.,.METRE.'),
      );
      const exponents = file.add('DIMENSIONAL_EXPONENTS', '1.,0.,0.,0.,0.,0.,0.');
      this.length = file.addComplex(
        `CONVERSION_BASED_UNIT(${CONVERTED[unit]},${size})`,
        'LENGTH_UNIT()',
        `NAMED_UNIT(${exponents})`,
      );
    } else this.length = si('LENGTH', `${PREFIXES[unit]},.METRE.`);
    this.units = list([this.length, si('PLANE_ANGLE', '$,.RADIAN.'), si('SOLID_ANGLE', '$,.STERADIAN.')]);
  }

  /** Writes a part, or an assembly with each of its parts once. */
  *add(
    brep: Brep,
    name: string,
    color: Vec3,
    body: { isPart: boolean; measured: boolean },
    done = new Map<Brep, Product>(),
  ): Generator<void, Product> {
    if (done.has(brep)) return done.get(brep)!;
    const { file } = this;
    const members: [Instance, Product, string][] = [];
    for (const [k, instance] of (brep.instances ?? []).entries()) {
      const part = instance.brep;
      const product = yield* this.add(part, part.name ?? `${name} ${k + 1}`, part.color ?? color, body, done);
      members.push([instance, product, file.placement(instance.placement)]);
    }
    const part = brep.instances ? undefined : yield* writePart(file, brep, name, body.isPart);
    const [origin, context] = [file.placement(WORLD), this.context(brep)];
    const items = list([origin, ...(part?.items ?? members.map(([, , place]) => place))]);
    const representation = file.add(part?.representation ?? 'SHAPE_REPRESENTATION', quote(name), items, context);
    const identity = file.add('PRODUCT', quote(name), quote(name), UNNAMED, list([this.contexts.product]));
    file.add('PRODUCT_RELATED_PRODUCT_CATEGORY', "'part'", '$', list([identity]));
    const version = file.add('PRODUCT_DEFINITION_FORMATION', UNNAMED, UNNAMED, identity);
    const definition = file.add('PRODUCT_DEFINITION', "'design'", UNNAMED, version, this.contexts.definition);
    const shape = file.add('PRODUCT_DEFINITION_SHAPE', UNNAMED, UNNAMED, definition);
    file.add('SHAPE_DEFINITION_REPRESENTATION', shape, representation);

    const paint = (item: string, shade: Vec3): string =>
      file.add('STYLED_ITEM', "'color'", this.assignment(shade, brep.faces.length === 0), item);
    const styled = (part?.items ?? []).map((item) => [item, paint(item, color)] as const);
    const product = { definition, representation, origin, styled };
    const styles = [
      ...styled.map(([, style]) => style),
      ...(part?.painted ?? []).map(([face, shade]) => paint(face, shade)),
      ...members.flatMap((member) => this.place(product, context, ...member)),
    ];
    if (styles.length > 0)
      file.add('MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION', UNNAMED, list(styles), context);
    if (body.measured && brep.faces.length > 0) stateMeasures(file, brep, { shape, context, unit: this.length });
    return done.set(brep, product).get(brep)!;
  }

  private context({ vertices }: Brep): string {
    const gap = vertices.reduce((most, { tolerance }) => Math.max(most, tolerance), 0);
    const measure = `LENGTH_MEASURE(${real(statedTolerance(gap))})`;
    const accuracy = this.file.add(
      'UNCERTAINTY_MEASURE_WITH_UNIT',
      measure,
      this.length,
      "'distance_accuracy_value'",
      UNNAMED,
    );
    return this.file.addComplex(
      'GEOMETRIC_REPRESENTATION_CONTEXT(3)',
      `GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${accuracy}))`,
      `GLOBAL_UNIT_ASSIGNED_CONTEXT(${this.units})`,
      "REPRESENTATION_CONTEXT('','3D')",
    );
  }

  /** Places `part` in `assembly`, and returns the entities that give it the instance's colour there. */
  private place(
    assembly: Product,
    context: string,
    { name = '', color }: Instance,
    part: Product,
    at: string,
  ): string[] {
    const { file } = this;
    const usage = file.add(
      'NEXT_ASSEMBLY_USAGE_OCCURRENCE',
      `'${++this.occurrences}'`,
      quote(name),
      UNNAMED,
      assembly.definition,
      part.definition,
      '$',
    );
    const move = file.add('ITEM_DEFINED_TRANSFORMATION', UNNAMED, UNNAMED, part.origin, at);
    const relation = file.addComplex(
      `REPRESENTATION_RELATIONSHIP('','',${part.representation},${assembly.representation})`,
      `REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${move})`,
      'SHAPE_REPRESENTATION_RELATIONSHIP()',
    );
    const shape = file.add('PRODUCT_DEFINITION_SHAPE', UNNAMED, UNNAMED, usage);
    file.add('CONTEXT_DEPENDENT_SHAPE_REPRESENTATION', relation, shape);
    if (!color || part.styled.length === 0) return [];
    const occurrence = file.add('SHAPE_REPRESENTATION', UNNAMED, list([at]), context);
    file.add('SHAPE_DEFINITION_REPRESENTATION', shape, occurrence);
    const here = file.add('PRESENTATION_STYLE_BY_CONTEXT', list([this.style(color, false)]), occurrence);
    return part.styled.map(([item, style]) =>
      file.add('OVER_RIDING_STYLED_ITEM', "'instance color'", list([here]), item, style),
    );
  }

  private assignment(color: Vec3, ofCurves: boolean): string {
    return list([this.file.add('PRESENTATION_STYLE_ASSIGNMENT', list([this.style(color, ofCurves)]))]);
  }

  private style(color: Vec3, ofCurves: boolean): string {
    const { file, styles } = this;
    const key = `${color} ${ofCurves}`;
    if (styles.has(key)) return styles.get(key)!;
    const rgb = file.add('COLOUR_RGB', UNNAMED, ...color.map(real));
    if (ofCurves) {
      const font = file.add('DRAUGHTING_PRE_DEFINED_CURVE_FONT', "'continuous'");
      styles.set(key, file.add('CURVE_STYLE', UNNAMED, font, 'POSITIVE_LENGTH_MEASURE(0.1)', rgb));
    } else {
      const fill = file.add('FILL_AREA_STYLE', UNNAMED, list([file.add('FILL_AREA_STYLE_COLOUR', UNNAMED, rgb)]));
      const side = file.add('SURFACE_SIDE_STYLE', UNNAMED, list([file.add('SURFACE_STYLE_FILL_AREA', fill)]));
      styles.set(key, file.add('SURFACE_STYLE_USAGE', '.BOTH.', side));
    }
    return styles.get(key)!;
  }
}
