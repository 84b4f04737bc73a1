import { expect, test } from 'vitest';
import { Golden } from '../../../src/engine/golden/golden.js';
import { pseudoFile } from '../../../src/isa/asm/pseudo-file.js';
import { fitIsa } from '../../../src/isa/spec/load.js';
import { build, P6 } from './support.js';

const words = (text, isa) => build(`.data 8\nitem:\n.text\n${text.replaceAll(';', '\n')}\nend:`, isa).words;

test.each([
  ['li $8, -1', 'addiu $8, $0, -1'],
  ['li $8, 0x8000', 'ori $8, $0, 0x8000'],
  ['li $8, 0x10000', 'lui $1, 1; ori $8, $1, 0'],
  ['la $8, item', 'addi $8, $0, 8'],
  ['la $8, item+0', 'lui $1, 0; ori $8, $1, 8'],
  ['addu $8, $9, 1', 'lui $1, 0; ori $1, $1, 1; addu $8, $9, $1'],
  ['addi $8, $9, 0xffff', 'lui $1, 0; ori $1, $1, 0xffff; add $8, $9, $1'],
  ['ori $8, 5', 'ori $8, $8, 5'],
  ['lw $8, item($9)', 'lw $8, 8($9)'],
  ['lw $8, 0x8000($9)', 'ori $1, $0, 0x8000; addu $1, $1, $9; lw $8, 0($1)'],
  ['sb $8, item+0x7ffc', 'lui $1, 1; sb $8, -0x7ffc($1)'],
  ['bgt $8, 0x1ffff, end', 'lui $1, 2; ori $1, $1, 0; slt $1, $8, $1; beq $1, $0, end'],
  ['jalr $8', 'jalr $31, $8'],
  ['div $8, $9, $10', 'bne $10, $0, on; nop; .word 13; on: div $9, $10; mflo $8'],
])('%s is %s', (pseudo, real) => {
  expect(words(pseudo)).toEqual(words(real));
});

test('without a delay slot, a guard has no nop', () => {
  const isa = fitIsa(P6, { delaySlot: false });
  expect(words('rem $8, $9, $10', isa)).toEqual(words('bne $10, $0, on; .word 13; on: div $9, $10; mfhi $8', isa));
});

test('an address beyond 16 bits takes two instructions', () => {
  const isa = fitIsa(P6, { text: { base: 0x400000 } });
  expect(words('la $8, end', isa)).toEqual(words('lui $1, 0x40; ori $8, $1, 8', isa));
});

const RELATIONS = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
};
const COMPARISONS = [...pseudoFile(P6).forms.keys()].filter((name) => /^[sb](eq|ne|[lg][te]u?)$/.test(name));
const VALUES = [-70000, -1, 0, 5, 70000];
const golden = new Golden(P6);

test.each(COMPARISONS)('%s compares with a register and with a number', (name) => {
  const holds = (a, b) =>
    name.endsWith('u') ? RELATIONS[name.slice(1, 3)](a >>> 0, b >>> 0) : RELATIONS[name.slice(1)](a, b);
  for (const [a, b] of VALUES.flatMap((a) => VALUES.map((b) => [a, b]))) {
    for (const right of ['$9', b]) {
      const use = name[0] === 's' ? `${name} $2, $8, ${right}` : `li $2, 1; ${name} $8, ${right}, end; nop; li $2, 0`;
      golden.run({ words: words(`li $8, ${a}; li $9, ${b}; ${use}`) }, 100);
      expect(golden.registers[2], `${a} and ${b}: ${use}`).toBe(Number(holds(a, b)));
    }
  }
});
