import fc from 'fast-check';
import * as THREE from 'three';
import { OBJExporter } from 'three/addons/exporters/OBJExporter.js';
import { PLYExporter } from 'three/addons/exporters/PLYExporter.js';
import { describe, expect, test } from 'vitest';
import { blade, lens, wave } from '../../../samples/shapes.js';
import { cross, distance, dot, subtract, vectorAt } from '../../../src/math/vec3.js';
import * as files from './files.js';

const { expectNodes, lines, nodesOf, randomFrom, read, refusal, shuffled } = files;
const { helicoid, lune, sector, sheared, sphere, torus, vase } = files;
const SHAPES = { wave, blade, helicoid, sheared, lens, sector, lune, sphere, vase, torus };
const OBJ = { name: 'part.obj' };
const PLY = { name: 'part.ply' };

const quadsOf = (rows, columns) =>
  Array.from({ length: rows * columns }, (_, k) => [k, k + columns, k + columns + 1, k + 1]).filter(
    ([k]) => k < (rows - 1) * columns && k % columns < columns - 1,
  );
const halves = ([a, b, c, d], other = false) =>
  other
    ? [
        [a, b, d],
        [b, c, d],
      ]
    : [
        [a, b, c],
        [a, c, d],
      ];

const toObj = (nodes, faces) =>
  lines(
    [
      ...nodes.map((node) => ['v', ...node.slice(0, 3)]),
      ...nodes.map((node) => ['vn', ...node.slice(3)]),
      ...faces.map((face) => ['f', ...face.map((k) => `${k + 1}//${k + 1}`)]),
    ],
    ' ',
  );

/** The cells as sets of positions, which no turning or shifting of the grid changes. */
const cellsOf = (rows, columns, pointAt) =>
  quadsOf(rows, columns)
    .map((quad) =>
      quad
        .map((k) => pointAt(k).join())
        .sort()
        .join(' '),
    )
    .sort();

function expectFacingItsNormals({ columns, points, normals }) {
  const [a, b, c, d] = [0, columns, columns + 1, 1].map((k) => vectorAt(points, k));
  expect(dot(cross(subtract(c, a), subtract(d, b)), vectorAt(normals, 0))).toBeGreaterThan(0);
}

test('a grid is found whatever its closure, vertex order, diagonals and welding', () => {
  const size = fc.integer({ min: 9, max: 12 });
  const cut = fc.constantFrom('quads', 'even', 'random', 'mixed');
  const welding = fc.constantFrom('welded', 'seams', 'loose');
  fc.assert(
    fc.property(
      fc.constantFrom(...Object.keys(SHAPES)),
      size,
      size,
      cut,
      welding,
      fc.nat(),
      (name, rows, columns, how, weld, seed) => {
        const random = randomFrom(seed);
        const nodes = nodesOf(SHAPES[name], rows, columns);
        const position = (k) => nodes[k].slice(0, 3);
        const keys = nodes.map((_, k) => position(k).join());
        let faces = quadsOf(rows, columns).flatMap((quad) =>
          how === 'quads' || (how === 'mixed' && random() < 0.5)
            ? [quad]
            : halves(quad, how !== 'even' && random() < 0.5),
        );
        if (weld === 'welded') faces = faces.map((face) => face.map((k) => keys.indexOf(keys[k])));
        const corners = faces.flatMap((face, f) => face.map((k) => (weld === 'loose' ? `${k} ${f}` : `${k}`)));
        const vertices = shuffled([...new Set(corners)], random);
        let corner = 0;
        faces = shuffled(
          faces.map((face) => face.map(() => vertices.indexOf(corners[corner++]))),
          random,
        );

        const { grid, warnings } = read(
          toObj(
            vertices.map((key) => nodes[parseInt(key)]),
            faces,
          ),
          OBJ,
        );
        expect(cellsOf(grid.rows, grid.columns, (k) => vectorAt(grid.points, k))).toEqual(
          cellsOf(rows, columns, position),
        );
        expect(warnings).toEqual([]);
        expectFacingItsNormals(grid);
      },
    ),
    { seed: 3, numRuns: 120 },
  );
});

describe.each([
  ['plane', new THREE.PlaneGeometry(4, 3, 5, 2), [3, 6]],
  ['single quad', new THREE.PlaneGeometry(4, 3), [2, 2]],
  ['strip', new THREE.PlaneGeometry(4, 3, 6, 1), [2, 7]],
  ['tube', new THREE.CylinderGeometry(2, 3, 5, 12, 3, true), [4, 13]],
  ['disc', new THREE.CircleGeometry(2, 9), [2, 10]],
  ['sphere', new THREE.SphereGeometry(3, 16, 8), [9, 17]],
  ['coarse sphere', new THREE.SphereGeometry(3, 8, 5), [6, 9]],
  ['torus', new THREE.TorusGeometry(4, 1, 8, 20), [9, 21]],
])("three.js's own export of a %s", (_, geometry, shape) => {
  const mesh = new THREE.Mesh(geometry);
  const ply = (options) => new PLYExporter().parse(mesh, undefined, options);
  test.each([
    ['OBJ', () => new OBJExporter().parse(mesh)],
    ['text PLY', () => ply({})],
    ['little-endian PLY', () => new Uint8Array(ply({ binary: true, littleEndian: true }))],
    ['big-endian PLY', () => new Uint8Array(ply({ binary: true }))],
  ])('as %s', (format, content) => {
    const { grid, warnings, locate } = read(content(), format === 'OBJ' ? OBJ : PLY);
    expect([grid.rows, grid.columns].sort((a, b) => a - b)).toEqual(shape);
    expect(warnings).toEqual([]);
    expectFacingItsNormals(grid);
    const vertex = locate(1, 1).vertex - (format === 'OBJ' ? 1 : 0);
    expect(
      distance(vectorAt(grid.points, grid.columns + 1), vectorAt(geometry.attributes.position.array, vertex)),
    ).toBe(0);
  });
});

const nodes = nodesOf(blade, 6, 7);
const quads = quadsOf(6, 7);
const clean = toObj(nodes, quads);

describe('OBJ', () => {
  test.each(
    Object.entries({
      'as it is': clean,
      'with materials, groups and comments': `# Größe\nmtllib gone.mtl\ng a\n${clean.replace('\nf', ' # end\ns 1\nf')}`,
      'in UTF-16 with Windows line ends': Buffer.from('\ufeff' + clean.replaceAll('\n', '\r\n'), 'utf16le'),
      'with decimal commas': clean.replaceAll('.', ','),
      'with carried-over lines': clean.replaceAll('f ', 'f \\\n'),
      'with relative indices': clean.replace(/(\d+)\/\/\d+/g, (_, k) => `${k - 43}/1/${k - 43}`),
      'with normals that no face names': clean.replace(/\/\/\d+/g, ''),
      'with one face wound the other way': toObj(nodes, quads.with(0, quads[0].toReversed())),
      'without faces': toObj(nodes, []),
    }),
  )('%s', (_, content) => expectNodes(read(content, OBJ), nodes, 6));

  test('under another name, with a unit in a comment', () => {
    const file = read(`# This file uses centimeters as units\n${clean}`, { name: 'part.txt' });
    expect([file.unit, file.locate(1, 0)]).toEqual(['cm', { file: 'part.txt', node: [1, 0], vertex: 8, line: 9 }]);
  });

  test('normals of faces are dropped, with a warning', () => {
    const file = read(clean.replace('f 1//1 8//8', 'f 1//1 8//42'), OBJ);
    expectNodes(file, nodes, 6, false);
    expect(file.warnings).toEqual([expect.stringMatching(/vertex 8 give it different normals/)]);
  });

  test('a vertex of no face gets a warning', () => {
    expect(read(clean + 'v 9 9 9', OBJ).warnings).toEqual([expect.stringMatching(/no face: 1, from vertex 43/)]);
  });

  test.each([
    ['v 1 2', /Line 115, "v 1 2", needs three/],
    ['f 1 2 99', /line 115 uses vertex 99/],
    ['f 1 2 0', /line 115 uses vertex 0/],
    ['f 1 2 x', /"x" for a corner/],
    ['f 1 2 3 4 5', /has 5 corners.*vertex 1/],
    ['surf 0 1 0 1', /STEP or IGES/],
  ])('"%s" is refused', (line, message) => expect(refusal(clean + line, OBJ).message).toMatch(message));
});

describe.each([false, true])('a mesh that is no grid (triangles: %s)', (triangles) => {
  const more = [
    ...nodes,
    ...[
      [70, 0, 40],
      [75, 0, 40],
      [75, 5, 40],
      [70, 5, 40],
    ].map((point) => [...point, 0, 0, 1]),
  ];
  const [a, b, c, d] = quads[14];
  test.each([
    ['a hole', quads.toSpliced(14, 1), quads[14]],
    ['a notch', quads.slice(0, -1), quads.at(-1)],
    ['a fin', [...quads, [a, b, 42, 43]], [a, b]],
    ['a second piece', [...quads, [42, 43, 44, 45]], [42, 43, 44, 45]],
    ['an extra vertex', [...quads.toSpliced(14, 1), [a, b, c, 42], [a, 42, c, d]], [a, b, c, d, 42]],
  ])('names a vertex at %s', (_, faces, culprits) => {
    const error = refusal(toObj(more, triangles ? faces.flatMap((quad) => halves(quad, true)) : faces), OBJ);
    expect(error.code).toBe('not-a-grid');
    expect(culprits).toContain(error.places[0].vertex - 1);
    expect(error.message).toContain(`vertex ${error.places[0].vertex}`);
  });
});

test.each([new THREE.BoxGeometry(1, 2, 3, 2, 2, 2), new THREE.IcosahedronGeometry(1, 2)])(
  'a $type is refused',
  (geometry) => {
    expect(refusal(new OBJExporter().parse(new THREE.Mesh(geometry)), OBJ).code).toBe('not-a-grid');
  },
);

describe('PLY', () => {
  const header = (format) =>
    lines([
      `ply\nformat ${format} 1.0\nelement vertex 42`,
      ...['x', 'y', 'z', 'nx', 'ny', 'nz'].map((name) => `property double ${name}`),
      'element face 30\nproperty list uchar int vertex_indices\nend_header',
    ]);
  const text = header('ascii') + lines([...nodes, ...quads.map((quad) => [4, ...quad])], ' ');
  const data = Buffer.concat([
    Buffer.from(Float64Array.from(nodes.flat()).buffer),
    ...quads.flatMap((quad) => [Buffer.of(4), Buffer.from(Int32Array.from(quad).buffer)]),
  ]);
  const binary = Buffer.concat([Buffer.from(header('binary_little_endian')), data]);

  test.each([
    ['text', text],
    ['text with a mark and Windows line ends', '\ufeff' + text.replaceAll('\n', '\r\n')],
    ['binary', binary],
    [
      'binary under a Windows header',
      Buffer.concat([Buffer.from(header('binary_little_endian').replaceAll('\n', '\r\n')), data]),
    ],
  ])('%s', (_, content) => expectNodes(read(content, PLY), nodes, 6));

  test.each([
    [binary.subarray(0, -20), /promises 30 of "face", but the file ends after 28/],
    [text.replace('vertex 42', 'vertex 41'), /Line 54 has fewer values/],
    [text.replace('double x', 'real x'), /Line 4, "property real x"/],
    [text.replace('\n30 ', '\nnan '), /Vertex 0 has no finite position/],
    [text.replace('\n4 0 ', '\n4 77 '), /line 55 uses vertex 77/],
    [text.replace('vertex 42', 'vertex 99000000'), /which is the limit/],
  ])('fault %# is named', (content, message) => expect(refusal(content, PLY).message).toMatch(message));
});
