const ALPHABET = '0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$';
const FNV_OFFSET = 0x6c62272e07bb014262b821756295c58dn;
const FNV_PRIME = 0x1000000000000000000013bn;
const VERSION_AND_VARIANT = (0xfn << 76n) | (0x3n << 62n);
/** Version 8 is the one for UUIDs made by a rule of one's own. */
const VERSION_8 = (0x8n << 76n) | (0x2n << 62n);

/** The GlobalId that these parts always give: their 128-bit FNV-1a hash, as a UUID in IFC's 22 characters. */
export function guidOf(...parts: readonly string[]): string {
  let hash = FNV_OFFSET;
  const bytes = new TextEncoder().encode(JSON.stringify(parts));
  // Twice, with a fold between: alone, FNV carries a change towards the high bits only.
  for (let pass = 0; pass < 2; pass++) {
    for (const byte of bytes) hash = BigInt.asUintN(128, (hash ^ BigInt(byte)) * FNV_PRIME);
    hash ^= hash >> 64n;
  }
  const uuid = (hash & ~VERSION_AND_VARIANT) | VERSION_8;
  return Array.from({ length: 22 }, (_, k) => ALPHABET[Number((uuid >> BigInt(6 * (21 - k))) & 63n)]).join('');
}
