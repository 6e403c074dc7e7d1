// A growing set of points, in cubes, which tells quickly whether one of them is near a place.
import { distance, type Vec3 } from '../../math/vec3.js';

/** Cubes may share a key, which costs only time. */
const keyOf = (i: number, j: number, k: number): number => (Math.imul(i, 7919) + Math.imul(j, 1_299_709) + k) >> 0;

export class Spots {
  readonly points: Vec3[] = [];
  private readonly cubes = new Map<number, Vec3[]>();

  /** @param side Of a cube: about the largest distance that will be asked for. */
  constructor(private readonly side: number) {}

  add(point: Vec3): void {
    const [i, j, k] = point.map((x) => Math.floor(x / this.side));
    const key = keyOf(i, j, k);
    (this.cubes.get(key) ?? this.cubes.set(key, []).get(key)!).push(point);
    this.points.push(point);
  }

  hasWithin(point: Vec3, radius: number): boolean {
    const [low, high] = [-radius, radius].map((by) => point.map((x) => Math.floor((x + by) / this.side) | 0));
    for (let i = low[0]; i <= high[0]; i++) {
      for (let j = low[1]; j <= high[1]; j++) {
        for (let k = low[2]; k <= high[2]; k++) {
          if (this.cubes.get(keyOf(i, j, k))?.some((other) => distance(other, point) < radius)) return true;
        }
      }
    }
    return false;
  }
}
