// The text of ISO 10303-21, the container of both STEP and IFC.
import { ByteSink, shortestReal } from './exchange-text.js';
import type { ExportTask } from './export-task.js';

/** The standard sets no limit, but older readers take lines of at most 256 characters. */
const LINE_LENGTH = 200;

export const [LINE_FEED, HASH, OPEN, CLOSE, COMMA, SEMICOLON, EQUALS] = Array.from('\n#(),;=', (sign) =>
  sign.charCodeAt(0),
);

const SCHEMAS = {
  AP214: 'AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }',
  AP242: 'AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }',
};

export const STEP_END = 'ENDSEC;\nEND-ISO-10303-21;\n';

export function stepHeader(schema: ExportTask['schema'], timestamp: Date, processor: string): string {
  const statements = [
    'ISO-10303-21',
    'HEADER',
    "FILE_DESCRIPTION(('Rational surfaces with exact offsets'),'2;1')",
    `FILE_NAME('','${timestamp.toISOString().slice(0, 19)}+00:00',(''),(''),'${processor}','pnsurf','')`,
    `FILE_SCHEMA(('${SCHEMAS[schema]}'))`,
    'ENDSEC',
    'DATA',
  ];
  return `${statements.join(';\n')};\n`;
}

export const list = (items: readonly (string | number)[]): string => `(${items.join(',')})`;
export const reals = (values: ArrayLike<number>): string => list(Array.from(values, shortestReal));
export const flag = (value: boolean): string => (value ? '.T.' : '.F.');

/** Breaks a long statement after commas, but never inside a string. */
export function wrap(statement: string): string {
  let wrapped = '';
  let start = 0;
  const afterStrings = statement.lastIndexOf("'") + 1;
  while (statement.length - start > LINE_LENGTH) {
    const from = statement.lastIndexOf(',', start + LINE_LENGTH);
    let end = statement.indexOf(',', Math.max(from, start)) + 1;
    while (end > 0 && end < afterStrings && statement.slice(0, end).split("'").length % 2 === 0) {
      end = statement.indexOf(',', end) + 1;
    }
    if (end === 0) break;
    wrapped += `${statement.slice(start, end)}\n`;
    start = end;
  }
  return wrapped + statement.slice(start);
}

/** An entity of several types, each given with its attributes. They stand in the order of their names. */
const complex = (...parts: readonly string[]): string =>
  `(${parts.toSorted((a, b) => (a.split('(')[0] < b.split('(')[0] ? -1 : 1)).join('')})`;

/** Numbers entities and holds their text until it is taken. Attributes are given as they are to stand in the file. */
export class Entities extends ByteSink {
  private count = 0;

  /** Returns the reference to the new entity. */
  add(type: string, ...attributes: readonly (string | number)[]): string {
    let length = type.length;
    for (const each of attributes) length += `${each}`.length + 1;
    const id = this.reserve();
    if (length >= LINE_LENGTH || attributes.length === 0) return this.define(id, type + list(attributes));
    // Joining them first takes three times as long.
    this.begin(id).write(type);
    for (let k = 0; k < attributes.length; k++) this.byte(k > 0 ? COMMA : OPEN).write(`${attributes[k]}`);
    this.write(');\n');
    return `#${id}`;
  }

  addComplex(...parts: readonly string[]): string {
    return this.define(this.reserve(), complex(...parts));
  }

  /** The number of an entity that may be referred to before it is written. */
  reserve(): number {
    return ++this.count;
  }

  protected define(id: number, text: string): string {
    this.begin(id)
      .write(text.length > LINE_LENGTH ? wrap(text) : text)
      .write(';\n');
    return `#${id}`;
  }

  protected begin(id: number): this {
    return this.byte(HASH).integer(id).byte(EQUALS);
  }
}
