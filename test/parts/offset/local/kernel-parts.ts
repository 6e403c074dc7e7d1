import type { Modeller } from '../../../../samples/modeller.js';
import { random } from '../../../support/shapes.js';

const Z = [0, 0, 1] as const;
const isLevel = (points, z: number) => points.every((point) => Math.abs(point[2] - z) < 1e-9);

/** 20 in radius up to 50, then 7 up to 70, with fillets of 4 at the foot, the shoulder and the root of the neck. */
export function bottle(make: Modeller) {
  const plain = make.combine('Fuse', make.cylinder([0, 0, 0], Z, 20, 50), make.cylinder([0, 0, 50], Z, 7, 20));
  return make.fillet(plain, 4, (points) => isLevel(points, 0) || isLevel(points, 50));
}

/** A block on z = 0, perhaps filleted or crowned, with a boss, a pocket or a slanting hole in each of its halves. */
export function randomPart(make: Modeller, seed: number) {
  const next = random(seed);
  const between = (low: number, high: number) => low + (high - low) * next();
  const [length, width, height] = [between(28, 36), between(16, 22), between(14, 20)];
  let part = make.box([-length, -width, 0], [length, width, height]);
  const style = seed % 4;
  if (style === 1 || style === 2) part = make.fillet(part, between(4, 6), ([start, , end]) => start[2] !== end[2]);
  if (style === 2) part = make.fillet(part, between(1, 3), (points) => isLevel(points, height));
  if (style === 3) {
    const poles = [-1, 0, 1].map((x) => [-1, 0, 1].map((y) => [40 * x, 30 * y, height - between(1, 6)] as const));
    part = make.combine('Common', part, make.below(poles, 40));
  }
  for (const side of [-1, 1]) {
    const [x, y, size] = [side * between(11, 14), between(-2, 2), between(3, 6)];
    const slant = [between(-0.2, 0.2), between(-0.2, 0.2), 1] as const;
    const features = [
      () => make.combine('Fuse', part, make.cylinder([x, y, 4], slant, size, height + between(0, 6))),
      () =>
        make.combine('Fuse', part, make.box([x - size, y - size, 4], [x + size, y + size, height + between(0.5, 6)])),
      () => make.combine('Cut', part, make.cylinder([x, y, -5], slant, size, 40)),
      () => make.combine('Cut', part, make.box([x - size, y, between(5, 7)], [x + size, 40, 40])),
    ];
    part = features[Math.floor(features.length * next())]();
  }
  return part;
}
