import { UNITS } from '../../base/units.js';
import { IFC_BODIES, IFC_ELEMENTS, JOINS, MODELS, RULES, SCHEMAS, UP_AXES, WRITERS } from '../../pipeline/options.js';

/** A control that stands for one option of the command line. Left empty, the option is not given. */
export interface Field {
  /** The option's name in the library. */
  readonly name: string;
  readonly label: string;
  readonly flag: string;
  /** `'switch'` for a flag, the values of a choice, or else how its text is read. */
  readonly kind: 'switch' | readonly string[] | Entry;
  /** The option that this switch sets to `false`. */
  readonly negates?: string;
  /** What happens while it is empty. */
  readonly hint?: string;
}

export interface Entry {
  /** The value that a text stands for. Undefined if there is none. */
  read(text: string): number | number[] | string[] | undefined;
  /** Between numbers on the command line. */
  readonly separator: string;
  readonly example: string;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Keeps a slip such as 1-1000000000 from filling memory. */
const LONGEST_RANGE = 1e5;

function numbersIn(text: string, separator: RegExp, most = Infinity): number[] | undefined {
  const parts = text.split(separator).map((part) => part.trim());
  const valid = parts.length <= most && parts.every((part) => NUMBER.test(part) && Number.isFinite(Number(part)));
  return valid ? parts.map(Number) : undefined;
}

function rangeIn(text: string): number[] | undefined {
  const [first, last = first] = numbersIn(text, /-/, 2) ?? [NaN];
  const count = last - first + 1;
  return count > 0 && count <= LONGEST_RANGE ? Array.from({ length: count }, (_, k) => first + k) : undefined;
}

/** A lone number may have a decimal comma. */
export const readNumber = (text: string): number | undefined => numbersIn(text.replace(',', '.'), /;/, 1)?.[0];

const number: Entry = { read: readNumber, separator: '', example: 'a number such as 0.05' };
const offsets: Entry = { read: (text) => numbersIn(text, /\s+/), separator: ' ', example: 'numbers such as -1.5 4' };
const grid: Entry = { read: (text) => numbersIn(text, /[x×]/i, 2), separator: 'x', example: 'a shape such as 17x25' };
const thickness: Entry = {
  read: (text) => (text.includes(':') ? numbersIn(text, /:/, 2) : readNumber(text)),
  separator: ':',
  example: 'a thickness or two offsets, such as 2 or -1:1',
};
const spacing: Entry = {
  read(text) {
    const steps = numbersIn(text, /,/, 2);
    return steps && [steps[0], steps[1] ?? steps[0]];
  },
  separator: ',',
  example: 'one step or two, such as 0.5 or 0.5,2',
};
const faces: Entry = {
  read(text) {
    const ranges = text.split(',').map(rangeIn);
    return ranges.includes(undefined) ? undefined : (ranges as number[][]).flat();
  },
  separator: ',',
  example: 'face numbers such as 3 or 1,4-6',
};

const names: Entry = { read: (text) => text.split(/\s*;\s*/), separator: ';', example: 'names such as Roof; IfcSlab' };

const field = (flag: string, label: string, kind: Field['kind'], hint?: string, name?: string): Field => ({
  name: name ?? flag.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase()),
  flag: `--${flag}`,
  label,
  kind,
  hint,
});

/** The controls, by the element that holds them. */
export const FIELDS = {
  surface: [
    field('whole', 'Whole part', 'switch'),
    field('tolerance', 'Fit within', number, 'auto'),
    field('model', 'Model', MODELS.slice(1), 'auto'),
    field('flip', 'Flip normals', 'switch'),
    field('allow-folds', 'Allow folds', 'switch'),
  ],
  bodies: [
    field('thickness', 'Thickness', thickness, 'no solid'),
    field('offset', 'More offsets', offsets, 'none', 'offsets'),
    field('open', 'Open faces', faces, 'none'),
    field('join', 'Joins', JOINS.slice(1), JOINS[0]),
  ],
  construction: [
    field('rule', 'Rule', RULES.slice(1), 'auto'),
    field('tangent-scale', 'Tangent scale', number, 'auto'),
    field('seam-tolerance', 'Seam tolerance', number, 'auto'),
    field('max-patches', 'Most patches', number, 'auto'),
    field('max-degree', 'Highest degree', number, 'any'),
    field('crease-angle', 'Crease angle', number, 'auto'),
    field('rms', 'Fit the mean distance', 'switch'),
    field('compact', 'Smallest form', 'switch'),
    { ...field('no-compact', 'Keep the patches', 'switch'), negates: 'compact' },
    field('optimize', 'Optimise', 'switch'),
  ],
  reading: [
    field('unit', 'Unit', UNITS, 'as in file'),
    field('grid', 'Rows x columns', grid, 'auto'),
    field('spacing', 'Matrix spacing', spacing, 'none'),
    field('face', 'Faces', faces, 'all', 'faces'),
    field('element', 'IFC elements', names, 'all', 'elements'),
    field('scan', 'Noisy scan', 'switch'),
    field('estimate-normals', 'Estimate normals', 'switch'),
    field('skip-failed-faces', 'Skip failed faces', 'switch'),
  ],
  writing: [
    field('output-unit', 'Unit', UNITS, 'as input'),
    field('schema', 'STEP schema', SCHEMAS.slice(1), SCHEMAS[0]),
    field('writer', 'STEP writer', WRITERS.slice(1), WRITERS[0]),
    field('ifc-element', 'IFC element', IFC_ELEMENTS, 'default'),
    field('ifc-body', 'IFC body', IFC_BODIES.slice(1), IFC_BODIES[0]),
  ],
  tool: [
    field('ball', 'Ball diameter', number),
    field('scallop', 'Scallop', number),
    field('face', 'Faces to cut', faces, 'all', 'cut'),
    field('after', 'Rest of a ball', number, 'cut all'),
    field(
      'up',
      'Up',
      UP_AXES.filter((axis) => axis !== 'z'),
      'z',
    ),
    field('floor', 'Lowest tip', number, 'auto'),
    field('allowance', 'Allowance', number, '0'),
    field('along', 'Along', ['v'], 'u'),
    field('pattern', 'Pattern', ['one-way'], 'zigzag'),
    field('feed', 'Feed a minute', number, 'default'),
    field('spindle', 'Spindle, rpm', number, 'default'),
  ],
} satisfies Record<string, Field[]>;

export type Group = keyof typeof FIELDS;

/** What a control shows for these options. Undefined if it is empty or off. */
export function valueOf({ name, negates }: Field, options: object): unknown {
  const value = (options as Record<string, unknown>)[negates ?? name];
  return negates ? value === false || undefined : value === false ? undefined : value;
}

export const textOf = ({ kind }: Field, value: unknown): string =>
  Array.isArray(value) ? value.join((kind as Entry).separator) : String(value ?? '');

/** A message of the command line, with the page's controls in place of its options. Those of `first` have priority. */
export function inPageWords(message: string, first: Group = 'surface'): string {
  const fields = [...FIELDS[first], ...Object.values(FIELDS).flat()];
  return message.replace(
    /\b(?:([Pp])ass |([Ll])eave out )(?=--)|(?<![\w./-])--[a-z][a-z-]*(?![\w-]|\.\w)/g,
    (words, pass, leave) => {
      if (pass) return pass === 'P' ? 'Set ' : 'set ';
      if (leave) return leave === 'L' ? 'Clear ' : 'clear ';
      if (words === '--offset') return '“Offset”';
      const label = fields.find(({ flag }) => flag === words)?.label;
      return label ? `“${label}”` : `the command line's ${words}`;
    },
  );
}

/** A word for a POSIX shell. */
const quoted = (word: string): string => (/^[\w./:,+=-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`);

/** The command that does what the page does with these options. */
export function commandLine(input: string, options: object, output: string): string {
  const flags = Object.values(FIELDS)
    .flat()
    .flatMap((each) => {
      const value = valueOf(each, options);
      if (value === undefined) return [];
      if (value === true) return [each.flag];
      if (each.kind === offsets || each.kind === names)
        return (value as unknown[]).flatMap((item) => [each.flag, String(item)]);
      return [each.flag, textOf(each, value)];
    });
  const path = (name: string): string => (name.startsWith('-') ? `./${name}` : name);
  return ['pnsurf', 'convert', path(input), ...flags, '-o', path(output)].map(quoted).join(' ');
}
