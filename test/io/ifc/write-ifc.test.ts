import { interpolate, thicken } from 'pnsurf';
import { writeIfc } from 'pnsurf/ifc';
import { describe, expect, test } from 'vitest';
import { lens, sampleGrid } from '../../../samples/shapes.js';
import { subtract } from '../../../src/math/vec3.js';
import { largestDistance, meshVolume, topologyOf } from '../../mesh/mesh-checks.js';
import { readIfc } from './read-ifc.js';
import { vault } from './vault.js';

const timestamp = new Date('2026-01-02T03:04:05Z');
const text = (bytes) => new TextDecoder().decode(bytes);

const VAULT = { thickness: 0.2, area: 6.1 * 2 * 10, volume: 6.1 * 2 * 10 * 0.2 };
const shell = thicken(vault(), VAULT.thickness);

/** The distance from the skin of the true solid, in metres. */
function distanceToVault(point, centre) {
  const [x, y, z] = subtract(point, centre);
  const radius = Math.hypot(x, z);
  return Math.max(Math.abs(radius - 6.1) - 0.1, Math.abs(y - 5) - 5, radius * (Math.abs(Math.atan2(x, z)) - 1));
}

const propertiesOf = (model, index = 0) =>
  Object.fromEntries(model.all('IfcPropertySet')[index].HasProperties.map((p) => [p.Name, p.NominalValue]));
const guidsOf = (bytes) => [...text(bytes).matchAll(/=IFC\w+\('([\w$]{22})',\$/g)].map((match) => match[1]);

describe('the default body, as web-ifc draws it', () => {
  test.each([
    ['m', [0, 0, 0]],
    ['cm', [0, 0, 0]],
    ['ft', [512345.678, 6012345.678, 240]],
    ['mm', [512345.678, 6012345.678, 240]],
  ])('is a closed mesh within its tolerance of the true solid, in %s at %j', (outputUnit, centre) => {
    const body = thicken(vault(centre), VAULT.thickness);
    const [mesh] = readIfc(writeIfc(body, { unit: 'm', outputUnit, tolerance: 0.002 })).meshes();
    expect(topologyOf(mesh)).toEqual({ borders: 0, euler: 2, repeatedEdges: 0 });
    expect(largestDistance(mesh, (point) => distanceToVault(point, centre))).toBeLessThan(0.002);
    expect(meshVolume(mesh) / VAULT.volume).toBeCloseTo(1, 3);
  });

  test('keeps bodies that are far apart in their places, and a sheet open', () => {
    const bytes = writeIfc({ near: vault().offset(1), far: vault([3e5, 0, 0]) }, { unit: 'm', tolerance: 0.01 });
    const [near, far] = readIfc(bytes).meshes();
    expect(largestDistance(near, ([x, , z]) => Math.hypot(x, z) - 7)).toBeLessThan(0.01);
    expect(largestDistance(far, ([x, , z]) => Math.hypot(x - 3e5, z) - 6)).toBeLessThan(0.01);
    expect(readIfc(bytes).all('IfcTriangulatedFaceSet')[0].Closed).toBe(false);
  });

  test('has one vertex for each place, across closures and poles too', () => {
    const [set] = readIfc(writeIfc(thicken(interpolate(sampleGrid(lens, 5, 13)), 1))).all('IfcTriangulatedFaceSet');
    expect(set.Closed).toBe(true);
    expect(set.Coordinates.CoordList.length - set.CoordIndex.length / 2).toBe(2);
  });
});

describe('the model', () => {
  test.each([
    ['roof', 'IFCROOF', 'Qto_RoofBaseQuantities'],
    ['wall', 'IFCWALL', 'Qto_WallBaseQuantities'],
    ['plate', 'IFCPLATE', 'Qto_PlateBaseQuantities'],
    ['covering', 'IFCCOVERING', 'Qto_CoveringBaseQuantities'],
    [undefined, 'IFCBUILDINGELEMENTPROXY', 'Qto_BuildingElementProxyQuantities'],
  ])('holds the element %s as %s in a storey of a building on a site', (element, type, quantities) => {
    const model = readIfc(writeIfc({ canopy: shell }, { element }));
    expect(model.schema).toBe('IFC4');
    expect(model.all('IfcRelAggregates').map((rel) => [rel.RelatingObject.type, rel.RelatedObjects[0].type])).toEqual([
      ['IFCPROJECT', 'IFCSITE'],
      ['IFCSITE', 'IFCBUILDING'],
      ['IFCBUILDING', 'IFCBUILDINGSTOREY'],
    ]);
    expect(model.all('IfcRelContainedInSpatialStructure')).toMatchObject([
      { RelatingStructure: { type: 'IFCBUILDINGSTOREY' }, RelatedElements: [{ type, Name: 'canopy' }] },
    ]);
    expect(model.all('IfcRelDefinesByProperties')).toMatchObject([
      { RelatedObjects: [{ type }], RelatingPropertyDefinition: { Name: 'Pnsurf_Geometry' } },
      { RelatedObjects: [{ type }], RelatingPropertyDefinition: { Name: quantities } },
    ]);
  });

  test.each(['mm', 'm', 'in', 'ft'])(
    'gives thickness, area and volume in the units that it declares, in %s',
    (unit) => {
      const model = readIfc(writeIfc(shell, { unit: 'm', outputUnit: unit, element: 'plate' }));
      const [length, area, volume] = model
        .all('IfcUnitAssignment')[0]
        .Units.map((declared) => declared.ConversionFactor?.ValueComponent ?? (declared.Prefix === 'MILLI' ? 1e-3 : 1));
      const { Thickness, Area, Volume } = propertiesOf(model);
      expect(Thickness * length).toBeCloseTo(VAULT.thickness, 9);
      expect((Area * area) / VAULT.area).toBeCloseTo(1, 4);
      expect((Volume * volume) / VAULT.volume).toBeCloseTo(1, 4);
      expect(model.all('IfcElementQuantity')[0].Quantities).toMatchObject([
        { Name: 'Width', LengthValue: Thickness },
        { Name: 'NetArea', AreaValue: Area },
        { Name: 'NetVolume', VolumeValue: Volume },
      ]);
    },
  );

  test('keeps names as text', () => {
    const name = `O'Neil \\X2\\ "Dach" Größe 屋根 🏠');\n#1=IFCWALL($);`;
    const bytes = writeIfc({ [name]: shell }, { project: name, element: 'roof' });
    expect(bytes.every((byte) => byte === 10 || (byte >= 32 && byte < 127))).toBe(true);
    const model = readIfc(bytes);
    expect([model.all('IfcRoof')[0].Name, model.all('IfcProject')[0].Name]).toEqual([name, name]);
    expect(model.all('IfcWall')).toEqual([]);
  });

  test('refuses bad options by name', () => {
    const refusal = (message) =>
      expect.objectContaining({ code: 'bad-option', message: expect.stringMatching(message) });
    expect(() => writeIfc(shell, { element: 'door' })).toThrow(refusal(/roof, wall, plate/));
    expect(() => writeIfc(shell, { body: 'exact' })).toThrow(refusal(/tessellated, brep/));
    expect(() => writeIfc(shell, { unit: 'yd' })).toThrow(refusal(/unit/));
    expect(() => writeIfc(shell, { tolerance: 0 })).toThrow(refusal(/tolerance/));
    expect(() => writeIfc(shell, { timestamp: new Date(NaN) })).toThrow(refusal(/timestamp/));
    expect(() => writeIfc({ ['x'.repeat(256)]: shell })).toThrow(refusal(/255 characters/));
    expect(() => writeIfc({})).toThrow(refusal(/nothing to write/));
  });
});

describe('GlobalIds', () => {
  const guids = guidsOf(writeIfc({ a: shell }));
  const shared = (other) => guidsOf(other).filter((guid) => guids.includes(guid));

  test('are well formed and distinct, for equal bodies too', () => {
    const all = guidsOf(writeIfc({ a: shell, b: shell }));
    expect(new Set(all).size).toBe(18);
    expect(all).toHaveLength(18);
    for (const guid of all) expect(guid).toMatch(/^[0-3]/);
  });

  test('do not depend on the run or on how the body is written', () => {
    const again = { a: thicken(vault(), VAULT.thickness) };
    expect(text(writeIfc(again, { timestamp }))).toBe(text(writeIfc({ a: shell }, { timestamp })));
    expect(guidsOf(writeIfc(again, { body: 'brep', outputUnit: 'ft' }))).toEqual(guids);
  });

  test('differ between models', () => {
    expect(shared(writeIfc({ b: shell }))).toEqual([]);
    expect(shared(writeIfc({ a: thicken(vault(), 0.21) }))).toEqual([]);
    expect(shared(writeIfc({ a: thicken(vault([0, 0.01, 0]), 0.2) }))).toEqual([]);
    expect(shared(writeIfc({ a: shell }, { project: 'Hall 2' }))).toEqual([]);
  });

  test('outlast a change of shape under an id', () => {
    const [before, after] = [shell, thicken(vault(), 0.3)].map((a) => guidsOf(writeIfc({ a }, { id: 'hall' })));
    expect(after).toEqual(before);
    expect(guidsOf(writeIfc({ a: shell }, { id: 'shed' }))).not.toContain(before[0]);
  });
});
