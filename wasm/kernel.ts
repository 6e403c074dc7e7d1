// Starts OpenCascade quickly and without traces, and resets its memory after each task.
import createModule, { type OpenCascadeInstance } from 'opencascade.js/dist/opencascade.full.js';
import { compileKernel, inNode } from './binary.js';
import { guardCalls } from './guarded-calls.js';
import { LazyBindings } from './lazy-bindings.js';

/** The parts of Emscripten's module that its types leave out. */
interface Runtime {
  HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(address: number): void;
  stackSave(): number;
  stackRestore(address: number): void;
}

/** Larger than any gap in the heap of a fresh kernel, so that a block of this size marks the heap's end. */
const PROBE_BYTES = 32 << 20;

/** OpenCascade, lent out for one task at a time. */
export class Kernel {
  private readonly runtime: Runtime;
  private readonly stack: number;
  private freshMemory?: Uint8Array;

  constructor(private readonly oc: OpenCascadeInstance) {
    this.runtime = oc as unknown as Runtime;
    this.stack = this.runtime.stackSave();
  }

  /**
   * Runs `task`, then puts the kernel's memory back as it was at the start. So no leak, global setting or crash
   * reaches the next task, and equal tasks give equal results. No kernel object may outlive the task.
   */
  run<T>(task: (oc: OpenCascadeInstance) => T): T {
    const { runtime } = this;
    if (!this.freshMemory) {
      const heapEnd = runtime._malloc(PROBE_BYTES);
      runtime._free(heapEnd);
      this.freshMemory = runtime.HEAPU8.slice(0, heapEnd);
    }
    try {
      return task(this.oc);
    } finally {
      runtime.HEAPU8.set(this.freshMemory);
      runtime.stackRestore(this.stack);
    }
  }
}

/** In Node the glue code reads `__dirname` and adds listeners, all before it returns. Neither outlasts the call. */
function leavingNoTrace<T>(start: () => T): T {
  if (!inNode) return start();
  const emitter: NodeJS.EventEmitter = process;
  const events = ['uncaughtException', 'unhandledRejection'];
  const before = events.flatMap((event) => emitter.listeners(event));
  const lent = !('__dirname' in globalThis);
  if (lent) Reflect.set(globalThis, '__dirname', '');
  try {
    return start();
  } finally {
    if (lent) Reflect.deleteProperty(globalThis, '__dirname');
    for (const event of events) {
      for (const listener of emitter.listeners(event)) {
        if (!before.includes(listener)) emitter.off(event, listener as () => void);
      }
    }
  }
}

async function start(location?: string): Promise<Kernel> {
  const compiled = await compileKernel(location);
  return new Promise((resolve, reject) => {
    const silent = (): void => {};
    let bindings: LazyBindings;
    const module = {
      print: silent,
      printErr: silent,
      // The stock handler sets the exit code of the process.
      quit(_status: number, error: unknown): never {
        throw error;
      },
      instantiateWasm(imports: WebAssembly.Imports, receive: (instance: WebAssembly.Instance) => void): object {
        bindings = new LazyBindings(module, imports.a);
        const connectGuards = guardCalls(imports.a);
        WebAssembly.instantiate(compiled, imports)
          .then((instance) => {
            connectGuards(instance.exports);
            receive(instance);
          })
          .catch(reject);
        return {};
      },
    };
    const create = createModule as (settings: object) => Promise<unknown>;
    leavingNoTrace(() => create(module))
      .then(() => resolve(new Kernel(bindings.view() as unknown as OpenCascadeInstance)))
      .catch(reject);
  });
}

let loading: Promise<Kernel> | undefined;

/** The kernel of this thread, started by the first call. After a failed start the next call tries again. */
export function openKernel(location?: string): Promise<Kernel> {
  loading ??= start(location).catch((error: unknown) => {
    loading = undefined;
    throw error;
  });
  return loading;
}
