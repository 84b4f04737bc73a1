import fc from 'fast-check';
import { expect, test } from 'vitest';
import { disassemble, formatInstruction } from '../../../src/isa/asm/disassemble.js';
import { loadIsa } from '../../../src/isa/spec/load.js';
import { build, P6 } from './support.js';

const P7 = loadIsa('p7-classic');
const anyWord = fc.integer({ min: 0, max: 0xffffffff });
const instruction = fc
  .tuple(fc.constantFrom(...P7.instructions), fc.oneof(anyWord, fc.nat(40)))
  .map(([{ mask, match }, bits]) => ((bits & ~mask) | match) >>> 0);
const segment = fc
  .array(
    fc.oneof(
      instruction,
      instruction,
      anyWord,
      fc.nat(80).map((count) => Array(count + 1).fill(0)),
    ),
    { minLength: 1 },
  )
  .map((parts) => parts.flat());

test('any program assembles back to the same words', () => {
  const data = fc.array(fc.constantFrom(0, 1, 0xffffffff)).map((words) => [...words, 5]);
  const programs = fc.record({ words: segment, handler: segment, data }, { requiredKeys: ['words'] });
  const roundTrip = (program, spellOut) => expect(build(disassemble(P7, program, { spellOut }), P7)).toEqual(program);
  fc.assert(
    fc.property(programs, fc.boolean(), (program, spellOut) => void roundTrip(program, spellOut)),
    { seed: 1, numRuns: 500 },
  );
});

test('targets get labels, and zeros that a jump passes over are left out', () => {
  const program = build(
    'back: lw $1,-4($2)\nbeq $1,$0,far\n.text 0x3400\nfar: ori $1,$0,255\nbne $1,$0,back\njal end\nend:',
  );
  expect(disassemble(P6, program)).toBe(`L1:
    lw $1, -4($2)
    beq $1, $0, L2
    nop
.text 0x3400  # after 253 nops
L2:
    ori $1, $0, 0xff
    bne $1, $0, L1
    jal L3
L3:
`);
});

test('nops that run are kept, so that MARS runs them too', () => {
  expect(disassemble(P6, { words: Array(20).fill(0) })).toBe('    nop\n'.repeat(20));
});

test('a single instruction shows its target as an address', () => {
  expect(formatInstruction(P6, 0x1000ffff, 0x3008)).toBe('beq $0, $0, 0x3008');
});
