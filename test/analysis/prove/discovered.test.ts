import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../src/core/input/files.js';
import { add, all, and, constant, eq, mux, not, variable, xor } from '../../../src/core/model/build.js';
import { loadDesign } from '../../../src/discover/load.js';
import { fitIsa } from '../../../src/isa/spec/load.js';
import { proofLines } from '../../../src/report/text/proofs.js';
import { altered, findingOf, proved, withWire } from '../../support/proofs.js';

const example = (name) => loadDesign(packagePath('examples', name));
const fiveStage = await example('five-stage');
const word = (name) => variable(name, 32);
const number = (name) => variable(name, 5);
const RARE = 0x5eed1e55;

test.each(['five-stage', 'no-delay-slot', 'multi-cycle', 'exceptions'])(
  '%s is proved for all programs',
  async (name) => {
    const design = await example(name);
    const { proofs, having } = await proved(design);
    expect(having('proved')).toHaveLength(proofs.length);
    expect(having('proved')).toEqual(expect.arrayContaining(design.isa.instructions.map((each) => each.name)));
    expect(having('proved')).toContain('dependent pairs');
    expect(proofLines(proofs, false)[1]).toMatch(/proved +for all programs/);
  },
);

describe('a fault that random programs miss gets a program', () => {
  test('in a bypass, with two writers in flight', async () => {
    const isRare = all([
      eq(number('m_target'), number('w_target')),
      eq(number('e_rs'), number('m_target')),
      eq(word('w_result'), RARE),
    ]);
    const { program } = await findingOf(
      withWire(fiveStage, 'e_rs_value', (value) => mux(isRare, word('w_result'), value)),
    );
    expect(program.words.length).toBeLessThanOrEqual(10);
  });

  test('in a stall for one register', async () => {
    const isRare = and(eq(number('d_rs'), 23), eq(word('d_rt_read'), RARE));
    const { program } = await findingOf(withWire(fiveStage, 'rs_waits', (waits) => and(waits, not(isRare))));
    expect(program.asm).toContain('$23');
  });

  test.each([
    ['e_alu_result', and(eq(word('e_pc'), 0x5ab4), eq(word('e_rs_value'), RARE))],
    ['f_instr', eq(word('f_pc'), 0x5ab4)],
  ])('in %s at one PC', async (wire, isRare) => {
    const { program } = await findingOf(withWire(fiveStage, wire, (value) => mux(isRare, xor(value, 4), value)));
    expect(program.words.length).toBeGreaterThan((0x5ab4 - 0x3000) / 4);
  });
});

describe('what is not proved for all programs', () => {
  const few = { ...fiveStage, isa: fitIsa(fiveStage.isa, { instructions: ['nop', 'ori', 'lui', 'sw', 'lw', 'beq'] }) };
  const withRegister = (next, isWrong) =>
    withWire(
      altered(few, ({ registers }) =>
        registers.set('spare', { width: 32, next: mux(variable('reset', 1), constant(32, 0), next) }),
      ),
      'e_alu_result',
      (result) => mux(isWrong, xor(result, 4), result),
    );

  test('is unknown if the program would not be loaded', async () => {
    const faults = [{ kind: 'structure', message: 'reset erases the program' }];
    const { proofs, having } = await proved({ ...few, standard: { ...few.standard, faults } });
    expect(having('unknown')).toEqual(['all programs', 'dependent pairs']);
    expect(proofs[0].scope).toContain('reset erases the program');
  });

  test('is unknown if a hidden counter matters', async () => {
    const { proofs, findings } = await proved(withRegister(add(word('spare'), 1), eq(word('spare'), 1e9)));
    expect(findings).toEqual([]);
    expect(proofs.filter(({ status }) => status === 'unknown')).toMatchObject([
      { scope: expect.stringContaining('values of spare') },
    ]);
  });

  test('is bounded, and says why, if it fails only in a state that may be unreachable', async () => {
    // No PC is odd, but the proof does not look so far back.
    const stages = ['a', 'b', 'c', 'd', 'e'];
    const late = altered(withRegister(word('e'), eq(word('spare'), 0xffffffff)), ({ registers }) => {
      for (const [i, name] of stages.entries())
        registers.set(name, {
          width: 32,
          next: mux(variable('reset', 1), constant(32, 0), word(stages[i - 1] ?? 'f_pc')),
        });
    });
    const { proofs, having } = await proved(late);
    expect(having('bounded')).toEqual(expect.arrayContaining(['all programs', 'ori', 'dependent pairs']));
    expect(proofs[0].scope).toMatch(/only short sequences.*may or may not reach/);
    expect(proofs.map(({ name }) => name)).toContain(proofs[0].lemma);
  });
});
