import { describe, expect, test } from 'vitest';
import { diffDesigns } from '../../../src/analysis/diff/diff.js';
import { loadDesign } from '../../../src/discover/load.js';
import { fitIsa } from '../../../src/isa/spec/load.js';
import { designs } from '../../frontend/verilog/support.js';
import { proved } from '../../support/proofs.js';

const { derive, save } = designs();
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
  const source = (clears, more) =>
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
      ...more,
    );
  const withUnit = async (clears, ...more) => {
    const design = await source(clears, more);
    const instructions = ['nop', 'ori', 'lui', 'sw', 'lw', 'beq', 'multu', 'mfhi', 'mflo', 'mthi', 'mtlo'];
    return { ...design, isa: fitIsa(design.isa, { instructions }) };
  };

  test('by the next multiplication is proved', async () => {
    expect(await expectProved(withUnit('d_multu'))).toContain('multiply and divide unit');
  });

  test('is proved if reset leaves the count of a unit that rests', async () => {
    const design = withUnit(
      "1'b0",
      ['reg [2:0] count;', 'reg [7:0] count; reg busy;'],
      ['{hi, lo, count} <= 0', '{hi, lo, busy} <= 0'],
      ['count != 0', 'busy'],
      ['count <= 5;', "{count, busy} <= {8'd5, 1'b1};"],
      ['{hi, lo} <= product', "{hi, lo, busy} <= {product, 1'b0}"],
    );
    expect(await expectProved(design)).toContain('multiply and divide unit');
  });

  test('is proved if a move need not wait for it, and cancels half of its result', async () => {
    const design = withUnit(
      "1'b0",
      ['reg [2:0] count;', 'reg [2:0] count; reg moved_hi, moved_lo;'],
      ['(d_moves || d_sets) && (e_multu', 'd_moves && (e_multu'],
      ['{hi, lo, count} <= 0', '{hi, lo, count, moved_hi, moved_lo} <= 0'],
      ['lo <= e_rs_value', "{lo, moved_lo} <= {e_rs_value, 1'b1}"],
      ['hi <= e_rs_value', "{hi, moved_hi} <= {e_rs_value, 1'b1}"],
      ['count <= 5;', "{count, moved_hi, moved_lo} <= {3'd5, 2'b0};"],
      ['{hi, lo} <= product', '{hi, lo} <= {moved_hi ? hi : product[63:32], moved_lo ? lo : product[31:0]}'],
    );
    expect(await expectProved(design)).toContain('multiply and divide unit');
  });

  test('by one other word gives a program', async () => {
    const { findings } = await proved(await withUnit("d_multu || d_instr == 32'h3417beef"), { stopAtFirst: true });
    expect(findings[0].program.words).toContain('3417beef');
  });
});

describe('what a second reset does for one value', () => {
  const few = async (edits) => {
    const design = await loadDesign(derive('five-stage', edits));
    return { ...design, isa: fitIsa(design.isa, { instructions: ['nop', 'ori', 'lui', 'sw', 'lw', 'beq'] }) };
  };

  test('gives a program if it leaves a register', async () => {
    const design = await few([
      ['grf.v', 'integer i;', 'integer i; initial for (i = 0; i < 32; i = i + 1) registers[i] = 0;'],
      ['grf.v', 'registers[i] <= 0;', "registers[i] <= registers[i] == 32'h5eed1e55 ? registers[i] : 0;"],
    ]);
    const [finding] = (await proved(design, { stopAtFirst: true })).findings;
    expect(finding).toMatchObject({ observed: { value: '5eed1e55' }, refutes: ['reset in mid-run'] });
  });

  test('is not proved if it erases a word of the program', async () => {
    const design = await few([
      ['mips.v', '  // Decode', "  always @(posedge clk) if (reset && w_result == 32'h5eed1e55) rom.words[1] <= 0;"],
    ]);
    expect((await proved(design)).having('unknown')).toContain('reset in mid-run');
  });
});

describe('a single-cycle CPU whose jump may annul its slot', () => {
  const spec = `extends: p5
instructions:
  beql:
    syntax: rs, rt, label
    match: { op: 010100 }
    do: if (GPR[rs] == GPR[rt]) branch(branchTarget) else annul()
`;
  const delayed = (annuls, named = true) => {
    const edits = [
      ['mips.v', 'reg  [31:0] pc;', 'reg  [31:0] pc, npc;'],
      ['mips.v', '`FROM_LINK ? pc_plus_4', '`FROM_LINK ? pc + 8'],
      ['mips.v', ':   pc <= ', ':   npc <= '],
      ['mips.v', ':     pc <= ', ':     npc <= '],
      ['mips.v', ': pc <= ', ': npc <= '],
      ['mips.v', ':        pc <= pc_plus_4', ':        npc <= npc + 4'],
      ['mips.v', '2) : pc_plus_4;', '2) : npc + 4;'],
      [
        'mips.v',
        "if (reset) pc <= 32'h3000;\n    else",
        "if (reset) {pc, npc} <= 64'h3000_00003004;\n    else begin pc <= npc;",
      ],
      ['mips.v', 'endcase', `endcase\n if (${annuls}) {pc, npc} <= {pc + 32'd8, pc + 32'd12};\n end`],
      ['controller.v', "op == 6'b000100", 'op == 4 || op == 20'],
    ];
    const folder = derive('single-cycle', edits);
    return loadDesign(folder, named ? { profile: save('beql.yaml', spec) } : {});
  };

  test('is proved if it does', async () => {
    expect(await expectProved(delayed('instr[31:26] == 20 && rs_value != rt_value'))).toContain('beql');
  });

  test('is refuted if it never does', async () => {
    expect((await proved(await delayed('0'))).having('refuted')).toEqual(['beql']);
  });

  test('is seen to have a delay slot', async () => {
    expect((await delayed('0', false)).isa).toMatchObject({ name: 'p5', delaySlot: true });
  });
});

test('a pipeline is unknown if a counter in an array matters', async () => {
  const counts = `reg [31:0] counts[0:1];
    always @(posedge clk) if (reset) {counts[0], counts[1]} <= 0; else counts[m_result[2]] <= counts[m_result[2]] + 1;`;
  const design = await edited(
    ['  // Decode', counts],
    ['m_loads ? m_loaded', 'm_loads ? m_loaded ^ (counts[m_result[2]] == 999999999)'],
  );
  const { proofs } = await proved({
    ...design,
    isa: fitIsa(design.isa, { instructions: ['nop', 'ori', 'sw', 'lw', 'beq'] }),
  });
  expect(proofs).toContainEqual(
    expect.objectContaining({ name: 'lw', status: 'unknown', scope: expect.stringContaining('values of counts') }),
  );
});

test('diff says why one of its designs is proved only for short sequences', async () => {
  // No PC is odd, but the proof does not look so far back.
  const late = `reg [191:0] pcs; always @(posedge clk) pcs <= reset ? 0 : {pcs[159:0], f_pc};`;
  const pair = [
    await edited(),
    await edited(['  // Decode', late], ['m_loads ? m_loaded', 'm_loads ? m_loaded ^ pcs[160]']),
  ];
  const instructions = ['nop', 'ori', 'sw', 'lw', 'beq'];
  const { proofs } = await diffDesigns(
    pair.map((each) => ({ ...each, isa: fitIsa(each.isa, { instructions }) })),
    { runs: 50 },
  );
  expect(proofs[0]).toMatchObject({
    status: 'bounded',
    scope: expect.stringContaining('in lw it can get the register write wrong'),
  });
});
