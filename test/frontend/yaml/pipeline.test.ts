import { expect, test } from 'vitest';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { SMALL, smallWith } from '../../support/pipeline.js';
import { errorsOf, load, textAt } from './support.js';

test('every entry of the tables is a wire that stands at its cell', () => {
  const { pipeline, cpu, diagnostics } = loadYamlDesign(SMALL);
  const entries = (lines) => lines.flatMap(({ cells }) => cells.filter(({ wire }) => wire));
  const texts = (lines) => entries(lines).map(({ wire }) => textAt(cpu.model.wires.get(wire).at));
  expect(diagnostics).toEqual([]);
  expect(texts(pipeline.stall.rows)).toEqual(Array(12).fill('stall'));
  expect(texts(pipeline.selectors.slice(0, 1))).toEqual([...Array(3).fill('M_Result'), ...Array(4).fill('W_Result')]);
});

test.each([
  ['cal_r  rs/rt  1     .        .        stall', 'cal_r  rs/rt  1     .        .        stahl', 'stahl', /no cell/],
  ['beq    rs/rt', 'beq    rs/rx', 'rx', /has no "rx"/],
  ['jr     rs ', 'jrr    rs ', 'jrr', /has no "jrr"/],
  ['Tnew   .      .     1', 'Tnew   .      .     x', 'x', /no number of cycles/],
  ['has: addu subu', 'has: addu subv', 'subv', /has no "subv"/],
  ['M.jal    M_Result', 'M.beq    M_Result', 'M.beq', /no class that writes/],
  ['M.jal    M_Result', 'M.jal    M_Resulf', 'M_Resulf', /nothing drives/],
  ['reads    D.rs', 'reads    X.rs', 'X.rs', /which register/],
  ['E_B       M_B', 'E_B       M_B  M_A', 'M_A', /more cells/],
  ['Instr[31:0]: E_Instr', 'Word[31:0]: E_Instr', 'M:', /does not carry its instruction/],
  ['B[31:0]: E_rt', 'B[31:0]: E.rt', 'E.rt', /needs 32 bits/],
  ['    F:\n', '', 'stall:', /first stage fetches/],
  ['timing: pipelined\n', '', 'stages:', /not single-cycle/],
  ['      flush: Stall\n', '      flush: Stall\n      state: { HI: E.rs }\n', 'E.rs', /HI has 32 bits/],
])('%s written as %s is an error at %s', (from, to, found, message) => {
  expect(errorsOf(smallWith([from, to]))).toContainEqual(
    expect.objectContaining({ found, message: expect.stringMatching(message) }),
  );
});

test('a cell that disagrees with Tuse and Tnew gets a warning', () => {
  const { diagnostics } = load(
    smallWith(['lw     rs     1     .        .        stall', 'lw     rs     1     S   .   .']),
  );
  expect(diagnostics.map(({ message }) => message)).toEqual([
    'lw stalls for E.cal_r, though its Tuse is 1 and that Tnew is 1',
    'lw does not stall for E.lw, though its Tuse is 1 and that Tnew is 2',
  ]);
});
