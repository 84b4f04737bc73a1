/** Says what a design was held to. */
import type { Checked } from '../core/result/checked.js';
import { hexAddress } from '../isa/asm/hex.js';
import { labelled, wrapped } from './text/layout.js';
import { count } from './words.js';

const CHOSEN = {
  named: 'as you asked',
  declared: 'as the design says',
  detected: 'detected; --profile overrides this',
  listed: "with the design's own set of instructions",
};

export function describeMemories({ resetAddress, programWords, dataWords }: Checked): string {
  const start = hexAddress(Number.parseInt(resetAddress, 16));
  return `${count(programWords, 'program word')} from ${start}, ${count(dataWords, 'data word')}`;
}

/** A label and a sentence for each line. */
export function describeChecked(checked: Checked, withDesign: boolean): [label: string, text: string][] {
  const { design, profile, chosen, delaySlot, byteOrder, overflow, instructions, leftOut } = checked;
  const dialect = [
    ...(checked.knowsNoSlot ? [] : [`${delaySlot ? 'a' : 'no'} delay slot`]),
    ...(byteOrder === 'big' ? ['big-endian data'] : []),
    ...(overflow === 'keep' ? ['no write on overflow'] : []),
    ...(checked.links ? ['links that count words'] : []),
  ];
  return [
    ['held to', `${withDesign ? `${design}: ` : ''}${profile} (${CHOSEN[chosen]})`],
    ['with', [...dialect, describeMemories(checked)].join(', ')],
    ['checked', instructions.join(' ')],
    ...leftOut.map((text): [string, string] => ['left out', text]),
  ];
}

export function checkedLines(checked: Checked, withDesign: boolean): string[] {
  return describeChecked(checked, withDesign).flatMap(([label, text]) =>
    labelled(label, wrapped(text.split(' '), ' ')),
  );
}
