import { describe, expect, test } from 'vitest';
import { proveControllers } from '../../../src/analysis/prove/control/control.js';
import { listLooseCells } from '../../../src/analysis/prove/control/dont-cares.js';
import { addRepairs } from '../../../src/analysis/prove/control/repair.js';
import { proveControl } from '../../../src/analysis/prove/parts.js';
import { loadYamlDesign, loadYamlPart } from '../../../src/frontend/yaml/load.js';
import { checkDesign } from '../../../src/job/check.js';
import { load, save, textAt } from '../../frontend/yaml/support.js';

const statuses = ({ proofs }) => Object.fromEntries(proofs.map(({ name, status }) => [name, status]));
const forms = (text) => proveControllers(loadYamlPart(save(text)), {});

describe('forms of a controller', () => {
  test('the four forms of case-decoder are equal', async () => {
    const outcome = await forms('extends: case-decoder');
    expect(outcome.findings).toEqual([]);
    for (const form of ['case', 'assign', 'macros']) {
      expect(statuses(outcome)[`controller: ${form} equals table`]).toBe('proved');
    }
    expect(statuses(outcome)["don't-cares allow shorter equations"]).toBe('proved');
  });

  test('each difference has its instructions, and the places of the equation and the cells', async () => {
    const { findings } = await forms('extends: as-written/equations');
    expect(findings.map(({ signals }) => signals)).toEqual([['MemtoReg'], ['isj']]);
    expect(findings[0].message).toContain('01 instead of 00 under lw; 00 instead of 01 under lh');
    expect(findings[1]).toMatchObject({ kind: 'controller', instructions: ['jal'] });
    expect(findings[1].sources.map(textAt)).toEqual(['isj', '1']);
  });

  test('with its opcodes and ORs mended, the assign form is still wrong in two signals', async () => {
    const { findings } = await forms(`
      extends: case-decoder
      control:
        forms:
          assign:
            equations: |
              nPC_Op = {jr | lui, jr | Zero}
              ALUSrc = ori | lw | sw | beq`);
    expect(findings.map(({ signals }) => signals[0])).toEqual(['nPC_Op', 'ALUSrc']);
    expect(findings[1].instructions).toEqual(['beq', 'lui']);
    expect(findings[0].values).toContainEqual({ name: 'Zero', value: '1', role: 'input' });
  });

  test('an x in a case list is no match for a fixed cell', async () => {
    const { findings } = await forms('extends: case-decoder\ncontrol: { case: { 100011: 00 1 00 01 00 00 x 0 } }');
    expect(findings).toMatchObject([{ instructions: ['lw'], signals: ['ALUSrc'] }]);
    expect(textAt(findings[0].sources[0])).toBe('100011:');
  });

  test('an equation may read the instruction word itself', async () => {
    const withMemWrite = (right) => forms(`extends: equations\ncontrol:\n  equations: |\n    MemWrite = ${right}\n`);
    expect((await withMemWrite('Instr31 Instr29')).findings).toEqual([]);
    expect((await withMemWrite('Instr31 Instr29 Instr0')).findings).toMatchObject([{ instructions: ['sw'] }]);
  });

  test('undefined opcodes and nop are notes, not findings', async () => {
    const outcome = await forms('extends: equations\ncontrol:\n  equations: |\n    MemWrite = op5 op3\n');
    expect(outcome.findings).toEqual([]);
    expect(outcome.notes).toEqual([
      'nop has no column in the table: in the table, every signal is 0; in the equations, MemtoReg=10.',
      expect.stringMatching(/^Undefined opcodes: .*in the equations, MemtoReg=10, MemWrite may be other than 0/),
    ]);
  });

  test('without a table, two forms are compared on every opcode', async () => {
    const text = `
      inputs: Op[1:0]
      control:
        outputs: A, B
        equations: { A: Op1 Op0, B: Op0 }
        case: { select: Op, 11: 1 1, 01: 0 x, default: 0 0 }`;
    expect(statuses(await forms(text))).toEqual({ 'controller: equations equals case': 'proved' });
    expect((await forms(text.replace('A: Op1 Op0', 'A: Op1'))).findings).toMatchObject([
      { signals: ['A'], values: [{ name: 'Op', value: '10' }] },
    ]);
  });
});

describe("don't-cares", () => {
  test('a safe one is proved, and an unsafe one gets its cell and a program', async () => {
    const outcome = await proveControl(loadYamlDesign('as-written/equations'), {});
    expect(statuses(outcome)).toMatchObject({ "don't-cares of sw": 'proved', "don't-cares of beq": 'refuted' });
    const [finding, ...others] = outcome.findings.filter(({ kind }) => kind === 'dont-care');
    expect(others).toEqual([]);
    expect(finding).toMatchObject({ instructions: ['beq'], signals: ['ALUSrcB'], program: { asm: /beq/ } });
    expect(textAt(finding.sources[0])).toBe('X');
  });

  test('the cells that could be x can all be x at once', async () => {
    const notes = await listLooseCells(loadYamlDesign('traced'), {});
    expect(notes).toContain('Under sw, these could be x: RegDst, MemtoReg.');
    const cells = notes.map((note) => {
      const [, name, labels] = /^Under (\w+), these could be x: (.*)\.$/.exec(note);
      return `${name}: { ${labels.replaceAll(',', ': x,')}: x }`;
    });
    const { proofs } = await proveControl(load(`extends: traced\ncontrol: { cells: { ${cells.join(', ')} } }`), {});
    expect(proofs.filter(({ status }) => status !== 'proved')).toEqual([]);
  });
});

describe('repair', () => {
  const repairOf = async (instruction, text) => {
    const finding = { kind: 'divergence', message: '', instructions: [instruction], signals: [] };
    return (await addRepairs(load(text), [finding], {}))[0];
  };

  test.each([
    ['beq', 'extends: as-written/case-decoder', 'beq: ALUOp is 00, should be 01'],
    ['ori', 'extends: as-written/extended', 'ori: BSel is 00, should be 01'],
    ['beq', 'extends: as-written/equations', 'beq: ALUSrcB is xxx, should be 000'],
    [
      'beq',
      'extends: case-decoder\ncontrol: { cells: { beq: { nPC_Op: 01 } } }',
      'beq: nPC_Op is 01, should be {0, alu.Zero}',
    ],
    [
      'lw',
      'extends: traced\ncontrol: { cells: { lw: { RegWrite: 0, ALUSrc: 0 } } }',
      'lw: ALUSrc is 0, should be 1; RegWrite is 0, should be 1',
    ],
    ['jal', 'extends: minimal\ninstructions: jal', expect.stringContaining('the datapath lacks a path')],
    ['addu', 'extends: as-written/case-decoder', undefined],
  ])('of %s in %j', async (instruction, text, repair) => {
    expect((await repairOf(instruction, text)).repair).toEqual(repair);
  });

  test('one wrong cell is one finding, though it makes an x matter', async () => {
    const design = load('extends: minimal\ncontrol: { cells: { subu: { ALUSrc: 1 } } }');
    const { findings } = await checkDesign(design, { stages: ['prove'] });
    expect(findings).toMatchObject([
      { repair: 'subu: ALUSrc is 1, should be 0', refutes: expect.arrayContaining(["don't-cares of subu"]) },
    ]);
  });

  test('blames the equation that drives the datapath', async () => {
    const { signals, sources } = await repairOf('lw', 'extends: as-written/equations');
    expect([signals, sources.map(textAt)]).toEqual([['MemtoReg'], ['MemtoReg0']]);
  });
});
