import { InputError } from '../base/errors.js';

/** What a job can write. `json` stands for pnsurf's own patch file. */
export type Format = 'step' | 'iges' | 'ifc' | 'json';

const FORMAT_OF_EXTENSION = new Map<string, Format>([
  ['step', 'step'],
  ['stp', 'step'],
  ['igs', 'iges'],
  ['iges', 'iges'],
  ['ifc', 'ifc'],
  ['json', 'json'],
]);

export const OUTPUT_EXTENSIONS = [...FORMAT_OF_EXTENSION.keys()];

/** In lower case and without the dot; empty if there is none. */
export const extensionOf = (name: string): string => /\.([^./\\]+)$/.exec(name)?.[1].toLowerCase() ?? '';

export function outputFormatOf(path: string): Format {
  const format = FORMAT_OF_EXTENSION.get(extensionOf(path));
  if (format) return format;
  const endings = OUTPUT_EXTENSIONS.map((extension) => `.${extension}`).join(', ');
  throw new InputError('unknown-format', `The name ${path} says no format. End it in one of ${endings}.`, [
    { file: path },
  ]);
}

/** A file's content, with the name that messages call it by. */
export interface InputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
}

/** Enough for the first record of a STEP or IGES file, and the first keys of a JSON file. */
const HEAD_BYTES = 1024;

/** Tells the kind of an input from its first bytes, or failing that from its name. */
export function inputKindOf({ name, bytes }: InputFile): 'step' | 'iges' | 'ifc' | 'patches' | 'grid' {
  const head = new TextDecoder().decode(bytes.subarray(0, HEAD_BYTES));
  // A tool that sorts keys moves "format" to the end, and one that saves UTF-16 puts zeros between the letters.
  const ends = (head + new TextDecoder().decode(bytes.subarray(-HEAD_BYTES))).replaceAll('\0', '');
  if (/"format"\s*:\s*"pnsurf-patches"/.test(ends)) return 'patches';
  if (extensionOf(name) === 'ifc' || /FILE_SCHEMA\s*\(\s*\(\s*'IFC/i.test(head)) return 'ifc';
  if (/^\s*ISO-10303-21/.test(head)) return 'step';
  if (/^.{72}S[ 0]{6}1\r?\n/.test(head)) return 'iges';
  const format = FORMAT_OF_EXTENSION.get(extensionOf(name));
  return format === 'step' || format === 'iges' ? format : 'grid';
}
