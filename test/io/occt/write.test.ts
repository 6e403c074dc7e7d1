import { interpolate, thicken, type NurbsCurve, type Sheet } from 'pnsurf';
import { estimateFileSize, readCad, writeIges, writeStep } from 'pnsurf/occt';
import { meshToBrep } from 'pnsurf/parts';
import { IcosahedronGeometry } from 'three';
import { describe, expect, test } from 'vitest';
import { volume } from '../../../src/analysis/measure.js';
import { openKernel } from '../../../wasm/kernel.js';
import { gridOf, shapes } from '../../support/shapes.js';
import { volumeOfFaces } from './measure-pieces.js';

const patch = interpolate(gridOf(shapes.saddle, 2));
const timestamp = new Date('2024-02-29T12:34:56Z');
const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const arc: NurbsCurve = {
  degree: 2,
  knots: [0, 0, 0, 1, 1, 1],
  poles: Float64Array.of(7.5, 0, 1e-20, 7.5, 7.5, 0, 0, 7.5, 0),
  weights: Float64Array.of(1, Math.SQRT1_2, 1),
};
const curves = (...list: NurbsCurve[]) => ({ kind: 'curves', curves: list }) as const;
/** The parameter section of an IGES file, without its margins. */
const igesParameters = (bytes: Uint8Array) =>
  text(bytes)
    .split('\n')
    .flatMap((line) => (line[72] === 'P' ? [line.slice(0, 64).trimEnd()] : []))
    .join('');

describe.each([
  { format: 'step', write: writeStep },
  { format: 'iges', write: writeIges },
] as const)('$format', ({ format, write }) => {
  test('states each unit in turn, and converts only when asked', async () => {
    const { poles } = patch.faces()[0];
    const cases = [
      [{ unit: 'm' }, 'm', 1],
      [{ unit: 'in' }, 'in', 1],
      [{}, 'mm', 1],
      [{ unit: 'in', outputUnit: 'cm' }, 'cm', 2.54],
      [{ unit: 'm', outputUnit: 'ft' }, 'ft', 1 / 0.3048],
    ] as const;
    for (const [options, unit, factor] of cases) {
      const model = await readCad(await write(patch, options), format);
      expect(model.unit).toBe(unit);
      const found = model.faces[0].pieces[0].surface.poles;
      expect(Math.max(...found.map((x, k) => Math.abs(x / factor - poles[k])))).toBeLessThan(1e-13);
    }
  });

  test('gives the same bytes for the same input and timestamp, whatever came between', async () => {
    const bodies = { a: patch, b: patch.offset(1), path: curves(arc) };
    const first = await write(bodies, { timestamp });
    await write(patch, { unit: 'in', schema: 'AP242' });
    expect(text(await write(bodies, { timestamp }))).toBe(text(first));
    expect(text(first)).toContain(format === 'step' ? '2024-02-29T12:34:56' : '15H20240229.123456');
  });

  test.each([2, -2])('writes a solid of thickness %d that points outwards', async (thickness) => {
    const solid = thicken(patch, thickness);
    const bytes = await write(solid);
    expect(text(bytes)).toMatch(format === 'step' ? /MANIFOLD_SOLID_BREP\('solid'/ : /^186,/m);
    expect(volumeOfFaces((await readCad(bytes, format)).faces) / volume(solid)).toBeCloseTo(1, 6);
  });

  test('keeps names as text, in a file of ASCII', async () => {
    const long = `${'a long name, '.repeat(20)}and more`;
    const names = ["it's; #12 = $&(1,2) \\ 5H", 'Flügel 翼 😀', long];
    const bytes = await write(Object.fromEntries(names.map((name) => [name, patch])));
    expect(text(bytes)).toMatch(format === 'step' ? /^[ -~\n]+$/ : /^([ -~]{80}\n)+$/);
    const expected = format === 'step' ? names : names.with(1, 'Flugel U+7FFC U+1F600');
    expect((await readCad(bytes, format)).faces.map((face) => face.name)).toEqual(expected);
  });

  test('estimates its size within a fifth, and reports progress to the end', async () => {
    const surface = interpolate(gridOf(shapes.wave, 6));
    const shares: number[] = [];
    const { length } = await write(surface, { onProgress: (done, total) => shares.push(done / total) });
    expect(Math.abs(estimateFileSize(surface, format) / length - 1)).toBeLessThan(0.2);
    expect([shares[0], shares.at(-1)]).toEqual([0, 1]);
  });

  test('estimates the size of facets within a fifth', async () => {
    const positions = new IcosahedronGeometry(30, 2).rotateX(0.3).rotateY(0.5).attributes.position.array;
    const { brep } = meshToBrep({ positions, indices: [...Array(positions.length / 3).keys()] }, { creaseAngle: 0 });
    expect(Math.abs((await write(brep)).length / estimateFileSize(brep, format) - 1)).toBeLessThan(0.2);
  });

  test('refuses too many faces before it builds one', async () => {
    const faces = () => expect.unreachable();
    const huge = { kind: 'sheet', faceCount: 999 * 999, faces } as unknown as Sheet;
    await expect(write({ scan: huge })).rejects.toMatchObject({
      code: 'too-many-faces',
      message: expect.stringMatching(/"scan" would have 998,001 faces.*--tolerance/),
    });
    const large = { ...huge, faceCount: 100 * 100 };
    await expect(write({ a: large, b: large, c: large })).rejects.toThrow(/30,000 faces.*separate files/);
  });
});

test('STEP has the schema and the colours that are asked for', async () => {
  expect(text(await writeStep(patch))).toContain("FILE_SCHEMA(('AUTOMOTIVE_DESIGN");
  const file = text(await writeStep({ a: patch, b: patch }, { schema: 'AP242', colors: { b: '#336699' } }));
  expect(file).toContain("FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING");
  const colors = Array.from(file.matchAll(/COLOUR_RGB\('',(.*)\)/g), (match) =>
    match[1].split(',').map((share) => Math.round(255 * Number(share))),
  );
  expect(colors).toEqual([
    [0xb8, 0xc2, 0xcc],
    [0x33, 0x66, 0x99],
  ]);
});

test('IGES gives each face the colour of its body', async () => {
  const bytes = await writeIges({ a: interpolate(gridOf(shapes.saddle, 3, 2)) }, { colors: { a: '#336699' } });
  expect(igesParameters(bytes)).toContain('314,20.,40.,60.');
  const colorEntry = Number(/^ {5}314.{64}D(.{7})/m.exec(text(bytes))![1]);
  const secondLines = text(bytes).match(/^ {5}144.{64}D.{6}[02468]$/gm)!;
  expect(secondLines.map((line) => Number(line.slice(16, 24)))).toEqual([-colorEntry, -colorEntry]);
});

test('curves are written as rational curves, in their shortest digits', async () => {
  const step = text(await writeStep({ passes: curves(arc, arc) }));
  expect(step).toContain("GEOMETRIC_CURVE_SET('passes'");
  expect(step.match(/RATIONAL_B_SPLINE_CURVE\(\(1\.,\n?0\.7071067811865476,\n?1\.\)\)/g)).toHaveLength(2);
  expect(step).toContain("CARTESIAN_POINT('',(7.5,0.,1.E-20))");
  expect(igesParameters(await writeIges(curves(arc)))).toContain(
    '1.,0.7071067811865476,1.,7.5,0.,1.E-20,7.5,7.5,0.,0.,7.5',
  );
});

test.each([
  ['no body', {}, {}, 'bad-option'],
  ['something else than a body', { a: 3 }, {}, 'bad-option'],
  ['no curves', curves(), {}, 'bad-option'],
  ['an unknown unit', patch, { unit: 'yd' }, 'bad-option'],
  ['an unknown schema', patch, { schema: 'AP203' }, 'bad-option'],
  ['an invalid date', patch, { timestamp: new Date(NaN) }, 'bad-option'],
  ['a colour by name', patch, { colors: { surface: 'red' } }, 'bad-option'],
  ['a colour for no body', patch, { colors: { skin: '#000000' } }, 'bad-option'],
  ['NaN', curves({ ...arc, poles: arc.poles.with(4, NaN) }), {}, 'not-finite'],
  ['a negative weight', curves({ ...arc, weights: arc.weights.with(1, -1) }), {}, 'malformed'],
])('%s is refused', async (_, bodies, options, code) => {
  await expect(writeStep(bodies as never, options as never)).rejects.toMatchObject({ code });
});

test('an exception in the kernel becomes a typed error, and the next export is unharmed', async () => {
  const before = await writeStep(patch, { timestamp });
  await expect(writeStep({ bad: curves({ ...arc, knots: [0, 0, 1, 1] }) })).rejects.toMatchObject({
    code: 'kernel-failed',
    message: expect.stringMatching(/writing "bad" as STEP: .*BSpline/),
  });
  expect(text(await writeStep(patch, { timestamp }))).toBe(text(before));
});

test('repeated exports leave the heap as it was', async () => {
  const kernel = await openKernel();
  const heapEnd = () => kernel.run((oc) => (oc as unknown as { _malloc(size: number): number })._malloc(1 << 25));
  const before = heapEnd();
  for (const write of [writeStep, writeIges, writeStep]) await write(thicken(patch, 1));
  expect(heapEnd()).toBe(before);
});
