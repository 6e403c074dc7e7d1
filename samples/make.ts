// Writes the sample files beside this script: npx tsx samples/make.ts
import { writeFileSync } from 'node:fs';
import type { Unit } from '../src/base/units.js';
import { fromShape } from '../src/io/occt/read/brep/from-shape.js';
import { writeStep } from '../src/io/step/write-step.js';
import type { Vec3 } from '../src/math/vec3.js';
import { openKernel } from '../wasm/kernel.js';
import { housing } from './housing.js';
import { Modeller } from './modeller.js';
import { blade, lens, paperExample, roof, sampleGrid, wave } from './shapes.js';

type Sample = typeof paperExample;

function toJson({ points, normals }: Sample, unit: Unit): string {
  const rowALine = (rows: Vec3[][]): string => `[\n${rows.map((row) => `    ${JSON.stringify(row)}`).join(',\n')}\n  ]`;
  return `{\n  "unit": "${unit}",\n  "points": ${rowALine(points)},\n  "normals": ${rowALine(normals)}\n}\n`;
}

function toCsv({ points, normals }: Sample): string {
  const lines = points.flatMap((row, i) => row.map((point, j) => [...point, ...normals[i][j]].join(',')));
  return ['x,y,z,nx,ny,nz', ...lines, ''].join('\n');
}

const solid = (await openKernel()).run((oc) => fromShape(oc, housing(new Modeller(oc))));

const files = {
  'paper.json': toJson(paperExample, 'mm'),
  'wave.json': toJson(sampleGrid(wave, 17, 17), 'mm'),
  'wave.csv': toCsv(sampleGrid(wave, 17, 17)),
  'blade.json': toJson(sampleGrid(blade, 13, 9), 'mm'),
  'lens.json': toJson(sampleGrid(lens, 7, 25), 'mm'),
  'roof.json': toJson(sampleGrid(roof, 13, 9), 'm'),
  'housing.step': await writeStep({ housing: solid }, { timestamp: new Date(0) }),
};

for (const [name, text] of Object.entries(files)) writeFileSync(new URL(name, import.meta.url), text);
