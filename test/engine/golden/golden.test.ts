import { describe, expect, test } from 'vitest';
import { Golden } from '../../../src/engine/golden/golden.js';
import { fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { program } from '../../isa/spec/support.js';

const classic = loadIsa('p6-classic');
const isa = fitIsa(classic, { instructions: classic.catalog.keys() });
const strict = new Golden(isa);
const lenient = new Golden(isa, { lenient: true });

function run(golden, text, maxSteps = 1000) {
  return golden.run(program(golden.isa, text), maxSteps);
}

describe('instructions', () => {
  const [A, B] = [0x87654321, 0xfffffff4];
  const operands = `lui $1,${A >>> 16}; ori $1,$1,${A & 0xffff}; addiu $2,$0,-12; sw $1,8($0)`;
  const wide = (name) => `${name}; mfhi $3; mflo $4`;
  test.each([
    ['add $3,$1,$1', 0x0eca8642],
    ['subu $3,$2,$1', B - A],
    ['nor $3,$1,$2', 0xa],
    ['slt $3,$1,$0; sltu $4,$1,$0', 1, 0],
    ['slti $3,$2,-11; sltiu $4,$1,-1', 1, 1],
    ['andi $3,$2,0x8001; xori $4,$0,0x8000', 0x8000, 0x8000],
    ['sra $3,$1,4; srl $4,$1,4', 0xf8765432, 0x08765432],
    ['srav $3,$1,$2; sllv $4,$1,$2', 0xfffff876, 0x32100000],
    ['lb $3,11($0); lbu $4,11($0)', 0xffffff87, 0x87],
    ['lh $3,10($0); lhu $4,8($0)', 0xffff8765, 0x4321],
    ['sb $2,9($0); lw $3,8($0); sh $2,10($0); lw $4,20($2)', 0x8765f421, 0xfff4f421],
    [wide('mult $1,$2'), 5, 0xa740da74],
    [wide('multu $1,$2'), 0x8765431a, 0xa740da74],
    [wide('div $1,$2'), 0xfffffff9, 0x0a0ce512],
    [wide('divu $2,$1'), B - A, 1],
    [wide('mult $2,$2; madd $2,$2; msub $2,$0'), 0, 288],
    ['mul $3,$2,$2', 144],
    ['movz $3,$1,$0; movn $4,$1,$0', A, 0],
    ['bltzal $0,end; nop; move $3,$31; end:', 0x3018],
    ['bgtz $1,end; ori $3,$0,1; blez $1,end; ori $3,$3,2; ori $4,$0,1; end:', 3, 0],
  ])('%s', (text, third, fourth = 0) => {
    expect(run(strict, `${operands}; ${text}`).end).toBe('finished');
    expect([strict.registers[3], strict.registers[4]]).toEqual([third, fourth]);
  });

  test('log writes with their PC and time, and none to $0', () => {
    const { registers, memory } = run(strict, 'ori $0,$0,1; ori $5,$0,0x12; sb $5,7($0)');
    expect([...registers.entries.subarray(0, 4 * registers.count)]).toEqual([0x3004, 5, 0x12, 1]);
    expect([...memory.entries.subarray(0, 4 * memory.count)]).toEqual([0x3008, 4, 0x12000000, 2]);
  });
});

describe('a run ends', () => {
  test.each([
    ['', 'finished'],
    ['end: beq $0,$0,end; nop', 'idle'],
    ['a: nop; j b; nop; c: j a; nop; b: j c; mult $0,$0', 'idle'],
    ['top: addiu $1,$1,1; j top; nop', 'limit'],
    ['ori $1,$0,9; top: addiu $1,$1,-1; bne $1,$0,top; nop', 'finished'],
  ])('%s: %s', (text, end) => {
    expect(run(strict, text).end).toBe(end);
  });
});

describe('what is unpredictable', () => {
  test.each([
    ['div $1,$0', 0x3000, 'division by zero'],
    ['ori $1,$0,0x300c; jalr $1,$1; nop', 0x3004, 'jalr with equal registers'],
    ['lw $1,2($0)', 0x3000, 'a misaligned load'],
    ['sh $1,1($0)', 0x3000, 'a misaligned store'],
    ['sw $1,0x3000($0)', 0x3000, 'an address outside data memory'],
    ['mult $1,$1; mthi $1; mflo $2', 0x3008, 'a read of an unpredictable LO'],
    ['j end; j end; nop; end:', 0x3004, 'a jump in a delay slot'],
    ['j end; end:', 0x3004, 'a jump with no delay slot after it'],
  ])('%s stops a strict run, and only warns in a lenient one', (text, pc, reason) => {
    expect(run(strict, text).end).toBe('unpredictable');
    expect(strict.unpredictable).toEqual({ pc, reason });
    expect(run(lenient, text).end).not.toBe('limit');
    expect(lenient.warnings[0]).toEqual({ pc, reason });
  });

  test('a lenient run keeps HI and LO on division by zero, and wraps addresses', () => {
    expect(run(lenient, 'ori $1,$0,7; mthi $1; div $1,$0; mfhi $2; sw $1,0x4004($0); lw $3,4($0)').end).toBe(
      'finished',
    );
    expect([lenient.registers[2], lenient.registers[3]]).toEqual([7, 7]);
  });

  test('a jump out of the program and an unknown word stop any run', () => {
    expect(run(lenient, 'ori $1,$0,0x3100; jr $1; nop').end).toBe('unpredictable');
    expect(lenient.unpredictable).toEqual({ pc: 0x3100, reason: 'a jump out of the program' });
    expect(lenient.run({ words: [0xfc000000] }, 9).end).toBe('unpredictable');
    expect(lenient.unpredictable.reason).toMatch(/fc000000/);
  });

  test('a refused instruction changes nothing', () => {
    const [word] = program(isa, 'jalr $1,$1').words;
    strict.start({ words: [] });
    expect(strict.execute(strict.numberOf(word), word)).toBe(false);
    expect([strict.pc, strict.inDelaySlot, strict.registers[1], strict.trace.steps]).toEqual([0x3000, false, 0, 0]);
  });

  test('without a reset, so is all that was never written', () => {
    const golden = new Golden(fitIsa(classic, { startsZero: { registers: false, data: false } }));
    const ends = (text) => run(golden, text).end === 'finished';
    expect(['addu $1,$0,$2', 'lw $1,0($0)', 'sb $0,0($0)', 'mfhi $1'].filter(ends)).toEqual([]);
    expect(ends('ori $2,$0,1; addu $1,$0,$2; sw $1,4($0); sb $0,5($0); lw $3,4($0); mthi $0; mfhi $1')).toBe(true);
    expect(ends('.data; .word 5; .text; lw $1,0($0)')).toBe(true);
  });
});

describe('exceptions', () => {
  const golden = new Golden(loadIsa('p7'));
  const handler = '.ktext 0x4180; mfc0 $26,$14; mfc0 $27,$13; mfc0 $28,$12; stop: beq $0,$0,stop; nop';

  test.each([
    ['lui $1,0x4000; add $2,$1,$1', 0x3004, 12 << 2],
    ['lui $1,0x8000; addi $2,$1,-1', 0x3004, 12 << 2],
    ['lw $2,0x3000($0)', 0x3000, 4 << 2],
    ['lh $2,0x7f00($0)', 0x3000, 4 << 2],
    ['sw $0,0x7f18($0)', 0x3000, 5 << 2],
    ['sw $0,0x7f0c($0)', 0x3000, 5 << 2],
    ['nop; bne $0,$0,end; syscall; end:', 0x3004, 2 ** 31 + (8 << 2)],
    ['ori $1,$0,0x3002; jr $1; nop', 0x3002, 4 << 2],
  ])('%s', (text, epc, cause) => {
    expect(run(golden, `${text}; ${handler}`).end).toBe('idle');
    expect([2, 26, 27, 28].map((register) => golden.registers[register])).toEqual([0, epc, cause, 2]);
  });

  test('a word is reserved by its opcode and function alone', () => {
    const { handler: words } = program(golden.isa, handler);
    expect(golden.run({ words: [0x00000021], handler: words }, 99).end).toBe('idle');
    expect(golden.registers[27]).toBe(10 << 2);
    expect(golden.run({ words: [0x00000060], handler: words }, 99).end).toBe('unpredictable');
  });

  test('eret has no delay slot', () => {
    run(golden, 'syscall; mfc0 $1,$12; .ktext 0x4180; ori $2,$0,0x3004; mtc0 $2,$14; eret; ori $3,$0,1');
    expect([golden.trace.end, golden.registers[1], golden.registers[3]]).toEqual(['finished', 0, 0]);
  });

  test.each([
    ['syscall', 'an exception with no handler'],
    ['syscall; .ktext 0x4180; syscall', 'an exception inside the handler'],
  ])('%s is unpredictable', (text, reason) => {
    expect(run(golden, text).end).toBe('unpredictable');
    expect(golden.unpredictable.reason).toBe(reason);
  });

  test('an interrupt needs IE, no EXL, and an unmasked line', () => {
    const taken = (status, lines) => {
      run(golden, `ori $1,$0,${status}; mtc0 $1,$12; ${handler}`);
      golden.state('HWInt')[0] = lines;
      return golden.enter('interrupt');
    };
    expect([taken(0x1001, 4), taken(0x1001, 3), taken(0x1000, 4), taken(0x1003, 4)]).toEqual([
      true,
      false,
      false,
      false,
    ]);
  });
});
