/** A channel of linear RGB in sRGB. Files keep it in single precision, so a share that is near a whole byte was one. */
export function toSrgb(linear: number): number {
  const share = linear <= 0.0031308 ? 12.92 * linear : 1.055 * linear ** (1 / 2.4) - 0.055;
  const byte = Math.round(255 * share) / 255;
  return Math.abs(share - byte) < 1e-4 ? byte : Math.round(1e5 * share) / 1e5;
}
