// An element that consists of layers: each is a part with its own solid and material, and the whole has their layer set.
import { InputError, requirePositive } from '../../base/errors.js';
import type { AnyBody } from '../../topology/body.js';
import { list } from '../exchange/part21.js';
import { label, NONE, real, type IfcFile } from './ifc-file.js';
import { isClosed, productsOf, type Product } from './products.js';
import { root } from './project.js';

export interface IfcLayer {
  /** The name of its solid among the bodies. */
  readonly body: string;
  /** The name of its material; that of the body by default. */
  readonly material?: string;
  /** In `unit`. A solid from `thicken` knows its own, and a Brep needs it. */
  readonly thickness?: number;
}

export interface Layer extends Required<IfcLayer> {
  readonly product: Product;
}

/** An element: one product, or the layers of one. */
export type Group = { readonly name: string; readonly ownName: string } & (
  { readonly product: Product } | { readonly layers: readonly Layer[] }
);

/** The layered elements of one entry. Layers that are assemblies make an element for each part that they place. */
function stacked(name: string, layers: readonly IfcLayer[], unused: Map<string, AnyBody>): Group[] {
  const columns = layers.map(({ body: key, material = key, thickness }) => {
    const body = unused.get(key);
    const products = body && unused.delete(key) ? productsOf(key, body) : [];
    if (products.length === 0 || !products.every((product) => isClosed(product.body))) {
      throw new InputError(
        'bad-option',
        `The layer "${key}" of "${name}" is no solid among the bodies, or is used twice.`,
      );
    }
    const own = thickness ?? (body!.kind === 'solid' ? body!.thickness : NaN);
    requirePositive(`thickness of the layer "${key}"`, own);
    return products.map((product) => ({ body: key, material, thickness: own, product }));
  });
  if (columns.length === 0 || columns.some(({ length }) => length !== columns[0].length)) {
    throw new InputError('bad-option', `"${name}" needs layers, which all have the same number of parts.`);
  }
  return columns[0].map(({ product }, k) => ({
    name: name + product.name.slice(product.key.length),
    ownName: product.ownName === product.key ? name : product.ownName,
    layers: columns.map((column) => column[k]),
  }));
}

export function groupsOf(
  named: readonly [string, AnyBody][],
  layers: Readonly<Record<string, readonly IfcLayer[]>>,
): Group[] {
  const unused = new Map(named);
  const layered = Object.entries(layers).flatMap(([name, each]) => stacked(name, each, unused));
  const plain = [...unused].flatMap(([key, body]) => productsOf(key, body));
  return [...plain.map((product) => ({ name: product.name, ownName: product.ownName, product })), ...layered];
}

/** An element or part that is in the file. */
export interface Written {
  readonly entity: string;
  readonly identity: string;
}

/** Gives what joins parts to their element, with their materials. Each material is written once. */
export function layerWriter(
  file: IfcFile,
  factor: number,
): (whole: Written, parts: readonly (Written & Layer)[]) => void {
  const materials = new Map<string, string>();
  const associate = ({ entity, identity }: Written, material: string): string =>
    file.add('IfcRelAssociatesMaterial', ...root(identity, 'material'), list([entity]), material);
  return (whole, parts) => {
    const layers = parts.map((part) => {
      const { material: name, thickness } = part;
      if (!materials.has(name)) materials.set(name, file.add('IfcMaterial', label(name), NONE, NONE));
      associate(part, materials.get(name)!);
      const width = real(Number((thickness * factor).toPrecision(12)));
      return file.add('IfcMaterialLayer', materials.get(name)!, width, NONE, label(name), NONE, NONE, NONE);
    });
    associate(whole, file.add('IfcMaterialLayerSet', list(layers), NONE, NONE));
    file.add(
      'IfcRelAggregates',
      ...root(whole.identity, 'layers'),
      whole.entity,
      list(parts.map(({ entity }) => entity)),
    );
  };
}
