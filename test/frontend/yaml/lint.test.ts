import { describe, expect, test } from 'vitest';
import { edited, errorsOf, load } from './support.js';

function summary(text) {
  return errorsOf(text).map(({ message, found }) => [found, message]);
}

describe('the slips in the documents behind the bundled designs', () => {
  test('a seven-bit opcode', () => {
    expect(summary(edited('minimal', ['101011 ', '1010111']))).toEqual([
      ['1010111', 'Op under sw is 1010111, which has 7 bits instead of 6'],
    ]);
  });

  test('Cyrillic letters and a long opcode, all in one run', () => {
    const errors = errorsOf(
      edited(
        'case-decoder',
        ['101011 ', '1010111'],
        [
          'RegSrc[1]   0       0       X       0       0       X',
          'RegSrc[1]   0       0       X       0       0       Х',
        ],
        ['MemWrite    0       0       0       0', 'MemWrite    0       0       0       р'],
      ),
    );
    expect(errors).toMatchObject([
      { found: '1010111' },
      { found: 'Х', message: 'RegSrc[1] under sw is "Х", which only looks like x', remedy: /Cyrillic \(U\+0425\)/ },
      { found: 'р', message: 'MemWrite under ori is "р", which is not a value', remedy: /Cyrillic \(U\+0440\)/ },
    ]);
  });

  test('a cell with one digit too few', () => {
    const text = edited('traced', ['ALUop       00      01      10      00', 'ALUop       00      01      10      1 ']);
    expect(summary(text)).toEqual([['1', 'ALUop under lw is 1, which has 1 bit instead of 2']]);
  });

  test('two reset addresses', () => {
    expect(summary(edited('traced', ['next: NPC.NPC', 'next: "reset ? 0 : NPC.NPC"']))).toEqual([
      ['0x3000,', 'two reset addresses: PC resets to 0x3000, but its next value to 0x0'],
    ]);
    expect(summary(edited('traced', ['base: 0x3000', 'base: 0']))).toEqual([
      ['0', 'two reset addresses: IM starts at 0x0, but PC at 0x3000'],
    ]);
  });

  test('a port narrower than its row, and two-digit cells in a three-bit row', () => {
    const text = edited(
      'extended',
      ['Shift[4:0], ALUOp[2:0]', 'Shift[4:0], ALUOp[1:0]'],
      ['01     011    XX', '01     11     XX'],
      ['XX     XXX    XX    X     XX    X      0\n    jalr', 'XX     XX     XX    X     XX    X      0\n    jalr'],
    );
    expect(summary(text)).toEqual(
      expect.arrayContaining([
        ['XX', 'WDSel under jr is XX, which has 2 bits instead of 3'],
        ['11', 'WDSel under lui is 11, which has 2 bits instead of 3'],
        ['ALUOp[1:0]', 'ALU.ALUOp has 2 bits, but the ALUOp that drives it has 3'],
      ]),
    );
  });

  test('a misread instruction name', () => {
    expect(errorsOf(edited('minimal', ['sw      beq', 'sw      beg']))).toMatchObject([
      { found: 'beg', remedy: /did you mean "beq"/ },
    ]);
    expect(errorsOf(edited('minimal', ['ori     lw', 'ori     1w']))).toMatchObject([{ found: '1w' }]);
  });
});

describe('lint', () => {
  test.each([
    ['a duplicate opcode', ['100001  100011', '100001  100001'], /subu and addu both have the opcode 000000 100001/],
    ['an opcode unlike the spec', ['001111', '001110'], /Op of lui is 001110, but the spec has 001111/],
    ['a funct where the spec has an operand', ['100001  100011', '100001  100011  000000'], /has an operand there/],
    ['a letter O for a zero', ['Jump        0', 'Jump        O'], /only looks like 0/],
    ['a digit that is not binary', ['Jump        0', 'Jump        2'], /not a value/],
    ['a blank cell', ['Jump        0       0', 'Jump        0        '], /Jump under subu is blank/],
    ['a missing bit', ['ALUOp[1] ', 'ALUOp[3] '], /skip or repeat a bit/],
    ['an undriven signal', ['1: Data }', '1: Dat }'], /nothing drives "Dat"/],
    ['an undriven input', ['  ALU.SrcA: RD1\n', ''], /nothing drives ALU.SrcA/],
    ['an input that no unit has', ['ALU.SrcA:', 'ALU.SrcC:'], /ALU.SrcC is not an input/],
    ['two drivers', ['  Data: DM', '  RegDst[0:0]: RD1[0]\n  PC: 0\n  Data: DM'], /PC is driven twice/],
    ['a wrong width', ['0: Instr[20:16]', '0: Instr[21:16]'], /needs 6 bits, but this has 5/],
    ['a short select value', ['100: SrcA', '10: SrcA'], /"10" has 2 bits, but the select has 3/],
    ['a loop through a unit', ['ALU.SrcA: RD1', 'ALU.SrcA: WD'], /combinational loop: .*WD/],
    ['a loop through the table', ['ALUSrc      0   ', 'ALUSrc      ALU.Zero '], /combinational loop: .*ALUSrc/],
    ['a table that decodes nothing', ['  Op: Instr[31:26]\n  Funct: Instr[5:0]\n', ''], /no row of this table/],
    ['a PC without reset', ['reset: 0, next', 'next'], /reset does not give PC a fixed word address/],
    ['no data memory', ['    holds: data\n', ''], /no memory holds the data/],
  ])('finds %s', (_, edit, message) => {
    const errors = errorsOf(edited('minimal', edit));
    expect(errors.map((error) => error.message)).toContainEqual(expect.stringMatching(message));
    for (const { at, remedy } of errors) expect([at.line, at.column, remedy]).not.toContain(undefined);
  });

  test('reports unrelated errors together, and nothing that merely follows from them', () => {
    const text = edited(
      'minimal',
      ['001111', '001110'],
      ['RD1: GRF[Instr[25:21]]', 'RD1: GRF[Instr[26:21]]'],
      ['Data: DM[MemAddr]', 'Data: DM[MemAddr] + Data'],
      ['Branch & ALU.Zero', 'Branch & ALU.zer'],
    );
    expect(errorsOf(text).map(({ message }) => message)).toEqual([
      'Op of lui is 001110, but the spec has 001111',
      'an address of GRF needs 5 bits, but this has 6',
      'combinational loop: Data <- Data',
      'nothing drives "ALU.zer"',
    ]);
  });

  test('refuses a control signal that is also defined under signals', () => {
    expect(errorsOf('extends: minimal\nsignals: { "MemWrite[0:0]": 1 }')).toContainEqual(
      expect.objectContaining({ found: 'MemWrite', message: expect.stringContaining('it is no opcode') }),
    );
  });

  test.each([
    ['extends: minimal\nsignals: { MemAdr: 0 }', 'did you mean "MemAddr"?'],
    ['extends: equations\ncontrol: { equations: { MemWrit: lw } }', 'did you mean "MemWrite"?'],
  ])('warns of an override that misses: %j', (text, remedy) => {
    expect(load(text).diagnostics).toMatchObject([{ severity: 'warning', remedy }]);
  });

  test('warns of a control signal that nothing reads', () => {
    const { diagnostics } = load(edited('minimal', ['Branch & ALU.Zero', 'ALU.Zero']));
    expect(diagnostics).toMatchObject([{ severity: 'warning', message: 'nothing reads Branch' }]);
  });
});
