import { loadKernel } from 'pnsurf/occt';
import { expect, test, vi } from 'vitest';
import { requirePatchable } from '../../../wasm/binary.js';
import { openKernel } from '../../../wasm/kernel.js';

test('running out of memory at the start is named as that', async () => {
  const compile = vi.spyOn(WebAssembly, 'compile').mockRejectedValue(new RangeError('Out of memory: wasm memory'));
  await expect(loadKernel()).rejects.toMatchObject({
    code: 'kernel-failed',
    message: expect.stringContaining('Memory ran out'),
  });
  compile.mockRestore();
});

test('a build that lacks an import which the loader patches is refused', () => {
  expect(() => requirePatchable({ t: () => 0 }, { t: 0, wh: 0 })).toThrow(/no function "wh"/);
  expect(() => requirePatchable({ t: () => 0 }, { t: 3 })).toThrow(/no function "t" of 3 parameters/);
});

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
