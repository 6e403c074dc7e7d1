import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Vec3 } from 'pnsurf';
import { expect, test } from 'vitest';
import { runToolpath } from '../../src/jobs/toolpath.js';
import { summarizeToolpath } from '../../src/pipeline/cam/toolpath-summary.js';
import { cutBy, scatter, turnedMesh } from '../cam/stock.js';
import { jsonLines, pnsurf } from '../support/command.js';
import { runDraw } from '../support/native-reader.js';
import { runRs274 } from '../support/rs274.js';
import { scratch } from '../support/scratch.js';

async function machine(input: string, ball: number, more = {}) {
  const output = `${input}.nc`;
  const report = await runToolpath({ input, outputs: [output], cutting: { ball, scallop: 0.02 }, ...more });
  return { summary: summarizeToolpath(report), left: cutBy(runRs274(readFileSync(output, 'utf8')).lines, ball) };
}

/** A round pocket of radius 8, whose floor at z = 4 has a fillet of R2. */
function cup(degrees = 360): string {
  const input = join(scratch(), 'cup.step');
  runDraw(
    `pcylinder a 11 10 ${degrees}\npcylinder b 8 10\nexplode b e\nblend b b 2 b_3\nttranslate b 0 0 4\nbcut c a b\ntestwritestep {${input}} c`,
  );
  return input;
}

test('a fillet of R2 that is cut alone takes a ball of nearly 4, and a larger one is told its radius', async () => {
  const input = cup(60);
  const { faces } = JSON.parse((await pnsurf(`inspect ${input} --json`, scratch())).stdout);
  const options = { faces: [faces.find(({ type }) => /tor/i.test(type)).number] };
  const cut = (ball: number) =>
    runToolpath({
      input,
      outputs: [`${input}.apt`],
      cutting: { ball, scallop: 0.05 },
      options,
      ignoreOtherFaces: true,
    });
  await expect(cut(6)).rejects.toThrow(/of radius (2|1\.99)\b/);

  await cut(3.9);
  const moves = readFileSync(`${input}.apt`, 'utf8').matchAll(/^GOTO *\/(.*)$/gm);
  const fromSpine = Array.from(moves, ([, numbers]) => {
    const [x, y, z, i, j, k] = numbers.split(',').map(Number);
    return Math.hypot(Math.hypot(x + 1.95 * i, y + 1.95 * j) - 6, z + 1.95 * k - 6);
  });
  expect(fromSpine.filter((gap) => Math.abs(gap - 0.05) < 0.001).length).toBeGreaterThan(0.8 * fromSpine.length);
});

test('a pocket with a fillet of R2 is finished on its exact faces, and the fillet is left to a ball of 4', async () => {
  const input = cup();
  const turn = (profile: (v: number) => number[]): Vec3[] =>
    scatter(1500).map(([u, v]) => [
      profile(v)[0] * Math.cos(2 * Math.PI * u),
      profile(v)[0] * Math.sin(2 * Math.PI * u),
      profile(v)[1],
    ]);
  const fillet = turn((v) => [6 + 2 * Math.sin((v * Math.PI) / 2), 6 - 2 * Math.cos((v * Math.PI) / 2)]);
  const open = [
    turn((v) => [5 * v, 4]),
    turn((v) => [8, 7 + 3 * v]),
    turn((v) => [8 + 3 * v, 10]),
    turn((v) => [11, 3 + 7 * v]),
  ].flat();

  const first = await machine(input, 6, { options: { whole: true } });
  expect(Math.min(...[...open, ...fillet].map(first.left))).toBeGreaterThanOrEqual(-0.005);
  expect(Math.max(...open.map(first.left))).toBeLessThanOrEqual(0.02);
  expect(first.summary).toMatch(/rest +face \d: .* up to 0\.4[12]\d* mm deep .* a ball of 4 mm clears it \(radius 2\)/);

  const second = await machine(input, 4, { after: 6 });
  expect(Math.min(...[...open, ...fillet].map(second.left))).toBeGreaterThanOrEqual(-0.005);
  expect(Math.max(...fillet.map(second.left))).toBeLessThanOrEqual(0.02);
});

test('an STL file is cut as it is drawn, without --whole', async () => {
  const { positions, indices, pointsOn } = turnedMesh(
    [
      [0, 8],
      [4, 8],
      [7, 4],
      [7, 0],
      [0, 0],
    ],
    6,
  );
  const vertices = indices.map((k) => `vertex ${positions.slice(3 * k, 3 * k + 3).join(' ')}\n`);
  const facets = vertices.map((line, k) =>
    k % 3 === 0 ? `facet normal 0 0 0\nouter loop\n${line}` : k % 3 === 2 ? `${line}endloop\nendfacet\n` : line,
  );
  const { left } = await machine(
    join(scratch({ 'nut.stl': `solid nut\n${facets.join('')}endsolid nut\n` }), 'nut.stl'),
    4,
  );
  const depths = [...pointsOn(0, 1000), ...pointsOn(1, 1000)].map(left);
  expect(Math.min(...depths)).toBeGreaterThanOrEqual(-0.005);
  expect(Math.max(...depths)).toBeLessThanOrEqual(0.02);
});

test('a freeform face is finished on its slopes and in its hollows', async () => {
  const input = join(scratch(), 'saddle.step');
  // The Bézier patch of z = (x² - y²) / 20 over [-10, 10]², which rises to 55°.
  const poles = [-1, 0, 1].flatMap((j) => [-1, 0, 1].map((i) => `${10 * i} ${10 * j} ${10 * (i * i - j * j)}`));
  runDraw(`beziersurf s 3 3 ${poles.join(' ')}\nmkface f s\ntestwritestep {${input}} f`);
  const { left, summary } = await machine(input, 6, { options: { whole: true } });
  const depths = scatter(8000).map(([u, v]) => left([20 * u - 10, 20 * v - 10, 20 * (u * u - u - v * v + v)]));
  expect(Math.min(...depths)).toBeGreaterThanOrEqual(-0.005);
  expect(Math.max(...depths)).toBeLessThanOrEqual(0.02);
  expect(summary).toMatch(/rest +none/);
});

test('a batch writes the G-code that toolpath writes, beside a surface, and plans again when the tool changes', async () => {
  const folder = scratch();
  runDraw(`box a 8 6 4\ntestwritestep {${join(folder, 'box.step')}} a`);
  const batch = async (ball: number) => {
    const { stdout } = await pnsurf(
      `batch box.step --out-dir out --format nc,json --whole --ball ${ball} --scallop 0.05 --json`,
      folder,
    );
    return jsonLines(stdout)[0];
  };
  expect(await batch(4)).toMatchObject({ status: 'done', report: { unit: 'mm' }, toolpath: { whole: true } });
  expect(await batch(4)).toMatchObject({ status: 'skipped', toolpath: { settings: { ball: 4 } } });
  expect(await batch(3)).toMatchObject({ status: 'done' });
  await pnsurf('toolpath box.step --ball 3 --scallop 0.05 -o box.nc', folder);
  const program = readFileSync(join(folder, 'out/box.nc'), 'utf8');
  expect(program).toBe(readFileSync(join(folder, 'box.nc'), 'utf8'));
  expect(cutBy(runRs274(program).lines, 3)([4, 3, 4])).toBeLessThanOrEqual(0.05);
});

test('a noisy scan is cut on its fitted surface, and whole where the ball does not fit it', async () => {
  // A trough whose bottom has a radius of 4.
  const at = ([u, v]: number[]): Vec3 => [8 * u - 4, 12 * v - 6, (8 * u - 4) ** 2 / 8];
  const lines = scatter(3000)
    .map(at)
    .map(([x, y, z], k) => `${x} ${y} ${z + 0.002 * Math.sin(k * k)}\n`);
  const input = join(scratch({ 'trough.xyz': lines.join('') }), 'trough.xyz');
  const inside = scatter(2000).map(([u, v]) => at([0.05 + 0.9 * u, 0.05 + 0.9 * v]));
  const small = await machine(input, 4, { options: { whole: true } });
  expect(Math.min(...inside.map(small.left))).toBeGreaterThan(-0.01);
  expect(Math.max(...inside.map(small.left))).toBeLessThan(0.025);
  const large = await machine(input, 10);
  expect(Math.min(...inside.map(large.left))).toBeGreaterThan(-0.01);
  expect(large.summary).toMatch(/as a whole part[^]*rest +face 1: .* up to 0\.1[12]\d* mm deep/);
});
