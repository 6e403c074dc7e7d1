// A file's products as one Brep. A part is read once however often it is placed, unless a placement mirrors or scales it.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import { WORLD } from '../../../../geometry/placement.js';
import { scalePlacement } from '../../../../geometry/transform.js';
import type { Vec3 } from '../../../../math/vec3.js';
import type { Brep, Instance } from '../../../../topology/brep.js';
import type { Scope } from '../../kernel/scope.js';
import { compoundOf, findShapes, ShapeMap } from '../../kernel/shapes.js';
import { faceColors, type PlacedPart, type Product } from '../file/cad-tree.js';
import { after, isRigid, scaling, takeSimilarity, toPlacement, type Similarity } from '../geometry/similarity.js';
import { sew, type LabelledFace, type Sewn } from './sew.js';
import { readShape, type FaceLabel } from './shape-reader.js';

const EMPTY: Brep = { kind: 'brep', vertices: [], edges: [], faces: [], shells: [], solids: [] };

/** Leaves out what is absent, so that a Brep equals its copy through JSON. */
const labelled = (name?: string, color?: Vec3): Pick<Brep, 'name' | 'color'> => ({
  ...(name !== undefined && { name }),
  ...(color && { color }),
});

/** A colour that all faces have is the part's. */
function withLabel(brep: Brep, name?: string, color?: Vec3): Brep {
  const common = brep.faces[0]?.color;
  if (!common || brep.faces.some((face) => String(face.color) !== String(common)))
    return { ...brep, ...labelled(name, color) };
  const faces = brep.faces.map(({ surface, reversed, loops, source }) => ({ surface, reversed, loops, source }));
  return { ...brep, faces, ...labelled(name, common) };
}

/** The kernel makes an assembly of a product that holds curves beside its one body, which is no assembly. */
function assemblyOf(instances: readonly Instance[]): Brep {
  const [only] = instances;
  const unnamed = instances.length === 1 && only.name === undefined && only.brep.name === undefined;
  const inPlace = unnamed && JSON.stringify(only.placement) === JSON.stringify(WORLD);
  return inPlace ? { ...only.brep, ...labelled(undefined, only.color) } : { ...EMPTY, instances };
}

export class AssemblyReader {
  /** The widest that was used, in the file's unit. */
  sewingTolerance?: number;
  /** The numbers of the faces that sewing found to have no width. */
  readonly dropped: number[] = [];
  private readonly breps = new Map<Product, Brep | undefined>();
  private readonly firstNumbers = new Map<Product, number>();
  /** The parts that are loose faces of the whole file, and no products. */
  private loose = new Set<Product>();

  /** @param unit The millimetres in the unit of the result. */
  constructor(
    private readonly scope: Scope,
    private readonly parts: readonly PlacedPart[],
    private readonly unit: number,
    private readonly givenTolerance?: number,
  ) {
    for (const { product, first } of parts.toReversed()) this.firstNumbers.set(product, first);
  }

  /** With `sewAcross`, faces outside solids are joined whichever products hold them: in IGES each is one. */
  read(roots: readonly Product[], sewAcross: boolean): Brep {
    const isLoose = ({ shape }: PlacedPart): boolean => findShapes(this.scope, shape, 'SOLID').length === 0;
    const loose = sewAcross ? this.parts.filter(isLoose) : [];
    this.loose = new Set(loose.map(({ product }) => product));
    const breps = [...roots.flatMap((root) => this.product(root) ?? []), ...this.looseParts(loose)];
    return breps.length === 1 ? breps[0] : { ...EMPTY, instances: breps.map((brep) => ({ brep, placement: WORLD })) };
  }

  /** Absent if it holds no face. `baked` is a placement that no instance can have, and so moves the geometry. */
  private product(product: Product, baked?: Similarity): Brep | undefined {
    if (!baked && this.breps.has(product)) return this.breps.get(product);
    const instances = product.components.flatMap(({ product, location, name, color }): Instance[] => {
      const move = after(baked ?? scaling(1), takeSimilarity(location.Transformation()));
      const brep = this.product(product, isRigid(move) ? undefined : move);
      const placement = isRigid(move) ? scalePlacement(toPlacement(move), 1 / this.unit) : WORLD;
      return brep ? [{ brep, placement, ...labelled(name, color) }] : [];
    });
    const content = product.shape ? this.part(product, product.shape, baked) : assemblyOf(instances);
    const brep =
      content.faces.length + instances.length > 0
        ? withLabel(content, product.name, content.color ?? product.color)
        : undefined;
    if (!baked) this.breps.set(product, brep);
    return brep;
  }

  private part(product: Product, shape: Occt.TopoDS_Shape, baked = scaling(1)): Brep {
    if (this.loose.has(product)) return EMPTY;
    const { scope } = this;
    const labels = new ShapeMap<FaceLabel>(scope);
    const faces = findShapes(scope, shape, 'FACE');
    for (const { shape, ...label } of this.labelFaces(product, faces, this.firstNumbers.get(product)!))
      labels.set(shape, label);
    const outside = findShapes(scope, shape, 'FACE', 'SOLID').map((face) => ({ shape: face, ...labels.get(face)! }));
    const shells = findShapes(scope, shape, 'SHELL', 'SOLID');
    const joined =
      shells.length === 1 && findShapes(scope, shape, 'FACE', 'SHELL').length === 0 ? shells[0] : undefined;
    const sewn = outside.length > 0 ? this.sew(outside, joined) : undefined;
    const pieces = [...findShapes(scope, shape, 'SOLID'), ...(sewn?.pieces ?? [])];
    const by = after(scaling(1 / this.unit), baked);
    return readShape(scope, compoundOf(scope, pieces), by, (face) => sewn?.labels.get(face) ?? labels.get(face)!);
  }

  /** What is sewn from faces of one name is a part of that name, and all the rest is one part. */
  private looseParts(parts: readonly PlacedPart[]): Brep[] {
    const { scope } = this;
    const faces = parts.flatMap(({ product, faces, first, color }) => this.labelFaces(product, faces, first, color));
    if (faces.length === 0) return [];
    const names = new Map(parts.flatMap(({ faces, first, name }) => faces.map((_, k) => [first + k, name])));
    const { pieces, labels } = this.sew(faces);
    const labelOf = (face: Occt.TopoDS_Shape): FaceLabel => labels.get(face)!;
    const groups = new Map<string | undefined, Occt.TopoDS_Shape[]>();
    for (const piece of pieces) {
      const [first, ...others] = findShapes(scope, piece, 'FACE').map((face) => names.get(labelOf(face).source));
      const name = others.every((other) => other === first) ? first : undefined;
      groups.set(name, [...(groups.get(name) ?? []), piece]);
    }
    return [...groups].map(([name, members]) =>
      withLabel(readShape(scope, compoundOf(scope, members), scaling(1 / this.unit), labelOf), name),
    );
  }

  private labelFaces(
    product: Product,
    faces: readonly Occt.TopoDS_Shape[],
    first: number,
    otherwise?: Vec3,
  ): LabelledFace[] {
    const colors = faceColors(this.scope, product);
    return faces.map((shape, k) => ({ shape, source: first + k, ...labelled(undefined, colors[k] ?? otherwise) }));
  }

  private sew(faces: readonly LabelledFace[], shell?: Occt.TopoDS_Shape): Sewn {
    const sewn = sew(this.scope, faces, shell, this.givenTolerance && this.givenTolerance * this.unit);
    if (sewn.tolerance)
      this.sewingTolerance = Math.max(this.sewingTolerance ?? 0, this.givenTolerance ?? sewn.tolerance / this.unit);
    this.dropped.push(...sewn.dropped);
    return sewn;
  }
}
