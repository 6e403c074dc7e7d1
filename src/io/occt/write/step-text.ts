import { ByteSink, quote, shortestReal } from '../../exchange/exchange-text.js';

/** Stands for a body's name inside the kernel, which would not escape it. */
export const NAME_MARK = 'PNSURF_BODY';

/** The standard sets no limit, but older readers take lines of at most 256 characters. */
const LINE_LENGTH = 200;

const SEMICOLON = 59;
const CHUNK_BYTES = 1 << 20;

/** The entities whose name CAD systems show for a body. */
const BODY_ENTITY = /^(SHELL_BASED_SURFACE_MODEL|MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|GEOMETRIC_CURVE_SET)\(''/;
const POINT = 'CARTESIAN_POINT(';
const REFERENCE_OR_REAL = /#\d+|-?\d\.\d{16}E[-+]\d+/g;

/** The statements of a file from the kernel, each on one line. Its strings hold no semicolons. */
function* statementsOf(bytes: Uint8Array): Generator<string> {
  const decoder = new TextDecoder();
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(SEMICOLON, start + CHUNK_BYTES) + 1 || bytes.length;
    yield* decoder.decode(bytes.subarray(start, end)).replace(/\n */g, '').split(';');
    start = end;
  }
}

/** Breaks a long statement after commas, but never inside a string. */
function wrap(statement: string): string {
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

/** Joins the kernel's files, a body each, into one: with shortest digits, each point once, and the real names. */
export class StepFile {
  private readonly data = new ByteSink();
  private schema = '';
  private lastId = 0;

  addBody(written: Uint8Array, name: string): void {
    // An entity refers to later ones, so all are numbered before any is written.
    const ids: number[] = [];
    const pointIds = new Map<string, number>();
    const entities: string[] = [];
    let id = this.lastId;
    for (const statement of statementsOf(written)) {
      if (statement.startsWith('FILE_SCHEMA')) this.schema = statement;
      if (!statement.startsWith('#')) continue;
      const equals = statement.indexOf('=');
      const entity = statement.slice(equals + 1).trimStart();
      const isPoint = entity.startsWith(POINT);
      const earlier = isPoint ? pointIds.get(entity) : undefined;
      ids[Number(statement.slice(1, equals))] = earlier ?? ++this.lastId;
      if (earlier) continue;
      if (isPoint) pointIds.set(entity, this.lastId);
      entities.push(entity);
    }

    const rewrite = (token: string): string =>
      token[0] === '#' ? `#${ids[Number(token.slice(1))]}` : shortestReal(Number(token));
    const quoted = quote(name);
    for (const entity of entities) {
      let text = entity.replace(REFERENCE_OR_REAL, rewrite);
      if (!text.startsWith(POINT)) {
        text = wrap(text.replace(BODY_ENTITY, `$1('${NAME_MARK}'`).replaceAll(`'${NAME_MARK}'`, () => quoted));
      }
      this.data.write(`#${++id}=${text};\n`);
    }
  }

  finish(timestamp: Date): Uint8Array {
    const header = [
      'ISO-10303-21',
      'HEADER',
      "FILE_DESCRIPTION(('Rational surfaces with exact offsets'),'2;1')",
      `FILE_NAME('','${timestamp.toISOString().slice(0, 19)}+00:00',(''),(''),'Open CASCADE STEP processor 7.6','pnsurf','')`,
      this.schema,
      'ENDSEC',
      'DATA',
    ];
    return this.data.finish(`${header.join(';\n')};\n`, 'ENDSEC;\nEND-ISO-10303-21;\n');
  }
}
