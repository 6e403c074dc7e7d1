// The caller's own OpenCascade, typed by its shape alone. The declarations of opencascade.js do not compile, so no
// public type may import them.

/** A started opencascade.js 2, or replicad's build of it. `Shape` is its `TopoDS_Shape`. */
export interface OpenCascade<Shape extends object = object> {
  readonly TopoDS_Shape: abstract new (...args: never[]) => Shape;
}

/** The shape of an instance that has no type itself, as that of `opencascade.js/dist/node.js`. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type UntypedShape = any;
