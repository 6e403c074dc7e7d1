// The kernel's objects are not collected, and some are not freed even by `delete`. A scope frees each in its own way.
import type { OpenCascadeInstance, TopoDS_Shape } from 'opencascade.js/dist/opencascade.full.js';

/** Frees kernel objects together. */
export class Scope {
  private readonly disposals: (() => void)[] = [];

  constructor(readonly oc: OpenCascadeInstance) {}

  /** Runs `work`, and then frees whatever it gave to the scope. */
  static run<T>(oc: OpenCascadeInstance, work: (scope: Scope) => T): T {
    const scope = new Scope(oc);
    try {
      return work(scope);
    } finally {
      for (const dispose of scope.disposals.reverse()) dispose();
    }
  }

  own<T extends { delete(): void }>(object: T): T {
    this.disposals.push(() => object.delete());
    return object;
  }

  /** For a shape, whose `delete` does nothing in opencascade.js: drops its reference and frees its block. */
  ownShape<T extends TopoDS_Shape>(shape: T): T {
    this.disposals.push(() => {
      shape.Nullify();
      this.free(shape);
    });
    return shape;
  }

  /** For any other object whose `delete` does nothing, and which holds no reference. */
  ownPlain<T extends object>(object: T): T {
    this.disposals.push(() => this.free(object));
    return object;
  }

  private free(object: object): void {
    // A custom build may not export `free`; it then loses a few bytes an object.
    (this.oc as { _free?(address: number): void })._free?.((object as { $$: { ptr: number } }).$$.ptr);
  }
}
