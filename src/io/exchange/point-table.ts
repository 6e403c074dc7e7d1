/** Slots in the table. Repeats are mostly a face or a row of faces apart, so more would save few bytes. */
const SLOTS = 1 << 16;

const key = new Float64Array(3);
const words = new Int32Array(key.buffer);

/** Remembers the entities of recent points in a fixed amount of memory, so that a repeated one is written once. */
export class PointTable {
  /** By slot. 0 for a point that has no entity yet. */
  readonly ids = new Int32Array(SLOTS);
  private readonly points = new Float64Array(3 * SLOTS);

  /** The slot of a point. Another that had it is forgotten. */
  slotOf(x: number, y: number, z: number): number {
    // Adding 0 makes -0 the same key as 0.
    key[0] = x + 0;
    key[1] = y + 0;
    key[2] = z + 0;
    let hash = 0;
    for (let k = 0; k < 6; k++) hash = Math.imul(hash ^ words[k] ^ (hash >>> 15), 0x9e3779b1);
    const slot = hash >>> 16;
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
