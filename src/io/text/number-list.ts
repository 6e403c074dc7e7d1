const FIRST_CAPACITY = 1024;

/** A growing list of numbers, kept off the JavaScript heap. */
export class NumberList<Store extends Float64Array | Int32Array> {
  length = 0;
  private store: Store;

  constructor(private readonly Kind: new (length: number) => Store) {
    this.store = new Kind(FIRST_CAPACITY);
  }

  push(value: number): void {
    if (this.length === this.store.length) {
      const larger = new this.Kind(2 * this.length);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.length++] = value;
  }

  /** A view, not a copy. */
  values(): Store {
    return this.store.subarray(0, this.length) as Store;
  }
}
