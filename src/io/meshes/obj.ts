import { InputError } from '../../base/errors.js';
import { vectorAt, type Vec3 } from '../../math/vec3.js';
import { errorAtLine, quote, type Remarks } from '../text/grid-file.js';
import { requireVertexCount } from '../text/limits.js';
import { addFace, type Polygons } from './groups.js';
import { NONE, requireTriangleOrQuad, withUnitFrom, type Mesh } from './mesh.js';
import { NumberList } from '../text/number-list.js';
import { parseNumber } from '../text/numbers.js';
import { linesOf } from '../text/text.js';

const CORNER = /^(-?\d+)(?:\/-?\d*(?:\/(-?\d+)?)?)?$/;

/** The words of each line, with those that a backslash carries over. Comments above the first vertex are collected. */
function* statementsOf(text: string, titles: string[]): Generator<{ line: number; words: string[] }, void> {
  let [line, start, carried, begun] = [0, 1, '', false];
  for (const content of linesOf(text)) {
    line++;
    const hash = content.indexOf('#');
    if (hash >= 0 && !begun) titles.push(content);
    const code = (carried + (hash < 0 ? content : content.slice(0, hash))).trim();
    carried = code.endsWith('\\') ? `${code.slice(0, -1)} ` : '';
    if (carried !== '') continue;
    begun ||= code.startsWith('v');
    if (code !== '') yield { line: start, words: code.split(/\s+/) };
    start = line + 1;
  }
}

function pushTriple(list: NumberList<Float64Array>, words: string[], line: number): void {
  for (let k = 1; k <= 3; k++) {
    const word = words[k] ?? '';
    // Exporters that follow the system's language write decimal commas. None groups thousands.
    const value = parseNumber(word.replace(',', '.'), '.');
    if (!Number.isFinite(value)) {
      throw errorAtLine('malformed', line, `Line ${line}, ${quote(words.join(' '))}, needs three finite numbers.`);
    }
    list.push(value);
  }
}

const nameIn = (words: readonly string[]): string | undefined => words.slice(1).join(' ') || undefined;

/** From 0 to 1, though some files count to 255. */
function colorOf(words: readonly string[]): Vec3 | undefined {
  const values = words.slice(0, 3).map((word) => parseNumber(word.replace(',', '.'), '.'));
  const full = values.some((value) => value > 1) ? 255 : 1;
  const isColor = values.length === 3 && values.every((value) => value >= 0 && value <= full);
  return isColor
    ? vectorAt(
        values.map((value) => value / full),
        0,
      )
    : undefined;
}

/** The diffuse colour of each material of an MTL file. */
export function readMaterials(text: string): [string, Vec3][] {
  const colors: [string, Vec3][] = [];
  let name: string | undefined;
  for (const { words } of statementsOf(text, [])) {
    if (words[0].toLowerCase() === 'newmtl') name = nameIn(words);
    const color = words[0].toLowerCase() === 'kd' && colorOf(words.slice(1));
    if (name && color) colors.push([name, color]);
  }
  return colors;
}

/**
 * Reads the vertices, normals and faces of Wavefront OBJ. With `polygons`, the faces go there instead, with their
 * groups and materials, and may have any number of corners.
 */
export function readObj(text: string, remarks: Remarks, polygons?: Polygons): Mesh {
  const [points, normals] = [new NumberList(Float64Array), new NumberList(Float64Array)];
  const [corners, cornerNormals, lines] = Array.from({ length: 3 }, () => new NumberList(Int32Array));
  const titles: string[] = [];
  // Faces may come before what they refer to, so the highest references are checked at the end.
  const highest = { vertex: { index: NONE, line: 0 }, normal: { index: NONE, line: 0 } };
  const missing = (what: string, index: number | string, line: number): InputError =>
    errorAtLine('malformed', line, `The face on line ${line} uses ${what} ${index}, which the file does not have.`);
  const resolve = (what: 'vertex' | 'normal', reference: string, count: number, line: number): number => {
    const index = reference[0] === '-' ? count + Number(reference) : Number(reference) - 1;
    if (index < 0 || reference === '-0') throw missing(what, reference, line);
    if (index > highest[what].index) highest[what] = { index, line };
    return index;
  };

  let [object, group, material]: (string | undefined)[] = [];
  for (const { line, words } of statementsOf(text, titles)) {
    const keyword = words[0].toLowerCase();
    if (keyword === 'v') {
      pushTriple(points, words, line);
      const color = polygons && words.length === 7 && colorOf(words.slice(4));
      if (color) polygons.vertexColors[lines.length] = color;
      lines.push(line);
      requireVertexCount(lines.length);
    } else if (keyword === 'vn') {
      pushTriple(normals, words, line);
    } else if (keyword === 'f') {
      const face = words.slice(1).map((word) => {
        const match = CORNER.exec(word);
        if (!match) throw errorAtLine('malformed', line, `The face on line ${line} has ${quote(word)} for a corner.`);
        const normal = match[2] ? resolve('normal', match[2], normals.length / 3, line) : NONE;
        return [resolve('vertex', match[1], lines.length, line), normal];
      });
      if (face.length < 3) throw errorAtLine('malformed', line, `The face on line ${line} has fewer than 3 corners.`);
      if (polygons) {
        addFace(polygons, { vertices: face.map(([vertex]) => vertex), group: object ?? group, material });
        continue;
      }
      if (face.length > 4) requireTriangleOrQuad(face.length, `on line ${line}`, { vertex: face[0][0] + 1, line });
      for (let k = 0; k < 4; k++) {
        corners.push(face[k]?.[0] ?? NONE);
        cornerNormals.push(face[k]?.[1] ?? NONE);
      }
    } else if (keyword === 'o') object = nameIn(words);
    else if (keyword === 'g') group = nameIn(words);
    else if (keyword === 'usemtl') material = nameIn(words);
    else if (keyword === 'mtllib') polygons?.libraries.push(nameIn(words) ?? '');
    else if (keyword === 'surf') {
      const message = `Line ${line} begins a free-form surface, which is not read from OBJ. Export it as STEP or IGES.`;
      throw errorAtLine('unknown-format', line, message);
    }
  }

  if (lines.length === 0) throw new InputError('malformed', 'The file has no vertices: no line begins with "v".');
  for (const [what, list] of [
    ['vertex', points],
    ['normal', normals],
  ] as const) {
    if (3 * highest[what].index >= list.length) throw missing(what, highest[what].index + 1, highest[what].line);
  }
  const referenced = highest.normal.index !== NONE;
  const oneEach = normals.length === points.length;
  if (!referenced && oneEach)
    remarks.notes.push('No face names its normals, so they were paired with the vertices in order.');
  else if (!referenced && normals.length > 0) remarks.warnings.push('No face uses the normals, so they are ignored.');
  const lineNumbers = lines.values();
  const mesh: Mesh = {
    points: points.values(),
    normals: referenced || oneEach ? normals.values() : undefined,
    corners: corners.values(),
    cornerNormals: referenced ? cornerNormals.values() : undefined,
    placeOf: (k) => ({ vertex: k + 1, line: lineNumbers[k] }),
  };
  return withUnitFrom(titles, mesh, remarks);
}
