// Chosen elements of an IFC model: exact where they consist of advanced faces, and else as web-ifc draws them.
import { GeometryError, InputError, PnsurfError } from '../../../base/errors.js';
import { unitFactor, type Unit } from '../../../base/units.js';
import type { MeshInput } from '../../../parts/from-mesh/scene.js';
import { scaleBrep } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import { quote } from '../../text/grid-file.js';
import type { IfcIdentity } from '../elements.js';
import type { MapConversion } from '../georeference.js';
import { advancedBody, surfacesIn } from './advanced.js';
import { mapOf, unitsOf, Unsupported, type Units } from './context.js';
import { IfcModel, type Entity } from './model.js';

export interface ReadIfcOptions {
  /** Each a GlobalId, a name or a class, such as `IfcRoof` or `roof`. It may be left out if the model has one element. */
  readonly elements?: readonly string[];
  /** An `IfcAPI` of web-ifc after its `Init`. A browser needs it, since only the page knows where the `.wasm` is. */
  readonly api?: object;
}

/** An element in the model's coordinates. Its name is distinct among those that were read. */
export interface IfcInputElement extends IfcIdentity {
  /** Of an element of advanced faces. It bears the element's name. */
  readonly brep?: Brep;
  /** Of any other: the triangles of each of its items, with its openings cut. */
  readonly meshes: readonly MeshInput[];
}

export interface IfcInput {
  readonly elements: readonly IfcInputElement[];
  readonly unit: Unit;
  readonly crs?: string;
  readonly mapConversion?: MapConversion;
  readonly warnings: readonly string[];
}

/** More would bury a message. */
const ELEMENTS_LISTED = 12;

const itemsOf = ({ Representation }: Entity): Entity[] =>
  ((Representation?.Representations ?? []) as Entity[])
    .filter(({ RepresentationIdentifier: id }) => id === undefined || /^(Body|Facetation)$/i.test(id))
    .flatMap(({ Items }) => Items);

function listed(elements: readonly Entity[]): string {
  const lines = elements
    .slice(0, ELEMENTS_LISTED)
    .map(({ GlobalId, type, Name = '' }) => `\n  ${quote(GlobalId).slice(1, -1)}  ${type}  ${quote(Name)}`);
  return (
    lines.join('') + (elements.length > ELEMENTS_LISTED ? `\n  and ${elements.length - ELEMENTS_LISTED} more.` : '')
  );
}

/** The elements with a body that the names stand for. One that consists of others, as a roof of slabs, stands for those. */
function choose(model: IfcModel, names: readonly string[]): Entity[] {
  const features = new Set(model.all('IfcFeatureElement'));
  const all = [...model.all('IfcElement'), ...model.all('IfcProxy')].filter((element) => !features.has(element));
  const drawn = (): Entity[] => all.filter((element) => itemsOf(element).length > 0);
  if (names.length === 0) {
    const found = drawn();
    if (found.length === 1) return found;
    if (found.length === 0) throw new InputError('malformed', 'No element of the IFC file has a body.');
    throw new InputError(
      'ambiguous',
      `The IFC file has ${found.length} elements. Choose by GlobalId, name or class with --element; "IfcElement" takes all.${listed(found)}`,
    );
  }
  const parts = new Map<Entity, Entity[]>();
  for (const { RelatingObject: whole, RelatedObjects } of model.all('IfcRelAggregates')) {
    parts.set(whole, [...(parts.get(whole) ?? []), ...RelatedObjects]);
  }
  const chosen = names.flatMap((name) => {
    const named = all.filter(({ GlobalId, Name }) => GlobalId === name || Name === name);
    const ofClass = new Set(named.length > 0 ? [] : model.all(/^ifc/i.test(name) ? name : `Ifc${name}`));
    const found = new Set([...named, ...all.filter((element) => ofClass.has(element))]);
    // A set goes on to visit what is added to it.
    for (const element of found)
      if (itemsOf(element).length === 0) parts.get(element)?.forEach((part) => found.add(part));
    const bodies = [...found].filter((element) => itemsOf(element).length > 0);
    if (bodies.length > 0) return bodies;
    throw new InputError(
      'bad-option',
      `No element with a body has ${quote(name)} as its GlobalId, name or class. There are:${listed(drawn())}`,
    );
  });
  return [...new Set(chosen)];
}

function bodyOf(
  model: IfcModel,
  element: Entity,
  name: string,
  units: Units,
  warnings: string[],
): Pick<IfcInputElement, 'brep' | 'meshes'> {
  const items = itemsOf(element);
  const surfaces = surfacesIn(items);
  const perMetre = unitFactor('m', units.unit);
  if (surfaces.some(Boolean)) {
    try {
      if (!surfaces.every(Boolean)) throw new Unsupported('only some of its faces are advanced');
      if (model.all('IfcRelVoidsElement').some((voids) => voids.RelatingBuildingElement === element)) {
        throw new Unsupported('it has openings');
      }
      const brep = scaleBrep(
        advancedBody(element, items, units.radians),
        Number((units.metres * perMetre).toPrecision(12)),
      );
      return { brep: { ...brep, name }, meshes: [] };
    } catch (error) {
      if (!(error instanceof Unsupported || error instanceof GeometryError)) throw error;
      const cause = `${quote(name)} cannot be read exactly: ${error.message.replace(/\.$/, '')}.`;
      if (surfaces.some((surface) => surface?.WeightsData?.flat().some((weight: number) => weight !== 1))) {
        throw new GeometryError(
          'invalid-brep',
          `${cause} Its triangles would ignore its weights. Export it as a mesh.`,
        );
      }
      warnings.push(`${cause} Its triangles are read instead.`);
    }
  }
  const meshes = model
    .meshes(element)
    .map(({ positions, indices }) => ({ positions: Float64Array.from(positions, (x) => x * perMetre), indices }));
  if (meshes.length === 0)
    throw new GeometryError('face-failed', `web-ifc draws nothing for ${quote(name)}, an ${element.type}.`);
  return { meshes };
}

/**
 * Reads elements of an IFC2X3, IFC4 or IFC4X3 file. It needs the optional package web-ifc.
 *
 * @example
 * const { elements, unit, crs, mapConversion } = await readIfc(await readFile('hall.ifc'), { elements: ['IfcRoof'] });
 */
export async function readIfc(
  bytes: Uint8Array,
  { elements: names = [], api }: ReadIfcOptions = {},
): Promise<IfcInput> {
  const model = await IfcModel.open(bytes, api);
  try {
    const units = unitsOf(model);
    const chosen = choose(model, names);
    const warnings: string[] = [];
    const elements = chosen.map((element) => {
      const { GlobalId: globalId, Name, type } = element;
      const alone = Name && chosen.every((other) => other === element || other.Name !== Name);
      const name = alone ? Name : `${Name || type} ${globalId}`;
      return { globalId, name, type, ...bodyOf(model, element, name, units, warnings) };
    });
    return { elements, unit: units.unit, ...mapOf(model, units), warnings };
  } catch (cause) {
    if (cause instanceof PnsurfError) throw cause;
    throw new InputError(
      'malformed',
      'The IFC file does not follow its schema: an attribute is missing or of the wrong kind.',
      [],
      { cause },
    );
  } finally {
    model.close();
  }
}
