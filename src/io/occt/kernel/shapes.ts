// Walking over the kernel's shapes. Whatever these return belongs to the scope.
import type * as Occt from 'opencascade.js/dist/opencascade.full.js';
import type { Scope } from './scope.js';

type ShapeKind = 'SOLID' | 'SHELL' | 'FACE' | 'WIRE' | 'EDGE' | 'VERTEX' | 'SHAPE';

const kindOf = ({ oc }: Scope, kind: ShapeKind): Occt.TopAbs_ShapeEnum =>
  oc.TopAbs_ShapeEnum[`TopAbs_${kind}`] as Occt.TopAbs_ShapeEnum;

/** The shapes of one kind that lie directly in `parent`, with its place and orientation. */
export function childrenOf(scope: Scope, parent: Occt.TopoDS_Shape, kind: ShapeKind): Occt.TopoDS_Shape[] {
  const children: Occt.TopoDS_Shape[] = [];
  for (const each = scope.own(new scope.oc.TopoDS_Iterator_2(parent, true, true)); each.More(); each.Next()) {
    children.push(scope.ownShape(each.Value()));
  }
  return children.filter((child) => child.ShapeType() === kindOf(scope, kind));
}

/** The shapes of one kind at any depth, but for those inside a shape of the kind `outside`. */
export function findShapes(
  scope: Scope,
  parent: Occt.TopoDS_Shape,
  kind: ShapeKind,
  outside: ShapeKind = 'SHAPE',
): Occt.TopoDS_Shape[] {
  const found: Occt.TopoDS_Shape[] = [];
  const each = scope.own(new scope.oc.TopExp_Explorer_2(parent, kindOf(scope, kind), kindOf(scope, outside)));
  for (; each.More(); each.Next()) found.push(scope.ownShape(each.Current()));
  return found;
}

export const isReversed = ({ oc }: Scope, shape: Occt.TopoDS_Shape): boolean =>
  shape.Orientation_1() === oc.TopAbs_Orientation.TopAbs_REVERSED;

/** An internal or external shape bounds nothing. */
export const isBoundary = (scope: Scope, shape: Occt.TopoDS_Shape): boolean =>
  isReversed(scope, shape) || shape.Orientation_1() === scope.oc.TopAbs_Orientation.TopAbs_FORWARD;

export const forwardOf = (scope: Scope, shape: Occt.TopoDS_Shape): Occt.TopoDS_Shape =>
  scope.ownShape(shape.Oriented(scope.oc.TopAbs_Orientation.TopAbs_FORWARD as Occt.TopAbs_Orientation));

export function compoundOf(scope: Scope, members: readonly Occt.TopoDS_Shape[]): Occt.TopoDS_Shape {
  const builder = scope.ownPlain(new scope.oc.BRep_Builder());
  const compound = scope.ownShape(new scope.oc.TopoDS_Compound());
  builder.MakeCompound(compound);
  for (const member of members) builder.Add(compound, member);
  return compound;
}

/** Keeps a value for each shape. Shapes that differ only in orientation are one. */
export class ShapeMap<Value> {
  private readonly keys: Occt.TopTools_IndexedMapOfShape;
  private readonly values: Value[] = [];

  constructor(scope: Scope) {
    this.keys = scope.own(new scope.oc.TopTools_IndexedMapOfShape_1());
  }

  get(shape: Occt.TopoDS_Shape): Value | undefined {
    return this.values[this.keys.FindIndex(shape)];
  }

  set(shape: Occt.TopoDS_Shape, value: Value): Value {
    return (this.values[this.keys.Add(shape)] = value);
  }
}
