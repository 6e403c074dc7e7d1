// A model as IFC. Solids that do not overlap are the layers of one element, and what was read from IFC keeps its place.
import { InputError } from '../../base/errors.js';
import { writeIfc, type IfcOptions } from '../../io/ifc/write-ifc.js';
import { solidsOf } from '../build/bodies.js';
import type { Model } from '../build/model.js';
import type { JobOptions } from '../options.js';

/** The layered elements among the bodies: one, or one for each face of a CAD file that was not taken whole. */
function layersOf(names: readonly string[], options: JobOptions): IfcOptions['layers'] {
  const { materials = [] } = options;
  const solids = solidsOf(options)
    .map(({ role, ends }, k) => ({ role, low: Math.min(...ends), high: Math.max(...ends), material: materials[k] }))
    .sort((a, b) => a.low - b.low);
  const apart = solids.every(({ low }, k) => k === 0 || low >= solids[k - 1].high);
  if (materials.length > 0 && !(apart && materials.length === solids.length)) {
    throw new InputError(
      'bad-option',
      'Give one --material for each --thickness, and layers that do not overlap, as in --thickness 0:80 --thickness 80:200.',
    );
  }
  if (!apart || (solids.length < 2 && materials.length === 0)) return {};
  const prefixes = names
    .filter((name) => name.endsWith(solids[0].role))
    .map((name) => name.slice(0, -solids[0].role.length));
  return Object.fromEntries(
    prefixes.map((prefix) => [
      prefix.trim() || 'layers',
      solids.map(({ role, low, high, material }, k) => ({
        body: prefix + role,
        thickness: high - low,
        material: material ?? `Layer ${k + 1}`,
      })),
    ]),
  );
}

export function encodeIfc(
  { bodies, parts, unit, ifc }: Pick<Model, 'bodies' | 'parts' | 'unit' | 'ifc'>,
  options: JobOptions,
): Uint8Array {
  const { outputUnit, ifcElement: element, ifcBody: body, ifcTolerance: tolerance, ifcId: id, name: project } = options;
  const { crs = ifc?.crs, mapConversion = ifc?.mapConversion } = options;
  const timestamp = options.timestamp === undefined ? undefined : new Date(options.timestamp);
  const all = parts ?? bodies;
  const layers = layersOf(Object.keys(all), options);
  const place = { crs, mapConversion, replaces: ifc?.replaces };
  return writeIfc(all, { unit, outputUnit, element, body, tolerance, id, project, timestamp, layers, ...place });
}
