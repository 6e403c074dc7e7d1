// An IFC file opened in web-ifc, which parses every schema and draws every kind of body. It is an optional package.
import { InputError } from '../../../base/errors.js';
import { setVector } from '../../../math/vec3.js';
import type { MeshInput } from '../../../parts/from-mesh/scene.js';
import type * as WebIfc from 'web-ifc';

/** An entity, with its attributes under the schema's names. References are followed as they are read. */
export interface Entity {
  readonly id: number;
  /** As the schema spells it, such as `IfcRoof`. */
  readonly type: string;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the schemas have some 900 kinds of entity
  readonly [attribute: string]: any;
}

const REFERENCE = 5;
/** Round profiles are drawn with so many sides, which is enough for them to be known as round again. */
const CIRCLE_SEGMENTS = 48;

let started: Promise<WebIfc.IfcAPI> | undefined;

async function start(): Promise<WebIfc.IfcAPI> {
  // A name that bundlers cannot follow: the package is large, and may be missing.
  const name = 'web-ifc';
  const { IfcAPI, LogLevel }: typeof WebIfc = await import(/* @vite-ignore */ name).catch((cause) => {
    const message = 'IFC is read by the optional package web-ifc, which is missing. Run "npm install web-ifc".';
    throw new InputError('missing-dependency', message, [], { cause });
  });
  const api = new IfcAPI();
  await api.Init(undefined, true);
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  return api;
}

export class IfcModel {
  private readonly entities = new Map<number, Entity>();

  private constructor(
    private readonly api: WebIfc.IfcAPI,
    private readonly id: number,
  ) {}

  static async open(bytes: Uint8Array, given?: object): Promise<IfcModel> {
    const text = (part: Uint8Array): string => new TextDecoder().decode(part);
    if (!text(bytes.subarray(0, 256)).includes('ISO-10303-21')) {
      throw new InputError('unknown-format', 'The file is no IFC text. If it is zipped or XML, save it as plain .ifc.');
    }
    if (!text(bytes.subarray(-4096)).includes('END-ISO-10303-21')) {
      throw new InputError('malformed', 'The IFC file has no end. It may have been cut short.');
    }
    const api = (given as WebIfc.IfcAPI | undefined) ?? (await (started ??= start()));
    const id = api.OpenModel(bytes, { CIRCLE_SEGMENTS });
    if (id < 0) throw new InputError('unknown-format', 'The schema of the file is none of IFC2X3, IFC4 and IFC4X3.');
    return new IfcModel(api, id);
  }

  close(): void {
    this.api.CloseModel(this.id);
  }

  /** The entities of a class and its subclasses. A name that is no class has none. */
  all(type: string): Entity[] {
    const code = this.api.GetTypeCodeFromName(type.toUpperCase());
    return Array.from(this.api.GetLineIDsWithType(this.id, code, true), (id) => this.entity(id));
  }

  /** The triangles of each of an element's items, in metres, where the model has them. */
  meshes(element: Entity): MeshInput[] {
    const { api, id } = this;
    const { geometries } = api.GetFlatMesh(id, element.id);
    return Array.from({ length: geometries.size() }, (_, item) => {
      const { geometryExpressID, flatTransformation: m } = geometries.get(item);
      const geometry = api.GetGeometry(id, geometryExpressID);
      // Each vertex is followed by its normal.
      const vertices = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
      const indices = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize()).slice();
      const positions = new Float64Array(vertices.length / 2);
      for (let k = 0; k < vertices.length; k += 6) {
        const at = (c: number): number =>
          m[c] * vertices[k] + m[4 + c] * vertices[k + 1] + m[8 + c] * vertices[k + 2] + m[12 + c];
        // web-ifc turns the model so that y is up.
        setVector(positions, k / 6, [at(0), -at(2), at(1)]);
      }
      geometry.delete();
      const turn =
        m[0] * (m[5] * m[10] - m[6] * m[9]) - m[4] * (m[1] * m[10] - m[2] * m[9]) + m[8] * (m[1] * m[6] - m[2] * m[5]);
      return { positions, indices: turn < 0 ? indices.reverse() : indices };
    }).filter(({ indices }) => indices.length > 0);
  }

  private entity(id: number): Entity {
    let entity = this.entities.get(id);
    if (!entity) {
      const line = this.api.GetLine(this.id, id);
      if (!line) throw new InputError('malformed', `The IFC file refers to #${id}, which it does not hold.`);
      // Some files spell out an oriented edge's ends, which the schema derives. web-ifc takes those for its attributes.
      if (line.EdgeElement) [line.EdgeElement, line.Orientation] = this.lastTwo(id, line);
      const own: Entity = { id, type: this.api.GetNameFromTypeCode(line.type) };
      const known: Record<string, unknown> = own;
      entity = new Proxy(own, { get: (_, key: string) => (known[key] ??= this.plain(line[key])) });
      this.entities.set(id, entity);
    }
    return entity;
  }

  private lastTwo(id: number, line: { EdgeElement: unknown; Orientation: unknown }): unknown[] {
    const given = this.api.GetRawLineData(this.id, id).arguments;
    if (given.length < 4 || !given[0]) return [line.EdgeElement, line.Orientation];
    return [given[2], [true, 'T'].includes(given[3].value)];
  }

  /** Takes off the `{ type, value }` that web-ifc wraps each value in. */
  private plain(value: unknown): unknown {
    if (Array.isArray(value)) return value.map((item) => this.plain(item));
    if (typeof value !== 'object' || value === null) return value ?? undefined;
    const wrapped = value as { type: number; value: unknown };
    return wrapped.type === REFERENCE ? this.entity(wrapped.value as number) : wrapped.value;
  }
}
