import { describe, expect, test } from 'vitest';
import { loadDesign } from '../../../src/discover/load.js';
import { fitIsa } from '../../../src/isa/spec/load.js';
import { designs } from '../../frontend/verilog/support.js';
import { proved } from '../../support/proofs.js';

const { derive } = designs();
const edited = (...edits) =>
  loadDesign(
    derive(
      'five-stage',
      edits.map((edit) => ['mips.v', ...edit]),
    ),
  );

async function expectProved(design) {
  const { proofs } = await proved(await design);
  expect(proofs[0], proofs[0].scope).toMatchObject({ name: 'all programs', status: 'proved' });
  return proofs.map(({ name }) => name);
}

test('a pipeline that does not stall for an instruction which writes $0 keeps its cuts', async () => {
  const lax = ['rs_waits || rt_waits', '(rs_waits || rt_waits) && !(d_instr[31:26] == 13 && d_rt == 0 && d_rs == 23)'];
  expect(await expectProved(edited(lax))).toContain('rs at alu.a');
});

describe('a multiplier that is cleared from D', () => {
  const source = (clears) =>
    edited(
      [
        '.instr(d_instr)',
        ".instr(d_multu || d_sets ? {d_instr[31:16], 16'h20} : d_moves ? {16'b0, d_instr[15:11], 11'h20} : d_instr)",
      ],
      [
        '  // Decode',
        `wire d_multu = d_instr[31:26] == 0 && d_instr[5:0] == 25;
        wire d_moves = d_instr[31:26] == 0 && (d_instr[5:0] == 16 || d_instr[5:0] == 18);
        wire d_sets = d_instr[31:26] == 0 && (d_instr[5:0] == 17 || d_instr[5:0] == 19);
        reg e_multu, e_moves, e_sets, e_low;
        reg [2:0] count;
        reg [31:0] hi, lo;
        reg [63:0] product;`,
      ],
      ['rs_waits || rt_waits', 'rs_waits || rt_waits || (d_moves || d_sets) && (e_multu || count != 0)'],
      [
        'e_link : e_alu_result;',
        `e_link : e_moves ? (e_low ? lo : hi) : e_alu_result;
        {e_multu, e_moves, e_sets, e_low} <= reset || stall ? 4'b0 : {d_multu, d_moves, d_sets, d_instr[1]};
        if (reset || ${clears}) {hi, lo, count} <= 0;
        else if (e_sets && e_low) lo <= e_rs_value;
        else if (e_sets) hi <= e_rs_value;
        else if (e_multu) begin
          product <= e_rs_value * e_rt_value;
          count <= 5;
        end else if (count != 0) begin
          count <= count - 1;
          if (count == 1) {hi, lo} <= product;
        end`,
      ],
    );
  const withUnit = async (clears) => {
    const design = await source(clears);
    const instructions = ['nop', 'ori', 'lui', 'sw', 'lw', 'beq', 'multu', 'mfhi', 'mflo', 'mthi', 'mtlo'];
    return { ...design, isa: fitIsa(design.isa, { instructions }) };
  };

  test('by the next multiplication is proved', async () => {
    expect(await expectProved(withUnit('d_multu'))).toContain('multiply and divide unit');
  });

  test('by one other word gives a program', async () => {
    const { findings } = await proved(await withUnit("d_multu || d_instr == 32'h3417beef"), { stopAtFirst: true });
    expect(findings[0].program.words).toContain('3417beef');
  });
});
