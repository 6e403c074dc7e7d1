/** Slots in the table. Repeats are mostly a face or a row of faces apart, so more would save few bytes. */
const SLOTS = 1 << 14;

const key = new Float64Array(3);
const words = new Int32Array(key.buffer);

/** Remembers the entities of recent points in a fixed amount of memory, so that a repeated one is written once. */
export class PointTable {
  /** By slot. 0 for a point that has no entity yet. */
  readonly ids = new Int32Array(SLOTS);
  private readonly points = new Float64Array(3 * SLOTS);

  /** The slot of the point that has `width` coordinates from `at` on. Another that had it is forgotten. */
  slotOf(coordinates: Float64Array, at: number, width: number): number {
    // Adding 0 makes -0 the same key as 0.
    const x = (key[0] = coordinates[at] + 0);
    const y = (key[1] = coordinates[at + 1] + 0);
    const z = (key[2] = width === 3 ? coordinates[at + 2] + 0 : Infinity);
    let hash = 0;
    for (let k = 0; k < 6; k++) hash = Math.imul(hash ^ words[k] ^ (hash >>> 15), 0x9e3779b1);
    const slot = hash >>> 18;
    const { points } = this;
    if (points[3 * slot] !== x || points[3 * slot + 1] !== y || points[3 * slot + 2] !== z) {
      points[3 * slot] = x;
      points[3 * slot + 1] = y;
      points[3 * slot + 2] = z;
      this.ids[slot] = 0;
    }
    return slot;
  }
}
