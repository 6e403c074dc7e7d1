import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { blade, wave } from '../../../samples/shapes.js';
import { expectNodes, lines, nodesOf, read, refusal } from './files.js';

const nodes = nodesOf(blade, 6, 5);
const points = nodes.map((node) => node.slice(0, 3));
const HEADER = ['x', 'y', 'z', 'nx', 'ny', 'nz'];
const clean = lines([HEADER, ...nodes]);
const each = (change) => nodes.map((node) => node.map(change));
const commas = each((x) => String(x).replace('.', ','));
const withLine = (text, line, content) =>
  text
    .split('\n')
    .with(line - 1, content)
    .join('\n');

test('the sample table holds the sample grid', () => {
  const [csv, json] = ['wave.csv', 'wave.json'].map((name) => read(readFileSync(`samples/${name}`), { name }));
  expect(csv.grid.points).toEqual(json.grid.points);
  expect(csv.notes).toEqual(['The points form 17 rows of 17 points.']);
  expect(csv.locate(1, 2)).toEqual({ file: 'wave.csv', node: [1, 2], line: 21 });
});

describe('ways of saving a table', () => {
  test.each(
    Object.entries({
      'no header': lines(nodes),
      tabs: lines([HEADER, ...nodes], '\t'),
      'tabs that line up': lines([HEADER, ...nodes.map((node, k) => node.join(k % 3 ? '\t' : '\t\t'))], '\t'),
      'padded columns': lines(
        [HEADER, ...nodes].map((row) => row.map((x) => String(x).padStart(13))),
        '',
      ),
      'comma and space': lines([HEADER, ...nodes], ', '),
      bars: lines([HEADER, ...nodes], '|'),
      'semicolons and decimal commas': lines([HEADER, ...commas], ';'),
      'spaces and decimal commas': lines(commas, ' '),
      'quoted decimal commas': lines([HEADER, ...commas].map((row) => row.map((x) => `"${x}"`))),
      'Windows line ends': clean.replaceAll('\n', '\r\n') + '\x1a',
      'old Mac line ends': clean.replaceAll('\n', '\r'),
      'a byte-order mark': '\ufeff' + clean,
      'UTF-16': Buffer.from('\ufeff' + clean, 'utf16le'),
      'UTF-16, big-endian and unmarked': Buffer.from(clean, 'utf16le').swap16(),
      'a legacy code page': Buffer.from('Meßprotokoll 20 °C\n' + clean, 'latin1'),
      'titles and comments': `Scan of a 5" blade, x y z\nOrigin,0,0,0\n\n${withLine(clean, 7, `# next\n\n,,,\n${nodes[5]}`)}`,
      "Excel's separator line": 'sep=;\n' + lines([HEADER, ...nodes], ';'),
      'a header in a comment': '# z y x nx ny nz\n' + lines(nodes.map(([x, y, z, ...n]) => [z, y, x, ...n])),
      'a count above the points': '30\n' + lines(nodes, ' '),
      'a header on every page': lines([HEADER, '-----', ...nodes.slice(0, 12), HEADER, ...nodes.slice(12)]),
      'remarks after the numbers': withLine(clean, 4, `${nodes[2]} # probed 2 times`),
      'names with spaces': lines(
        ['Point ID Z Y X Normal X Normal Y Normal Z', ...nodes.map(([x, y, z, ...n], k) => [k, z, y, x, ...n])],
        ' ',
      ),
      'separators at line ends': clean.replaceAll('\n', ',\n'),
      'Fortran exponents': lines(
        each((x) => x.toExponential(12).replace('e', 'D')),
        ' ',
      ),
      'typeset minus signs': clean.replaceAll('-', '−'),
      'point numbers and labels': lines(nodes.map((node, k) => [k + 1, `P${k}`, ...node])),
      'colours before the normals': lines(
        nodes.map((node) => node.toSpliced(3, 0, 200, 180, 30)),
        ' ',
      ),
      "R's row names": lines([HEADER.map((x) => `"${x}"`), ...nodes.map((node, k) => [`"${k + 1}"`, ...node])], ' '),
      'notes over two lines': lines([[...HEADER, 'note'], ...nodes.map((node) => [...node, '"ok, ""new""\n# tip"'])]),
    }),
  )('%s', (_, content) => {
    const file = read(content);
    expectNodes(file, nodes, 6);
    expect(file.warnings).toEqual([]);
  });

  test('line numbers stay right across quoted notes in a long file', () => {
    const long = nodesOf(wave, 40, 40).map((node) => [...node, '"a\nb"']);
    expect(read(lines([[...HEADER, 'note'], ...long])).locate(39, 39).line).toBe(3200);
  });

  test('thousands separators', () => {
    const far = points.map(([x, y, z]) => [Number((x + 5e5).toFixed(3)), y, z]);
    const german = far.map((point) => point.map((x) => x.toLocaleString('de', { maximumFractionDigits: 6 })));
    expectNodes(read(lines(german, ';')), far, 6, false);
  });
});

describe('columns', () => {
  test.each([
    'X,Y,Z,I,J,K',
    'Points:0,Points:1,Points:2,Normals:0,Normals:1,Normals:2',
    'PosX,PosY,PosZ,NormalX,NormalY,NormalZ',
    'X meas,Y meas,Z meas,Vector I,Vector J,Vector K',
    'Easting,Northing,Elevation,n_x,n_y,n_z',
    '//X,Y,Z,Nx,Ny,Nz',
  ])('%s', (header) => expectNodes(read(lines([header, ...nodes])), nodes, 6));

  test('in any order, among others', () => {
    const file = read(lines(['NZ,Dev X,z,Y,x,ny,nx', ...nodes.map(([x, y, z, a, b, c]) => [c, 0.1, z, y, x, b, a])]));
    expectNodes(file, nodes, 6);
    expect(file.notes).toContain('Ignored the columns "Dev X".');
  });

  test.each([
    ['X [mm],Y [mm],Z [mm]', 'mm'],
    ['x (inch),y (inch),z (inch)', 'in'],
    ['x_m,y_m,z_m', 'm'],
    ['x,y,z\nft,ft,ft', 'ft'],
    ['Units: cm\nx,y,z', 'cm'],
    ['x,y,z', undefined],
  ])('the unit of %j', (header, unit) => {
    const file = read(lines([header, ...points]));
    expectNodes(file, points, 6, false);
    expect(file.unit).toBe(unit);
  });

  test('heights in micrometres are converted', () => {
    const file = read(lines(['X [mm]  Y [mm]  Z [µm]', ...points.map(([x, y, z]) => [x, y, 1000 * z])], ' '));
    expect(file.unit).toBe('mm');
    expect(file.grid.points[2]).toBeCloseTo(points[0][2], 12);
  });

  test.each(['Row,Col', 'i,j'])('%s place the points, whatever their order', (names) => {
    const indexed = nodes.map((node, k) => [Math.floor(k / 5) + 1, (k % 5) + 1, ...node]);
    expectNodes(read(lines([[names, ...HEADER], ...indexed.toReversed()])), nodes, 6);
    const error = refusal(lines([[names, ...HEADER], ...indexed.toSpliced(7, 1)]));
    expect(error.message).toMatch(/row = 2, column = 3 is missing, beside the one of line 8/);
    const gap = read(lines([[names, ...HEADER], ...indexed.toSpliced(10, 5)]));
    expect(gap.warnings).toEqual([expect.stringMatching(/row numbers jump from 2 to 4/)]);
  });

  test.each([
    ['colours', lines(points.map((point) => [...point, 255, 128, 0])), /as a colour/],
    ['a strange header', lines(['a,b,c', ...points]), /Line 1 is no header that fits/],
    ['an intensity', lines(points.map(([x, y, z]) => [x + 0.5, y, z, 77])), /4 is ignored/, 0.5],
    ['misnamed normals', lines(['x,y,z,a,b,c', ...nodes]), /"a", "b", "c" look like normals/],
    ['a total', lines(['name,x,y,z', ...points.map((point) => ['P', ...point]), 'Total,1,2,3']), /Skipped line 32/],
    ['an unknown unit', lines(['x [px],y [px],z [px]', ...points]), /"x \[px\]" names no known unit/],
  ])('a warning for %s', (_, content, warning, shift = 0) => {
    const file = read(content);
    expectNodes(
      file,
      points.map(([x, y, z]) => [x + shift, y, z]),
      6,
      false,
    );
    expect(file.warnings).toEqual([expect.stringMatching(warning)]);
  });

  test('faulty normals do not matter when they are ignored', () => {
    expectNodes(read(withLine(clean, 3, `${points[1]},,,`), { ignoreNormals: true }), points, 6, false);
  });
});

test.each([
  ['NaN', withLine(clean, 5, '1,NaN,3,0,0,1'), 'not-finite', 5, /"NaN" for y/],
  ['a row of #N/A', withLine(clean, 5, Array(6).fill('#N/A').join()), 'not-finite', 5, /"#N\/A" for x/],
  ['an empty cell', withLine(clean, 5, '1,2,,0,0,1'), 'missing-point', 5, /no value for z/],
  ['an empty first cell', withLine(lines(points), 1, ',2.5,3.5'), 'missing-point', 1, /no value for column 1/],
  ['a word', withLine(clean, 5, '1,2,3x,0,0,1'), 'malformed', 5, /"3x" for z, which is not a number/],
  ['a lost field', withLine(lines(nodes, ' '), 9, '1 2 0 0 1'), 'malformed', 9, /5 fields, but the other lines have 6/],
  ['mixed decimal marks', withLine(lines(commas, ';'), 4, '1.5;2;3;0;0;1'), 'malformed', 4, /decimal mark/],
  ['decimal commas between commas', lines([HEADER, ...commas]), 'malformed', 2, /need semicolons/],
  ['an open quotation', withLine(clean, 5, '"1,2,3,0,0,1'), 'malformed', 5, /never closed/],
  ['a missing column', lines(['x,y,depth', ...points]), 'malformed', 1, /no column for z/],
  ['two candidates', lines(['X nom,Y nom,Z nom,X act,Y act,Z act', ...nodes]), 'ambiguous', 1, /"X nom" and "X act"/],
  ['five unnamed columns', lines(nodes.map((node) => node.slice(0, 5))), 'ambiguous', 1, /no header/],
  ['a comma that reads both ways', '0;0;1\n0;1,000;1\n500;0;1\n500;1,000;2', 'ambiguous', 2, /thousands/],
  [
    'a second header that differs',
    lines([HEADER, ...nodes, 'z,y,x,nx,ny,nz', ...nodes]),
    'ambiguous',
    32,
    /Keep one header/,
  ],
  [
    'decimal commas and no header',
    lines(points.map((point) => point.map((x) => (x + 50).toFixed(2)))).replaceAll('.', ','),
    'ambiguous',
    1,
    /need semicolons/,
  ],
  ['an empty file', '\n', 'malformed', undefined, /empty/],
  ['a header alone', 'x,y,z\n', 'malformed', undefined, /No line holds/],
  ['a workbook', 'PK\x03\x04', 'unknown-format', undefined, /save the sheet as CSV/],
])('%s is refused with its cause', (_, content, code, line, message) => {
  const error = refusal(content);
  expect([error.code, error.places[0].file, error.places[0].line]).toEqual([code, 'part.csv', line]);
  expect(error.message).toMatch(message);
});

describe('a height matrix', () => {
  const heights = [
    [1.5, 2.25, 0.5],
    [4, -5.5, 6],
    [3, 2, 7.5],
  ];
  const expected = heights.flatMap((row, i) => row.map((z, j) => [2 * j, 3 * i, z]));
  const options = { spacing: [2, 3] };

  test.each([
    ['plain', lines(heights), 0],
    ['with a title and decimal commas', 'Heights\n' + lines(heights, ';').replaceAll('.', ','), 0],
    ['with numbered rows and columns', lines([',0,1,2', ...heights.map((row, i) => [i, ...row])]), 1],
    ['with named columns', lines([',A,B,C', ...heights.map((row, i) => [i, ...row])]), 1],
  ])('%s', (_, content, warnings) => {
    const file = read(content, options);
    expectNodes(file, expected, 3, false);
    expect(file.warnings).toHaveLength(warnings);
  });

  test('a gap is named, also in the corner', () => {
    expect(refusal(withLine(lines(heights), 2, '4,-5.5'), options).message).toMatch(/Line 2 has 2 heights/);
    expect(refusal(withLine(lines(heights), 1, ',2.25,0.5'), options).message).toMatch(/Line 1 has no value/);
    expect(refusal(',2,3,5\n2,3,4,6\n3,4,5,7\n5,6,7,9', options).message).toMatch(/Line 1 has no value/);
  });

  test("a raster's mark for no data is no height", () => {
    expect(refusal('NODATA_value -9999\n1 5 3\n4 -9999 6', options).message).toMatch(/Line 3 has -9999/);
  });

  test('without a spacing, the message asks for one', () => {
    expect(refusal(lines(heights.map((row) => [...row, 9, 9]))).message).toMatch(/--spacing/);
    expect(refusal(lines(heights), { spacing: [0, 1] }).code).toBe('bad-option');
  });
});
