import { unitNamed, type StatedUnit } from './unit-names.js';

export type Role = 'x' | 'y' | 'z' | 'nx' | 'ny' | 'nz' | 'i' | 'j' | 'k' | 'row' | 'column';

export interface ColumnName {
  readonly text: string;
  readonly role?: Role;
  /** A bare "X" beats "X nominal", which beats "Easting". */
  readonly rank: number;
  readonly unit?: StatedUnit;
  /** Words in brackets that are no known unit. */
  readonly remark?: string;
}

const NORMAL = /^(n|nor|norm|normal[es]?|nrm|vec|vector|dir|direction)$/;
const FILLER = /^(p|pt|pos|position|points?|vertex|coords?|coordinates?|koordinate|axis|value|wert|surface|in|of)$/;
const MEASURE = /^(meas|measured|act|actual|nom|nominal|theo|theoretical|ist|soll)$/;
const INDEX = /^(index|idx|no|nr|number|num|id|grid)$/;

const OTHER_NAMES: readonly [RegExp, Role][] = [
  [/^east(ing)?$/, 'x'],
  [/^north(ing)?$/, 'y'],
  [/^(elev(ation)?|height|altitude)$/, 'z'],
  [/^(i?row|zeile|ix)$/, 'row'],
  [/^([ij]?col|column|spalte|iy)$/, 'column'],
];

/** The columns of a hull's offsets, a point a line. They rank last, since a surveyor's "Station" is a name. */
const HULL_NAMES = [/^station( x)?$/, /^half ?breadth( y)?$/, /^(waterline|wl)( z)?$/];
const HULL_RANK = 0.4;

function wordsOf(name: string): string[] {
  const words = name
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .split(/[^\p{L}\d]+/u)
    .filter((word) => word !== '');
  const isQualifier = (word: string): boolean => [NORMAL, FILLER, MEASURE].some((kind) => kind.test(word));
  return words.flatMap((word, k) => {
    if (isQualifier(word)) return [word];
    // ParaView writes "Points:0" and "Normals:2".
    if (k > 0 && /^[012]$/.test(word) && /^(points|normals)$/.test(words[k - 1])) return ['xyz'[Number(word)]];
    if (/[xyz]$/.test(word) && isQualifier(word.slice(0, -1))) return [word.slice(0, -1), word.slice(-1)];
    return /^[xyz]/.test(word) && isQualifier(word.slice(1)) ? [word[0], word.slice(1)] : [word];
  });
}

function roleOf(words: string[]): { role?: Role; rank: number } {
  const core = words.filter((word) => ![NORMAL, FILLER, MEASURE, INDEX].some((kind) => kind.test(word)));
  const ofHull = HULL_NAMES.findIndex((pattern) => pattern.test(words.join(' ')));
  if (ofHull >= 0) return { role: 'xyz'[ofHull] as Role, rank: HULL_RANK };
  if (core.length !== 1) return { rank: 0 };
  const [word] = core;
  const has = (kind: RegExp): boolean => words.some((other) => kind.test(other));
  const rank = has(MEASURE) ? 2 : 3;
  if (/^[xyzijk]$/.test(word) && has(NORMAL)) {
    return { role: `n${'xyz'['xyzijk'.indexOf(word) % 3]}` as Role, rank };
  }
  if (/^[xyij]$/.test(word) && has(INDEX)) return { role: /[xi]/.test(word) ? 'row' : 'column', rank };
  if (/^[xyzijk]$/.test(word) && !has(INDEX)) return { role: word as Role, rank };
  return { role: OTHER_NAMES.find(([pattern]) => pattern.test(word))?.[1], rank: 1 };
}

/** What a header such as "X [mm]", "normal_z" or "Row" says about its column. */
export function readColumnName(text: string): ColumnName {
  const name = text.normalize('NFKC').replace(/\p{Cf}/gu, '');
  const bracket = /[[({]([^\])}]*)[\])}]/.exec(name);
  const words = wordsOf(bracket ? name.replace(bracket[0], ' ') : name);
  let unit = bracket ? unitNamed(bracket[1]) : undefined;
  if (!unit && words.length > 1 && (unit = unitNamed(words[words.length - 1]))) words.pop();
  const remark = bracket && !unit ? bracket[1] : undefined;
  const withRemark = remark === undefined ? undefined : roleOf([...words, ...wordsOf(remark)]);
  if (withRemark?.role) return { text, ...withRemark };
  const { role, rank } = roleOf(words);
  return { text, role, rank: remark === undefined ? rank : rank - 0.5, unit, remark };
}
