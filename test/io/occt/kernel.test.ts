import { loadKernel } from 'pnsurf/occt';
import { expect, test } from 'vitest';
import { openKernel } from '../../../wasm/kernel.js';

test('a missing kernel file is named, and the kernel then starts once and leaves no trace', async () => {
  await expect(loadKernel({ wasmUrl: 'no-such-file.wasm' })).rejects.toMatchObject({
    code: 'missing-dependency',
    message: expect.stringContaining('no-such-file.wasm'),
  });
  const traces = () => [
    Object.getOwnPropertyNames(globalThis),
    process.eventNames().map((name) => [name, process.listenerCount(name)]),
  ];
  const before = traces();
  const [, first, second] = await Promise.all([loadKernel(), openKernel(), openKernel()]);
  expect(first).toBe(second);
  expect(traces()).toEqual(before);
});

test('classes, their bases and their results are bound on first use', async () => {
  const found = (await openKernel()).run((oc) => {
    const plane = new oc.Geom_Plane_4(0, 0, 1, -5);
    return [
      plane.Value(0, 0).Z(),
      plane.DynamicType().get().Name(),
      plane instanceof oc.Geom_Surface,
      oc['NoSuchClass'],
    ];
  });
  expect(found).toEqual([5, 'Geom_Plane', true, undefined]);
});

test('a setting does not outlast its task', async () => {
  const kernel = await openKernel();
  const swapUnit = (unit: string) =>
    kernel.run((oc) => {
      oc.STEPControl_Controller.Init();
      return [oc.Interface_Static.CVal('write.step.unit'), oc.Interface_Static.SetCVal('write.step.unit', unit)];
    });
  expect([swapUnit('INCH'), swapUnit('M')]).toEqual([
    ['MM', true],
    ['MM', true],
  ]);
});
