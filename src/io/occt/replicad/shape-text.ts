// A shape in OpenCascade's text format, as a Brep. Its pcurves only say which part of a surface a face needs.
import { curveAt, curveBreaks } from '../../../geometry/curve.js';
import { subdivide } from '../../../geometry/parameters.js';
import { compose, pointToWorld, WORLD, type Placement } from '../../../geometry/placement.js';
import { placeCurve, placeSurface } from '../../../geometry/transform.js';
import { boxAround } from '../../../math/box-tree.js';
import { dot, type Vec3 } from '../../../math/vec3.js';
import { unopposed, withOutline } from '../../../parts/offset/hollow/outline.js';
import { mergeBreps } from '../../../topology/assembly.js';
import type { Brep } from '../../../topology/brep.js';
import { buildBrep, type DraftCoedge, type DraftEdge, type DraftFace } from '../../../topology/build-brep.js';
import { isRigid, toPlacement } from '../read/geometry/similarity.js';
import { Numbers, readCurve, readSurface, type CurveRecord, type SurfaceRecord } from './text-geometry.js';

/** Chords a span of a pcurve, for the box of its face. The box is short of a curved border by their sag. */
const CHORDS = 64;

/** A shape where it is used: the lines of its record, with the place and the orientation that it has there. */
interface Use {
  readonly index: number;
  /** The first two letters of its kind. */
  readonly kind: string;
  readonly lines: readonly number[][];
  readonly placement: Placement;
  readonly reversed: boolean;
}

function inverse({ origin, axis, reference }: Placement): Placement {
  const rows = [reference, pointToWorld({ origin: [0, 0, 0], axis, reference }, [0, 1, 0]), axis];
  const each = (read: (row: Vec3) => number): Vec3 => [read(rows[0]), read(rows[1]), read(rows[2])];
  return { origin: each((row) => -dot(row, origin)), axis: each((row) => row[2]), reference: each((row) => row[0]) };
}

/** A matrix, or else a product of powers of those before it. */
function readLocation(numbers: Numbers, known: readonly Placement[]): Placement {
  if (numbers.next() === 1) {
    const rows = numbers.list(3, () => numbers.list(4, numbers.next));
    const [x, y, z, origin] = [0, 1, 2, 3].map((k): Vec3 => [rows[0][k], rows[1][k], rows[2][k]]);
    if (!isRigid({ origin, axes: [x, y, z] })) throw new Error('a part of it is placed with a scale or a mirror');
    return toPlacement({ origin, axes: [x, y, z] });
  }
  let product = WORLD;
  for (let index = numbers.next(); index > 0; index = numbers.next()) {
    const power = numbers.next();
    for (let k = 0; k < Math.abs(power); k++)
      product = compose(power > 0 ? known[index] : inverse(known[index]), product);
  }
  return product;
}

/** Its tables count from 1. */
class ShapeText {
  readonly locations = [WORLD];
  readonly pcurves: CurveRecord[] = [];
  readonly curves: CurveRecord[] = [];
  readonly surfaces: SurfaceRecord[] = [];
  /** That of the whole shape, and then each other under its number. */
  private readonly records: string[];

  constructor(text: string) {
    const fill = <Item>(name: string, table: Item[], read: (numbers: Numbers) => Item): void => {
      const numbers = new Numbers(new RegExp(`^${name} ([^A-Z]*)`, 'm').exec(text)![1]);
      for (let [k, count] = [1, numbers.next()]; k <= count; k++) table[k] = read(numbers);
    };
    fill('Locations', this.locations, (numbers) => readLocation(numbers, this.locations));
    fill('Curve2ds', this.pcurves, (numbers) => readCurve(numbers, 2));
    fill('Curves', this.curves, (numbers) => readCurve(numbers, 3));
    fill('Surfaces', this.surfaces, readSurface);
    this.records = text
      .split(/^TShapes \d+/m)[1]
      .split('*')
      .reverse();
  }

  /** Those that bound it. Without a parent, the whole shape. */
  childrenOf(
    parent: Pick<Use, 'index' | 'placement' | 'reversed'> = { index: 0, placement: WORLD, reversed: false },
  ): Use[] {
    const list = this.records[parent.index].split(/^[01]{7}$/m).at(-1)!;
    return [...list.matchAll(/([+-])(\d+)\s+(\d+)/g)].map(([, sign, index, location]) => {
      const [kind, ...lines] = this.records[Number(index)].trim().split('\n');
      return {
        index: Number(index),
        kind,
        lines: lines.map((line) => line.trim().split(/\s+/).map(parseFloat)),
        placement: compose(parent.placement, this.locations[Number(location)]),
        reversed: parent.reversed !== (sign === '-'),
      };
    });
  }
}

/** The faces of one solid, or all that are in none. */
class Drafter {
  readonly vertices: Vec3[] = [];
  readonly edges: DraftEdge[] = [];
  readonly faces: DraftFace[] = [];
  private readonly known = new Map<string, number>();

  constructor(private readonly text: ShapeText) {}

  private once({ index, placement }: Use, add: () => number): number {
    const key = [index, ...Object.values(placement).flat().map(Math.fround)].join();
    return this.known.get(key) ?? this.known.set(key, add() - 1).get(key)!;
  }

  /** Nothing for an edge that collapses to a point. */
  private coedge(use: Use): DraftCoedge[] {
    const { text, vertices, edges } = this;
    if (use.lines[0][3] === 1) return [];
    const edge = this.once(use, () => {
      const line = use.lines.slice(1).find(([type, , , , to]) => type === 1 && to !== undefined);
      if (!line) throw new Error('one of its edges has no curve');
      const [, index, location, from, to] = line;
      const [start, end] = text
        .childrenOf({ ...use, reversed: false })
        .sort((a, b) => Number(a.reversed) - Number(b.reversed))
        .map((vertex) => {
          const [x, y, z] = vertex.lines[1];
          return this.once(vertex, () => vertices.push(pointToWorld(vertex.placement, [x, y, z])));
        });
      const curve = placeCurve(text.curves[index]([from, to]), compose(use.placement, text.locations[location]));
      return edges.push({ curve, start, end });
    });
    return [{ edge, reversed: use.reversed }];
  }

  addFace(use: Use, source: number): void {
    const { text } = this;
    const [[, , index, location]] = use.lines;
    const wires = text.childrenOf(use).flatMap((wire) => (wire.kind === 'Wi' ? [text.childrenOf(wire)] : []));
    const places = wires.flat().flatMap(({ lines }) =>
      lines.slice(1).flatMap((line) => {
        // A pcurve, or the two of a seam, then their surface, its location and their range.
        const [type] = line;
        if ((type !== 2 && type !== 3) || line.length !== type + 4 || line[type] !== index) return [];
        const pcurves = line.slice(1, type).map((k) => text.pcurves[k]([line[type + 2], line[type + 3]]));
        return pcurves.flatMap((pcurve) => subdivide(curveBreaks(pcurve), CHORDS).map((t) => curveAt(pcurve, t).point));
      }),
    );
    const [u0, v0, , u1, v1] = boxAround(places);
    const { surface, reversed } = text.surfaces[index]({ u0, u1, v0, v1 });
    const face = {
      surface: placeSurface(surface, compose(use.placement, text.locations[location])),
      reversed: reversed !== use.reversed,
      source,
    };
    this.faces.push(withOutline(this, face, unopposed(wires.flat().flatMap((edge) => this.coedge(edge)))));
  }
}

/** A face's `source` is its place, from 1, in the order of `TopExp_Explorer`. */
export function readShapeText(source: string): Brep {
  const text = new ShapeText(source);
  const drafts = [new Drafter(text)];
  const open = text.childrenOf().map((use) => ({ use, draft: drafts[0] }));
  for (let [next, count] = [open.pop(), 0]; next; next = open.pop()) {
    const { use } = next;
    const draft = use.kind === 'So' ? drafts[drafts.push(new Drafter(text)) - 1] : next.draft;
    if (use.kind === 'Fa') draft.addFace(use, ++count);
    else
      open.push(
        ...text
          .childrenOf(use)
          .reverse()
          .map((child) => ({ use: child, draft })),
      );
  }
  const parts = drafts.flatMap((draft, k) => (draft.faces.length > 0 ? [buildBrep(draft, { solid: k > 0 })] : []));
  if (parts.length === 0) throw new Error('it has no faces');
  return mergeBreps(parts);
}
