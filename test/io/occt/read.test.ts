import { gzipSync } from 'node:zlib';
import { readCad, writeStep } from 'pnsurf/occt';
import { describe, expect, test } from 'vitest';
import { evaluateCurve, evaluateNurbs } from '../../../src/geometry/nurbs/evaluate.js';
import { endOf, startOf } from '../../../src/geometry/trim/pcurve.js';
import { toSurface } from '../../../src/io/occt/write/to-geometry.js';
import { Scope } from '../../../src/io/occt/kernel/scope.js';
import { openKernel } from '../../../wasm/kernel.js';
import { steps } from '../../support/shapes.js';
import { compoundOf, curveThrough, cut, drill, faceOn, kernelMade } from './kernel-made.js';
import { areaOfFaces, volumeOfFaces } from './measure-pieces.js';

const { PI, hypot } = Math;
const encode = (text: string) => new TextEncoder().encode(text);
const decode = (bytes: Uint8Array) => new TextDecoder().decode(bytes);
const box = (oc) => new oc.BRepPrimAPI_MakeBox_2(10, 20, 30).Shape();
const pointsOf = ({ surface }) => steps(7).flatMap((u) => steps(7).map((v) => evaluateNurbs(surface, u, v).point));
const profile = (oc) =>
  curveThrough(
    oc,
    steps(6).map((t) => [10 + 3 * Math.sin(4 * t), 0, 20 * t]),
  );
const upwards = (oc) => new oc.gp_Dir_4(0, 0, 1);
const vase = (oc) => new oc.Geom_SurfaceOfRevolution(profile(oc), new oc.gp_Ax1_2(new oc.gp_Pnt_1(), upwards(oc)));

describe.each(['step', 'iges'] as const)('%s', (format) => {
  test('a drilled block keeps its holes, and its faces point outwards', async () => {
    const { bytes } = await kernelMade(format, (oc) => cut(oc, box(oc), drill(oc, [5, 10, -1], [0, 0, 1], 3)));
    const { faces, size, unit, warnings } = await readCad(bytes, format);
    expect({ unit, warnings }).toEqual({ unit: 'mm', warnings: [] });
    expect(size).toBeCloseTo(hypot(10, 20, 30), 6);
    expect(faces.map((face) => face.number)).toEqual([1, 2, 3, 4, 5, 6, 7]);
    const trims = faces.filter((face) => face.trimmed).map((face) => face.pieces[0].trim!);
    expect(trims.map((trim) => trim.length)).toEqual([2, 2]);
    for (const loop of trims.flat()) loop.forEach((curve, k) => expect(startOf(curve)).toEqual(endOf(loop.at(k - 1)!)));
    expect(volumeOfFaces(faces) / (6000 - 270 * PI)).toBeCloseTo(1, 5);
  });

  test('the trim on a cylinder still lies on the hole that cut it', async () => {
    const { bytes, area } = await kernelMade(format, (oc) =>
      cut(oc, drill(oc, [0, 0, -50], [0, 0, 1], 10), drill(oc, [2, -50, 0], [0, 1, 0], 4)),
    );
    const { faces } = await readCad(bytes, format);
    const { surface, trim } = faces.flatMap((face) => face.pieces).find((piece) => piece.trim?.length === 3)!;
    const outline = trim!.flat().flatMap((curve) =>
      steps(5).map((share) => {
        const [u, v] = evaluateCurve(curve, (1 - share) * curve.knots[0] + share * curve.knots.at(-1)!).point;
        return evaluateNurbs(surface, u, v).point;
      }),
    );
    const rims = outline.filter(([x, , z]) => Math.abs(z) < 10 && x < 9);
    expect(rims.length).toBeGreaterThan(9);
    for (const [x, , z] of rims) expect(hypot(x - 2, z)).toBeCloseTo(4, 4);
    expect(areaOfFaces(faces) / area).toBeCloseTo(1, 5);
  });

  test('a face is cut at its crease, with its hole', async () => {
    const roof = {
      degreeU: 1,
      degreeV: 1,
      knotsU: [0, 0, 0.5, 1, 1],
      knotsV: [0, 0, 1, 1],
      poles: Float64Array.of(-8, -8, 0, -8, 8, 0, 0, -8, 6, 0, 8, 6, 8, -8, 0, 8, 8, 0),
      weights: new Float64Array(6).fill(1),
    };
    const { bytes } = await kernelMade(format, (oc) => {
      const surface = toSurface(new Scope(oc), roof);
      const centre = new oc.gp_Ax2d_2(new oc.gp_Pnt2d_3(0.45, 0.5), new oc.gp_Dir2d_4(1, 0));
      const circle = new oc.Handle_Geom2d_Curve_2(new oc.Geom2d_Circle_2(centre, 0.2, false));
      const hole = new oc.BRepBuilderAPI_MakeWire_2(new oc.BRepBuilderAPI_MakeEdge_30(circle, surface).Edge()).Wire();
      oc.BRepLib.BuildCurves3d_2(hole);
      return new oc.BRepBuilderAPI_MakeFace_22(faceOn(oc, surface.get(), 0, 1, 0, 1), hole).Face();
    });
    const { faces } = await readCad(bytes, format);
    expect(faces.map((face) => face.pieces.length)).toEqual([2]);
    const slopes = faces[0].pieces.map((piece) =>
      pointsOf(piece).map(([x, , z]) => Math.abs(z - 6 + 0.75 * Math.abs(x))),
    );
    expect(Math.max(...slopes.flat())).toBeLessThan(1e-9);
    expect(areaOfFaces(faces) / (320 * (1 - 0.04 * PI))).toBeCloseTo(1, 4);
  });
});

test.each([
  ['sphere', (oc) => new oc.BRepPrimAPI_MakeSphere_1(7).Shape(), ([x, y, z]) => hypot(x, y, z) - 7],
  ['torus', (oc) => new oc.BRepPrimAPI_MakeTorus_1(9, 2).Shape(), ([x, y, z]) => hypot(hypot(x, y) - 9, z) - 2],
  ['cone', (oc) => new oc.BRepPrimAPI_MakeCone_1(5, 0, 10).Shape(), ([x, y, z]) => hypot(x, y) - 5 + z / 2],
])('a whole %s is one untrimmed piece on the true surface', async (type, make, miss) => {
  const { bytes, volume } = await kernelMade('step', make);
  const { faces } = await readCad(bytes, 'step');
  expect(faces[0]).toMatchObject({ type, trimmed: false, pieces: { length: 1 } });
  expect(Math.max(...pointsOf(faces[0].pieces[0]).map((point) => Math.abs(miss(point))))).toBeLessThan(1e-8);
  expect(volumeOfFaces(faces) / volume).toBeCloseTo(1, 5);
});

test.each([
  ['revolution', (oc) => faceOn(oc, vase(oc), 5, 8, 0.1, 0.9)],
  [
    'extrusion',
    (oc) => faceOn(oc, new oc.Geom_SurfaceOfLinearExtrusion(profile(oc), new oc.gp_Dir_4(0, 1, 1)), 0, 1, -3, 9),
  ],
  [
    'offset',
    (oc) => faceOn(oc, new oc.Geom_OffsetSurface(new oc.Handle_Geom_Surface_2(vase(oc)), 1, false), 0, 2, 0, 1),
  ],
  [
    'b-spline',
    (oc) => new oc.BRepBuilderAPI_NurbsConvert_2(new oc.BRepPrimAPI_MakeTorus_1(9, 2).Shape(), true).Shape(),
  ],
])('a face of type %s keeps its area', async (type, make) => {
  const { bytes } = await kernelMade('step', make);
  // The kernel integrates an extrusion across its knots, and so is 0.1% off unless it is converted first.
  const converted = (oc) => new oc.BRepBuilderAPI_NurbsConvert_2(make(oc), true).Shape();
  const { area } = await kernelMade('step', type === 'extrusion' ? converted : make);
  const { faces } = await readCad(bytes, 'step');
  expect(faces).toMatchObject([{ type, pieces: { length: 1 } }]);
  expect(areaOfFaces(faces) / area).toBeCloseTo(1, 5);
});

test('the parts of nested assemblies stand where they were placed', async () => {
  const { bytes } = await kernelMade('step', (oc) => {
    const moved = (shape, angle: number, shift: number[]) => {
      const motion = new oc.gp_Trsf_1();
      motion.SetRotation_1(new oc.gp_Ax1_2(new oc.gp_Pnt_1(), upwards(oc)), angle);
      motion.SetTranslationPart(new oc.gp_Vec_4(...shift));
      return shape.Moved(new oc.TopLoc_Location_2(motion), true);
    };
    new oc.STEPControl_Writer_1();
    oc.Interface_Static.SetIVal('write.step.assembly', 1);
    const part = box(oc);
    const inner = compoundOf(oc, [moved(part, 0, [100, 0, 0])]);
    return compoundOf(oc, [moved(part, 0, [0, 0, 5]), moved(inner, PI / 2, [0, 1000, 0])]);
  });
  expect(decode(bytes)).toContain('NEXT_ASSEMBLY_USAGE_OCCURRENCE');
  const { faces } = await readCad(bytes, 'step');
  const centres = [faces.slice(0, 6), faces.slice(6)].map((part) => {
    const points = part.flatMap((face) => pointsOf(face.pieces[0]));
    return [0, 1, 2].map((c) => Math.round(points.reduce((sum, point) => sum + point[c], 0) / points.length));
  });
  expect(centres).toEqual([
    [5, 10, 20],
    [-10, 1105, 15],
  ]);
  expect(volumeOfFaces(faces)).toBeCloseTo(12000, 6);
});

describe.each(['step', 'iges'] as const)('a %s file', async (format) => {
  const { bytes } = await kernelMade(format, box);
  const text = decode(bytes);

  test.each([
    ['a byte-order mark', encode(`\ufeff${text}`)],
    ['Windows line ends', encode(text.replaceAll('\n', '\r\n'))],
    ['carriage returns alone', encode(text.replaceAll('\n', '\r'))],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['blank lines round it', encode(`\n\n${text}\n\n`)],
  ])('with %s reads the same', async (_, variant) => {
    expect(await readCad(variant, format)).toEqual(await readCad(bytes, format));
  });

  test.each([
    [/empty/, new Uint8Array()],
    [/cut short/, bytes.subarray(0, bytes.length >> 1)],
    [/packed/, gzipSync(bytes)],
    [/is not (STEP|IGES): it has no/, encode('x,y,z\n1,2,3\n')],
  ])('is refused with %s', async (message, variant) => {
    await expect(readCad(variant, format)).rejects.toMatchObject({
      code: 'malformed',
      message: expect.stringMatching(message),
    });
  });

  test('under the other ending is named for what it is', async () => {
    await expect(readCad(bytes, format === 'step' ? 'iges' : 'step')).rejects.toThrow(
      `it holds ${format.toUpperCase()}`,
    );
  });

  test('with a damaged face names that face, and gives the rest', async () => {
    const damaged =
      format === 'step'
        ? text.replace(/= PLANE\(/, '= PLAIN(')
        : text.replace(/^144,\d+,/m, (start) => '144,'.padEnd(start.length - 1, '0') + ',');
    const { faces, warnings } = await readCad(encode(damaged), format);
    expect(faces.filter((face) => !face.failure)).toHaveLength(5);
    expect(faces[5].failure).toMatch(/^Face 6 cannot be read: .* entity [#D]\d+/);
    expect(warnings[0]).toMatch(/has a fault at/);
  });
});

test('a file of curves alone is refused', async () => {
  const line = {
    degree: 1,
    knots: [0, 0, 1, 1],
    poles: Float64Array.of(0, 0, 0, 1, 2, 3),
    weights: Float64Array.of(1, 1),
  };
  await expect(readCad(await writeStep({ kind: 'curves', curves: [line] }), 'step')).rejects.toThrow(/holds no face/);
});

test('an assembly whose parts are in other files says so', async () => {
  const bytes = (await openKernel()).run((oc) => {
    const document = new oc.TDocStd_Document(new oc.TCollection_ExtendedString_1());
    oc.XCAFDoc_DocumentTool.ShapeTool(document.Main())
      .get()
      .AddShape(compoundOf(oc, [box(oc)]), true, true);
    const writer = new oc.STEPCAFControl_Writer_1();
    const asIs = oc.STEPControl_StepModelType.STEPControl_AsIs as never;
    writer.Transfer_1(new oc.Handle_TDocStd_Document_2(document), asIs, 'part-', new oc.Message_ProgressRange_1());
    writer.Write('/tmp/assembly.step');
    return oc.FS.readFile('/tmp/assembly.step');
  });
  await expect(readCad(bytes, 'step')).rejects.toThrow(/keeps parts in other files.*: part-/);
});

test('a unit that pnsurf lacks is converted to millimetres, with a warning', async () => {
  const text = decode((await kernelMade('step', box)).bytes).replace('.MILLI.', '.KILO.');
  const { unit, size, warnings } = await readCad(encode(text), 'step');
  expect([unit, Math.round(size / hypot(10, 20, 30))]).toEqual(['mm', 1e6]);
  expect(warnings).toEqual([expect.stringMatching(/given in mm/)]);
});
