/** The values of `x` and of uninitialised state. They depend on names alone, so an edit elsewhere leaves them be. */

export function hashName(name: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < name.length; i++) hash = Math.imul(hash ^ name.charCodeAt(i), 0x01000193);
  return hash;
}

function mix(value: number): number {
  const a = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  const b = Math.imul(a ^ (a >>> 15), 0x846ca68b);
  return b ^ (b >>> 16);
}

/** 32 bits for the thing with that hashed name: zeros for seed 0, ones for seed 1, else mixed. */
export function unknownWord(seed: number, hash: number): number {
  return seed === 0 || seed === 1 ? -seed : mix(mix(seed) ^ hash);
}

/** Gives cells their unknown values. `cells` has three numbers for each: its index in `state`, hash and mask. */
export function scrambleCells(state: Uint32Array, cells: Int32Array, seed: number): void {
  const salt = mix(seed);
  const ones = seed === 1 ? -1 : 0;
  for (let i = 0; i < cells.length; i += 3) state[cells[i]] = (mix(salt ^ cells[i + 1]) | ones) & cells[i + 2];
}

/** The low `width` bits of a word, all 32 for a greater width. */
export function lowBits(width: number): number {
  return width >= 32 ? -1 : ~(-1 << width);
}

export function limbOf(value: bigint, limb: number): number {
  return Number(BigInt.asUintN(32, value >> BigInt(32 * limb)));
}
