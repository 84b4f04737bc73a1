/** The memory configurations of MARS and of the course's builds of it, which change the words that a program gives. */
import { reject } from '../../core/input/diagnostic.js';
import type { Isa } from '../spec/isa.js';
import { fitIsa } from '../spec/load.js';
import type { Region } from '../spec/parts.js';
import type { AssemblyLayout } from '../spec/spec.js';
import { hexAddress } from './hex.js';
import { pseudoFile } from './pseudo-file.js';

type Layout = AssemblyLayout & Record<'text' | 'data', Region>;

const AT_ZERO = { data: { base: 0, words: 3072 }, extern: 0x1000, kernelData: 0x5000 };
const LARGE_TEXT = { ...AT_ZERO, text: { base: 0x3000, words: 13312 }, isCompact: false };

export const LAYOUTS: Record<string, Layout> = {
  Default: {
    text: { base: 0x400000, words: 65536 },
    data: { base: 0x10010000, words: 65536 },
    ...{ extern: 0x10000000, kernelData: 0x90000000, isCompact: false },
  },
  CompactDataAtZero: { ...AT_ZERO, text: { base: 0x3000, words: 4096 }, isCompact: true },
  CompactTextAtZero: {
    ...AT_ZERO,
    text: { base: 0, words: 1024 },
    data: { base: 0x2000, words: 2048 },
    isCompact: true,
  },
  CompactLargeText: LARGE_TEXT,
  LargeText: LARGE_TEXT,
  FixedCompactLargeText: { ...LARGE_TEXT, text: { base: 0x3000, words: 4096 }, kernelData: 0x8000 },
};

/** The one that was chosen, or else CompactDataAtZero moved to the memories of `isa`. */
export function layoutOf({ spec, text, data }: Isa): AssemblyLayout {
  const [extern, kernelData] = [AT_ZERO.extern, AT_ZERO.kernelData].map((offset) => data.base + offset);
  return spec.layout ?? { extern, kernelData, isCompact: text.base < 0x8000 && data.base < 0x8000 };
}

/** `takes` says how much of the memories comes from the layout, and not from `isa`. */
export function withLayout(isa: Isa, name: string, takes: 'nothing' | 'bases' | 'bases and sizes'): Isa {
  const layout = LAYOUTS[name];
  if (pseudoFile(isa).notation !== 'mars')
    reject(undefined, `${name} is a layout of MARS, which does not assemble ${isa.name}`, 'leave out --layout');
  const moves = layout.text.base !== isa.text.base || layout.data.base !== isa.data.base;
  if (moves && (takes === 'nothing' || isa.exceptions)) {
    const places = ({ text, data }: Layout | Isa): string =>
      `text at ${hexAddress(text.base)} and data at ${hexAddress(data.base)}`;
    reject(
      undefined,
      `${name} has ${places(layout)}, but ${isa.name} has ${places(isa)}`,
      'choose another --layout, or leave it out',
    );
  }
  const region = ({ base, words }: Region): Partial<Region> =>
    takes === 'bases and sizes' ? { base, words } : { base };
  const moved = fitIsa(isa, { text: region(layout.text), data: region(layout.data) });
  return { ...moved, spec: { ...moved.spec, layout } };
}
