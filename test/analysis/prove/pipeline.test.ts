import { describe, expect, test } from 'vitest';
import { discharge } from '../../../src/analysis/prove/obligation.js';
import { Argument } from '../../../src/analysis/prove/pipeline/argument.js';
import { linesLemma } from '../../../src/analysis/prove/pipeline/flow.js';
import { trapLemma } from '../../../src/analysis/prove/pipeline/instructions.js';
import { establish } from '../../../src/analysis/prove/pipeline/invariants.js';
import { startAt } from '../../../src/analysis/prove/pipeline/start.js';
import { track } from '../../../src/analysis/prove/pipeline/tracked.js';
import { prove } from '../../../src/analysis/prove/prove.js';
import { declaredFlow } from '../../../src/discover/pipeline/declared.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { load, textAt } from '../../frontend/yaml/support.js';
import { SMALL, smallWith, without } from '../../support/pipeline.js';

const proved = (design, options = {}) => prove(design, { only: ['instructions'], workers: 1, ...options });
const open = ({ proofs }) => proofs.filter(({ status }) => status !== 'proved').map(({ name }) => name);

/** The lemmas that fail, without the search for programs. */
async function refuted(design) {
  const established = await establish(track(design, declaredFlow(design, design.pipeline)), { workers: 1 });
  const argument = new Argument(established, { workers: 1 }, async (_, proof) => proof);
  await argument.proveAll();
  return argument.refutations.map(({ lemma }) => lemma.name);
}

describe('a small pipeline', () => {
  const small = loadYamlDesign(SMALL);

  test('is proved, and has no needless entry', async () => {
    const outcome = await proved(small);
    expect(outcome.proofs.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['reset', 'E_rs', 'jal', 'progress']),
    );
    expect([open(outcome), outcome.findings, outcome.warnings, outcome.notes]).toEqual([[], [], [], []]);
  });

  test.each([
    ['Stall@cal_i.rs:E.lw', /^missing stall: ori .* lw in E/],
    ['E_rt@W.lw', /^missing or wrong bypass: E_rt .* lw in W/],
  ])('without %s is refuted, with a program and the cell', async (wire, message) => {
    const { findings, warnings } = await proved(without(small, wire), { stopAtFirst: true });
    expect(findings[0].program.words.length).toBeLessThanOrEqual(8);
    expect(warnings).toMatchObject([
      { message: expect.stringMatching(message), at: small.cpu.model.wires.get(wire).at },
    ]);
  });

  test('is told of the stall and the bypass that it can do without', async () => {
    const outcome = await proved(
      load(
        smallWith(
          ['sw     rs     1     .    ', 'sw     rs     1     stall'],
          ['W.jal    W_Result   W_Result   .         .         .', 'W.jal  W_Result W_Result . . W_Result'],
        ),
      ),
    );
    expect(open(outcome)).toEqual([]);
    expect(outcome.warnings.map(({ message, at }) => [message.split(',')[0], textAt(at)])).toEqual([
      ['needless stall: sw waits for E.cal_r', 'stall'],
    ]);
    expect(outcome.notes).toEqual(['The proof also holds without these bypass entries: M_rt from W.jal.']);
  });

  test('whose ALU is wrong for one operand in 2^32 gives a program', async () => {
    const outcome = await proved(load(smallWith(['001: E_rs - E_rt', '001: "E_rs == 0x5eed1234 ? 0 : E_rs - E_rt"'])));
    expect(open(outcome)).toEqual(['subu']);
    expect(outcome.findings).toMatchObject([{ instructions: ['subu'], refutes: ['subu'] }]);
    expect(outcome.findings[0].program.asm).toMatch(/5eed/);
  });

  test('that carries a control signal along is proved', async () => {
    const carrying = smallWith(
      ['B[31:0]: E_rt', 'B[31:0]: E_rt\n        RegWrite: E.RegWrite'],
      ['PC[31:0]: M_PC', 'PC[31:0]: M_PC\n        RegWrite: M_RegWrite'],
      ['enable: W.RegWrite', 'enable: W_RegWrite'],
    );
    expect(open(await proved(load(carrying), { stopAtFirst: true }))).toEqual([]);
  });

  test.each([
    [
      'progress',
      'can stall for ever',
      ['stall: Stall', 'stall: Stuck'],
      ['flush: Stall', 'flush: Stuck'],
      ['"!Stall"', '"!Stuck"'],
      ['signals:\n', 'signals:\n  Stuck: Stall || D_Instr == 0x3c015eed\n'],
    ],
    ['bubbles', 'lets a stalled instruction through', ['      flush: Stall\n', '']],
    ['fetch', 'misreads one word', ['IM[(PC - 0x3000)[11:2]]', '"PC == 0x3ff0 ? 0 : IM[(PC - 0x3000)[11:2]]"']],
    [
      'reset',
      'starts with an instruction in M',
      ['Instr[31:0]: E_Instr', 'Instr[31:0]: { next: E_Instr, reset: 0x3c010001 }'],
    ],
  ])('fails the lemma %s if it %s', async (lemma, _, ...edits) => {
    expect(await refuted(load(smallWith(...edits)))).toContain(lemma);
  });

  test('that reads its register file past the selectors is refuted, whatever that file is called', async () => {
    const text = smallWith(['11: D_rs', '11: GRF[D.rs]']).replaceAll('GRF', 'GPR');
    expect(await refuted(load(text))).toEqual(['jr']);
  });

  test('that stalls a later stage is not proved', async () => {
    const { proofs } = await proved(load(smallWith(['flush: Stall', 'flush: Stall\n      stall: M.sw && W.sw'])));
    expect(proofs).toMatchObject([{ status: 'unknown', scope: expect.stringContaining('stage E can stall') }]);
  });
});

describe('the bundled pipeline', () => {
  test.each([
    [
      'lets the victim of an interrupt store',
      'Bus.Cancel: CP0.Code != 0',
      (start) => trapLemma(start, 'interrupt'),
      'the store',
    ],
    ['has no line for its port', 'HWInt: "{4\'b0, Timer1.IRQ, Timer0.IRQ}"', linesLemma, 'the interrupt lines'],
  ])('is refuted if it %s', async (_, signal, build, claim) => {
    const design = load(`extends: pipeline\nsignals:\n  ${signal}`);
    const { tracked, invariants } = await establish(track(design, declaredFlow(design, design.pipeline)), {});
    const lemma = build(startAt('any state', tracked, invariants));
    const { proof } = await discharge({ ...lemma, claim: lemma.claims.get(claim) });
    expect(proof.status).toBe('refuted');
  });
});
