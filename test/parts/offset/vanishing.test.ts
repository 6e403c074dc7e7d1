import { readCad } from 'pnsurf/occt';
import { expect, test } from 'vitest';
import { volume } from '../../../src/analysis/measure.js';
import { offsetPart, thickenPart } from '../../../src/parts/offset/offset-part.js';
import { cut, drill, kernelMade } from '../../io/occt/kernel-made.js';

const box = (oc) => new oc.BRepPrimAPI_MakeBox_2(30, 20, 10).Shape();

function filletedBox(oc) {
  const shape = box(oc);
  const fillet = new oc.BRepFilletAPI_MakeFillet(shape, oc.ChFi3d_FilletShape.ChFi3d_Rational);
  const { TopAbs_EDGE, TopAbs_SHAPE } = oc.TopAbs_ShapeEnum;
  for (const edges = new oc.TopExp_Explorer_2(shape, TopAbs_EDGE, TopAbs_SHAPE); edges.More(); edges.Next()) {
    fillet.Add_2(2, oc.TopoDS.Edge_1(edges.Current()));
  }
  return fillet.Shape();
}

const made = async (make) => (await readCad((await kernelMade('step', make)).bytes, 'step', { only: 'brep' })).brep!;

function filletedVolume(d: number) {
  const r = Math.max(0, 2 + d);
  const [a, b, c] = [30, 20, 10].map((side) => side + 2 * (d - r));
  return a * b * c + 2 * r * (a * b + b * c + a * c) + Math.PI * r * r * (a + b + c + (4 / 3) * r);
}

test('offsets a filleted box before, as and after its fillets vanish', async () => {
  const part = await made(filletedBox);
  for (const d of [-1, -2]) {
    const moved = offsetPart(part, d);
    expect(moved.faces).toHaveLength(d > -2 ? 26 : 6);
    expect(volume(moved)).toBeCloseTo(filletedVolume(d), 5);
  }
  expect(volume(thickenPart(part, -3))).toBeCloseTo(filletedVolume(0) - filletedVolume(-3), 5);
});

test('closes a hole that is narrower than the offset', async () => {
  const moved = offsetPart(await made((oc) => cut(oc, box(oc), drill(oc, [9, 9, -1], [0, 0, 1], 1))), 1.5);
  expect(moved.faces).toHaveLength(6);
  expect(volume(moved)).toBeCloseTo(33 * 23 * 13, 5);
});
