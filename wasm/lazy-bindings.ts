/**
 * At start-up the kernel registers 24,000 classes and 92,000 members with embind, which generates code for each.
 * Here those calls are only noted, and passed on when a class is first named or a member first called.
 */
import { notThePinnedBuild, requirePatchable } from './binary.js';

type Register = (...args: number[]) => void;
type Holder = Record<string, unknown>;
type Method = (this: unknown, ...args: unknown[]) => unknown;

/** The minified names of embind's imports in the pinned build of opencascade.js. */
const IMPORTS = { class: 'i', constructor: 'k', method: 'd', staticMethod: 'm', enum: 'Q', enumValue: 'P', field: 'R' };
const ARITIES = { i: 13, k: 6, d: 8, m: 7, Q: 4, P: 3, R: 10 };
type Kind = keyof typeof IMPORTS;
const KINDS = Object.keys(IMPORTS) as Kind[];

/** A call takes this many words in the log: its kind, the previous call about the same type, and its arguments. */
const STRIDE = 15;
/** Room for every call of the pinned build. */
const CAPACITY = 160_000;
const NONE = -1;

export class LazyBindings {
  private readonly log = new Int32Array(STRIDE * CAPACITY);
  private end = 0;
  private readonly register = {} as Record<Kind, Register>;
  /** The latest call about each type that is not bound yet. */
  private readonly latest = new Map<number, number>();
  /** The class that each pointer type points to. */
  private readonly pointees = new Map<number, number>();
  private readonly typesByName = new Map<string, number>();

  /** Diverts the registering functions among `imports`. Emscripten's `module` receives what is bound. */
  constructor(
    private readonly module: Holder,
    imports: WebAssembly.ModuleImports,
  ) {
    requirePatchable(imports, ARITIES);
    KINDS.forEach((kind, index) => {
      this.register[kind] = imports[IMPORTS[kind]] as Register;
      imports[IMPORTS[kind]] = (...args: number[]): void => this.note(index, args);
    });
  }

  /**
   * The module, with every class and enumeration in reach.
   * A returned pointer has its most derived class only if that class was named before.
   */
  view(): Holder {
    if (!this.typesByName.has('TopoDS_Shape')) throw notThePinnedBuild('its classes were registered another way');
    if (this.end > this.log.length) throw notThePinnedBuild('it registers too many members');
    return new Proxy(this.module, {
      get: (module, name: string) => {
        if (!(name in module)) this.bindType(this.typesByName.get(name) ?? 0);
        return module[name];
      },
    });
  }

  private note(kindIndex: number, args: number[]): void {
    const { log, end } = this;
    const [type] = args;
    log[end] = kindIndex;
    log[end + 1] = this.latest.get(type) ?? NONE;
    for (let k = 0; k < args.length; k++) log[end + 2 + k] = args[k];
    this.latest.set(type, end);
    this.end += STRIDE;
    if (KINDS[kindIndex] === 'class') {
      this.pointees.set(args[1], type).set(args[2], type);
      this.typesByName.set(this.text(args[10]), type);
    } else if (KINDS[kindIndex] === 'enum') this.typesByName.set(this.text(args[1]), type);
  }

  private text(address: number): string {
    const heap = this.module.HEAPU8 as Uint8Array;
    return String.fromCharCode.apply(null, heap.subarray(address, heap.indexOf(0, address)) as unknown as number[]);
  }

  private bindSignature(count: number, address: number): void {
    for (const type of (this.module.HEAP32 as Int32Array).slice(address / 4, address / 4 + count)) this.bindType(type);
  }

  private bindType(typeOrPointer: number): void {
    const type = this.pointees.get(typeOrPointer) ?? typeOrPointer;
    const calls: [Kind, number[]][] = [];
    for (let at = this.latest.get(type) ?? NONE; at !== NONE; at = this.log[at + 1]) {
      calls.unshift([KINDS[this.log[at]], Array.from(this.log.subarray(at + 2, at + STRIDE))]);
    }
    this.latest.delete(type);
    let owner = {} as Holder;
    for (const [kind, args] of calls) {
      if (kind === 'method') this.defer(owner.prototype as Holder, kind, args);
      else if (kind === 'staticMethod') this.defer(owner, kind, args);
      else {
        if (kind === 'class') this.bindType(args[3]);
        if (kind === 'constructor') this.bindSignature(args[1], args[2]);
        if (kind === 'field') this.bindType(args[2]);
        this.register[kind](...args);
        if (kind === 'class') owner = this.module[this.text(args[10])] as Holder;
      }
    }
  }

  /** Puts a stand-in on `holder` that binds the member, with the types of its signature, at its first call. */
  private defer(holder: Holder, kind: Kind, args: number[]): void {
    const name = this.text(args[1]);
    const bind = (): Method => {
      this.bindSignature(args[2], args[3]);
      // Embind would take the stand-in, or one that is inherited, for an overload.
      holder[name] = undefined;
      this.register[kind](...args);
      return holder[name] as Method;
    };
    let bound: Method | undefined;
    holder[name] = function (this: unknown, ...values: unknown[]): unknown {
      return (bound ??= bind()).apply(this, values);
    };
  }
}
