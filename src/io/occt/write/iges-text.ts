// The records of an IGES file. The kernel's are packed anew, since its reals are raw and its header is wrong.
import { ByteSink, shortestReal } from '../../exchange/exchange-text.js';
import type { Unit } from '../../../base/units.js';
import { brepBox } from '../../../topology/extent.js';
import { statedTolerance, type ExportTask } from '../../exchange/export-task.js';
import { RAW_FORMAT, RAW_LENGTH, readRawReal } from '../kernel/raw-reals.js';

/** 80 columns and a line feed. */
const RECORD_BYTES = 81;
const SECTION_COLUMN = 72;
const PARAMETER_COLUMNS = 64;

const UNIT_FIELDS: Record<Unit, [flag: number, name: string]> = {
  in: [1, 'INCH'],
  mm: [2, 'MM'],
  ft: [4, 'FT'],
  m: [6, 'M'],
  cm: [10, 'CM'],
};

/** IGES is ASCII and has no escapes: accents are dropped, and other characters are spelt as `U+6F22`. */
export const igesName = (name: string): string =>
  name
    .normalize('NFD')
    .replace(/(?<=[A-Za-z])\p{M}+/gu, '')
    .normalize('NFC')
    .replace(/[^ -~]/gu, (character) => `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`);

const hollerith = (text: string): string => `${text.length}H${text}`;
const field = (value: number, width: number): string => String(value).padStart(width);
const record = (text: string, section: string, number: number): string =>
  `${text.padEnd(SECTION_COLUMN)}${section}${field(number, 7)}\n`;

/** Fills lines with whole parameters. Only a string may run over the end of a line. */
function pack(parameters: readonly string[], width: number): string[] {
  const lines: string[] = [];
  let line = '';
  parameters.forEach((parameter, k) => {
    if (line && line.length + parameter.length >= width) {
      lines.push(line);
      line = '';
    }
    line += parameter + (k === parameters.length - 1 ? ';' : ',');
    for (; line.length > width; line = line.slice(width)) lines.push(line.slice(0, width));
  });
  return [...lines, line];
}

const raw = new Uint8Array(RAW_LENGTH);

function rawReal(text: string): number {
  for (let k = 0; k < RAW_LENGTH; k++) raw[k] = text.charCodeAt(k);
  return readRawReal(raw, 0);
}

/** The parameters of an entity from the kernel, with reals at their shortest. */
function shorten(text: string): string[] {
  const string = /^406,1,\s*(\d+)H/.exec(text);
  if (string) return ['406', '1', hollerith(text.slice(string[0].length, string[0].length + Number(string[1])))];
  return text
    .slice(0, text.indexOf(';'))
    .split(',')
    .map((parameter) =>
      parameter.includes(RAW_FORMAT[0]) ? shortestReal(rawReal(parameter.trim())) : parameter.trim(),
    );
}

function globalSection({ bodies, unit, timestamp }: ExportTask): string[] {
  let extent = 0;
  let tolerance = 0;
  for (const { brep, isPart } of bodies) {
    if (isPart) extent = Math.max(extent, ...brepBox(brep).map(Math.abs));
    for (const vertex of brep.vertices) tolerance = Math.max(tolerance, vertex.tolerance);
    for (const geometry of [...brep.faces.map((face) => face.surface), ...brep.edges.map((edge) => edge.curve)]) {
      for (const coordinate of geometry && !geometry.kind ? geometry.poles : [])
        extent = Math.max(extent, Math.abs(coordinate));
    }
  }
  const product = hollerith('pnsurf');
  const date = hollerith(timestamp.toISOString().slice(0, 19).replace(/[-:]/g, '').replace('T', '.'));
  const [unitFlag, unitName] = UNIT_FIELDS[unit];
  const parameters = [
    ['1H,', '1H;', product, hollerith('pnsurf.igs'), product, hollerith('Open CASCADE IGES processor 7.6')],
    // The bits of an integer; the largest power of ten and the digits of a single and of a double.
    ['32', '38', '6', '308', '15'],
    [product, '1.', String(unitFlag), hollerith(unitName), '1', '0.01', date],
    [shortestReal(statedTolerance(tolerance)), shortestReal(extent)],
    // No author or organisation; version 5.3; no drafting standard.
    ['', '', '11', '0', date],
  ];
  return pack(parameters.flat(), SECTION_COLUMN);
}

/** Writes the kernel's file again, with shortest digits and with the header that `task` calls for. */
export function rewriteIges(written: Uint8Array, task: ExportTask): Uint8Array {
  const decoder = new TextDecoder();
  const lineAt = (index: number): string =>
    decoder.decode(written.subarray(index * RECORD_BYTES, (index + 1) * RECORD_BYTES));
  const firstOf = (section: string): number => {
    let index = 0;
    while (written[index * RECORD_BYTES + SECTION_COLUMN] !== section.charCodeAt(0)) index++;
    return index;
  };
  const firstEntry = firstOf('D');
  const entryLines = firstOf('P') - firstEntry;

  const globals = globalSection(task);
  let head = record('Rational surfaces with exact offsets', 'S', 1);
  head += globals.map((line, k) => record(line, 'G', k + 1)).join('');
  const parameters = new ByteSink();
  let parameterLines = 0;
  for (let entry = 1; entry < entryLines; entry += 2) {
    const [first, second] = [lineAt(firstEntry + entry - 1), lineAt(firstEntry + entry)];
    const start = (firstEntry + entryLines + Number(first.slice(8, 16)) - 1) * RECORD_BYTES;
    const block = decoder.decode(written.subarray(start, start + Number(second.slice(24, 32)) * RECORD_BYTES));
    const lines = pack(shorten(block.replace(/(.{64}).{16}\n/g, '$1')), PARAMETER_COLUMNS);
    // A name belongs to its body, though the kernel flags it as independent.
    const status = Number(first.slice(0, 8)) === 406 ? '00010000' : first.slice(64, SECTION_COLUMN);
    head += record(first.slice(0, 8) + field(parameterLines + 1, 8) + first.slice(16, 64) + status, 'D', entry);
    head += record(second.slice(0, 24) + field(lines.length, 8) + second.slice(32, SECTION_COLUMN), 'D', entry + 1);
    const owner = field(entry, 8);
    for (const line of lines) parameters.write(record(line.padEnd(PARAMETER_COLUMNS) + owner, 'P', ++parameterLines));
  }
  const counts = `S${field(1, 7)}G${field(globals.length, 7)}D${field(entryLines, 7)}P${field(parameterLines, 7)}`;
  return parameters.finish(head, record(counts, 'T', 1));
}
