import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { disassemble } from '../../../src/isa/asm/disassemble.js';
import { MisfitError } from '../../../src/isa/asm/fit.js';
import { hexWord } from '../../../src/isa/asm/hex.js';
import { fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { corpusFor } from '../../../src/job/corpus/corpus.js';
import { formatEntry, readEntry } from '../../../src/trial/stored/entry.js';
import { build, P6 } from '../../isa/asm/support.js';
import { workspace } from '../../support/cli.js';

const { save } = workspace();
const AT_ZERO = fitIsa(P6, { text: { base: 0 } });

function saveFinding(source, { isa = P6, name = 'cpu', stimulus = {}, file = 'finding.asm' } = {}) {
  const program = build(source, isa);
  const witness = { asm: disassemble(isa, program), words: program.words.map(hexWord) };
  return save(file, formatEntry({ message: 'ori is wrong', program: witness, stimulus }, { name, isa }));
}

test('a saved finding reads back with its stimulus', () => {
  const stimulus = { unknowns: 7, fixed: { 'GRF.x：1': 'ff' }, interrupts: [3, 9], resetAfter: 2 };
  const entry = readEntry(saveFinding('ori $1, $0, 1', { stimulus }), P6);
  expect(entry).toMatchObject({ profile: 'p6-classic', origin: 'found in cpu' });
  expect(entry.test).toEqual({ program: { words: [0x34010001] }, stimulus });
});

test("a design's name cannot add instructions", () => {
  expect(readEntry(saveFinding('nop', { name: 'a\nori $1,$0,1\rlui $1,1' }), P6).test.program.words).toEqual([0]);
});

test('labels, gaps and jump addresses move to another reset address, and other constants do not', () => {
  const source = (base) =>
    `ori $2,$0,8\nori $1,$0,${base + 16}\njr $1\nnop\nj far\nnop\n.text ${base + 0x400}\nfar: nop`;
  expect(readEntry(saveFinding(source(0x3000)), AT_ZERO).test.program).toEqual(build(source(0), AT_ZERO));
  expect(readEntry(saveFinding(source(0), { isa: AT_ZERO }), P6).test.program).toEqual(build(source(0x3000)));
});

test('an entry with an instruction that the spec has never heard of is a misfit, not a mistake', () => {
  const file = save('invented.asm', '# format: 1\n# needs: frob\nfrob $1');
  expect(() => readEntry(file, P6)).toThrow(MisfitError);
});

test.each([
  ['# format: 2', /:1:11: error: format 2 is newer/],
  ['# format: 1\n# stimulus: {unknowns: 1}', /:2:13: error: .*not valid JSON/],
  ['# format: 1\n# stimulus: {"interrupts": [5, 2]}', /wrong "interrupts"/],
  ['# format: 1\n# base: here', /base cannot be "here"/],
])('the header %j is refused', (header, message) => {
  expect(() => readEntry(save('bad.asm', `${header}\nnop`), P6)).toThrow(message);
});

test('comments are not a header unless they give a format', () => {
  expect(readEntry(save('plain.asm', '# needs: more tests\nnop'), P6).test.program.words).toEqual([0]);
});

test("a user's corpus comes first, and a mistake in it is not passed over", () => {
  const mine = saveFinding('ori $1,$0,1', { file: 'mine/a.asm' });
  const lacking = saveFinding('mult $1,$2', { file: 'mine/deep/b.asm' });
  const design = { isa: loadIsa('p4') };
  const { entries, skipped } = corpusFor(design, [dirname(mine), `${dirname(mine)}-absent`]);
  expect([entries[0].file, skipped[0]]).toEqual([mine, lacking]);
  save('mine/c.asm', 'orri $1,$0,1');
  expect(() => corpusFor(design, [dirname(mine)])).toThrow(/c.asm:1:1.*\n.*did you mean "ori"/);
});
