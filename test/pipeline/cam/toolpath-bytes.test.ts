import type { Vec3 } from 'pnsurf';
import { toolpathBytes } from 'pnsurf/pipeline';
import { expect, test } from 'vitest';
import { buildModel } from '../../../src/pipeline/build/build.js';
import { parseGcode } from '../../cam/machine.js';
import { cutBy, scatter, turnedMesh } from '../../cam/stock.js';

const cutting = { ball: 4, scallop: 0.1, chordTolerance: 0.02 };
// prettier-ignore
const stud = turnedMesh([[0, 6], [3, 6], [3, 0], [0, 0]], 4);

async function machine(name: string, text: string, request) {
  const { files, report } = await toolpathBytes({ name, bytes: new TextEncoder().encode(text) }, ['out.nc'], request);
  const left = cutBy(parseGcode(new TextDecoder().decode(files[0].bytes)), cutting.ball);
  const range = (points: Vec3[]) => [Math.min(...points.map(left)), Math.max(...points.map(left))];
  return { report, range };
}

function expectFinished([deepest, highest]: number[]) {
  expect(deepest).toBeGreaterThan(-cutting.chordTolerance);
  expect(highest).toBeLessThanOrEqual(cutting.scallop);
}

const finishable = [...stud.pointsOn(0, 300), ...stud.pointsOn(1, 600).filter(([, , z]) => z > 2)];

test('a glTF scene is cut with y up and in metres, where its nodes place or mirror a mesh', async () => {
  const corners = stud.indices.flatMap((k) => [0, 2, 1].map((c) => (c === 1 ? -1 : 1) * stud.positions[3 * k + c]));
  const buffer = Buffer.from(Float32Array.from(corners).buffer);
  const scene = JSON.stringify({
    asset: { version: '2.0' },
    scenes: [{ nodes: [0] }],
    nodes: [
      { scale: [1e-3, 1e-3, 1e-3], children: [1, 2] },
      { mesh: 0 },
      { mesh: 0, translation: [15, 0, 0], scale: [-1, 1, 1] },
    ],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 } }] }],
    accessors: [{ bufferView: 0, componentType: 5126, count: stud.indices.length, type: 'VEC3' }],
    bufferViews: [{ buffer: 0, byteLength: buffer.length }],
    buffers: [{ byteLength: buffer.length, uri: `data:application/octet-stream;base64,${buffer.toString('base64')}` }],
  });
  const { range } = await machine('studs.gltf', scene, {
    cutting: { ball: 4e-3, scallop: 1e-4, chordTolerance: 2e-5 },
  });
  expectFinished(range([...finishable, ...finishable.map(([x, y, z]): Vec3 => [15 - x, y, z])]));
  await expect(machine('studs.gltf', scene, { cutting })).rejects.toThrow(/4000 mm across. One of 4 mm is 0.004 m/);
});

test('a mesh that is wound at random is cut all round, and a chosen face has the number that its conversion gives it', async () => {
  const vertices = stud.positions.map((x, k) => (k % 3 === 0 ? `\nv ${x}` : ` ${x}`)).join('');
  const faces = Array.from({ length: stud.indices.length / 3 }, (_, k) => {
    const corners = stud.indices.slice(3 * k, 3 * k + 3).map((vertex) => vertex + 1);
    return `\nf ${(k % 3 === 0 ? corners : corners.reverse()).join(' ')}`;
  });
  const obj = vertices + faces.join('');
  const all = await machine('stud.obj', obj, { cutting, options: { whole: true } });
  expectFinished(all.range(finishable));
  expect(all.report.toolpath).toMatchObject({ numbered: 'region' });

  const options = { whole: true };
  const { part } = await buildModel({ name: 'stud.obj', bytes: new TextEncoder().encode(obj) }, options);
  const top = part.faces.find(
    ({ surface: { placement } }) => Math.abs(placement.axis[2]) > 0.9 && placement.origin[2] > 5,
  );
  const one = await machine('stud.obj', obj, { cutting, options: { ...options, faces: [top.source] } });
  expectFinished(one.range(stud.pointsOn(0, 300)));
  expect(one.range(finishable)[1]).toBeGreaterThan(1);
});

test('a grid whose hollow is too tight is refused, and with `whole` is cut as far as the ball reaches', async () => {
  const at = (x: number, y: number): Vec3 => [x, y, (x * x) / 2 - (y * y) / 50];
  const steps = [-3, -2, -1, 0, 1, 2, 3];
  const grid = JSON.stringify({ points: steps.map((x) => steps.map((y) => at(0.6 * x, y))) });
  await expect(machine('trough.json', grid, { cutting })).rejects.toThrow(/does not fit .* With --whole/);
  const { report, range } = await machine('trough.json', grid, {
    cutting: { ...cutting, scallop: 0.03 },
    options: { whole: true },
  });
  const [deepest, highest] = range(scatter(500).map(([u, v]) => at(3.6 * u - 1.8, 6 * v - 3)));
  // The ball rests where its centre is 2.5 above the trough's bottom.
  expect(deepest).toBeGreaterThan(-0.03);
  expect(highest).toBeCloseTo(0.5, 1);
  expect(report.toolpath).toMatchObject({ rest: [{ face: 1, depth: expect.closeTo(0.5, 1) }] });
});
