import { ByteSink, quote, shortestReal } from '../../exchange/exchange-text.js';
import type { ExportTask } from '../../exchange/export-task.js';
import { STEP_END, stepHeader, wrap } from '../../exchange/part21.js';

/** With a number, stands for a name inside the kernel, which would not escape it. */
export const NAME_MARK = 'PNSURF_NAME_';
const MARKED = new RegExp(`'${NAME_MARK}(\\d+)'`, 'g');
/** The kernel leaves the type out where it defines the inch or the foot. */
const UNTYPED_LENGTH = /^(LENGTH_MEASURE_WITH_UNIT\()([\d.E+-]+)/;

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

/** Joins the kernel's files, a body each, into one: with shortest digits, each point once, and the real names. */
export class StepFile {
  private readonly data = new ByteSink();
  private lastId = 0;

  /** @param names What each mark stands for. A lone part has one. */
  addBody(written: Uint8Array, names: readonly string[]): void {
    // An entity refers to later ones, so all are numbered before any is written.
    const ids: number[] = [];
    const pointIds = new Map<string, number>();
    const entities: string[] = [];
    let id = this.lastId;
    for (const statement of statementsOf(written)) {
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
    for (const entity of entities) {
      let text = entity.replace(REFERENCE_OR_REAL, rewrite);
      if (!text.startsWith(POINT)) {
        if (names.length === 1) text = text.replace(BODY_ENTITY, `$1('${NAME_MARK}0'`);
        text = wrap(text.replace(UNTYPED_LENGTH, '$1LENGTH_MEASURE($2)').replace(MARKED, (_, k) => quote(names[k])));
      }
      this.data.write(`#${++id}=${text};\n`);
    }
  }

  finish({ schema, timestamp }: ExportTask): Uint8Array {
    return this.data.finish(stepHeader(schema, timestamp, 'Open CASCADE STEP processor 7.6'), STEP_END);
  }
}
