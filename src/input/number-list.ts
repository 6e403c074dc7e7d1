const FIRST_CAPACITY = 1024;

/** A growing list of numbers, kept off the JavaScript heap. */
export class NumberList {
  length = 0;
  private store = new Float64Array(FIRST_CAPACITY);

  push(value: number): void {
    if (this.length === this.store.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.length++] = value;
  }

  /** A view, not a copy. */
  values(): Float64Array {
    return this.store.subarray(0, this.length);
  }
}
