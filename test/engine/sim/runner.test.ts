import { describe, expect, test } from 'vitest';
import { fileSnippet } from '../../../src/core/input/diagnostic.js';
import { constant, variable } from '../../../src/core/model/build.js';
import { copyModel } from '../../../src/core/model/model.js';
import { Runner } from '../../../src/engine/sim/runner.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { assemble } from '../../../src/isa/asm/assemble.js';

const [minimal, pipeline] = ['minimal', 'pipeline'].map((name) => loadYamlDesign(name, {}));
const runners = new Map([minimal, pipeline].map((design) => [design, new Runner(design)]));

function testCase(design, text, stimulus = {}) {
  return { program: assemble(design.isa, fileSnippet('test.asm', text)), stimulus };
}

function run(design, text, stimulus = {}, maxCycles = 1000) {
  return (runners.get(design) ?? new Runner(design)).run(testCase(design, text, stimulus), maxCycles);
}

function records({ entries, count }) {
  return Array.from({ length: count }, (_, i) => [...entries.subarray(4 * i, 4 * i + 4)]);
}

function withRegister(design, name, change) {
  const model = copyModel(design.cpu.model);
  model.registers.set(name, { ...model.registers.get(name), ...change });
  return { ...design, cpu: { ...design.cpu, model } };
}

describe('a run', () => {
  test('logs writes with their PC and cycle, but none to register 0', () => {
    const trace = run(minimal, 'ori $1, $0, 5\nori $0, $0, 6\nsw $1, 8($0)');
    expect(records(trace.registers)).toEqual([[0, 1, 5, 0]]);
    expect(records(trace.memory)).toEqual([[8, 8, 5, 2]]);
    expect(trace).toMatchObject({ steps: 3, end: 'finished' });
  });

  test('drains a pipeline, even if its last instruction stalls', () => {
    const trace = run(pipeline, 'ori $1, $0, 9\ndiv $1, $1\nmflo $2');
    expect(records(trace.registers).at(-1).slice(0, 3)).toEqual([0x3008, 2, 1]);
    expect(trace.end).toBe('finished');
  });

  test('loads data, and keeps nothing of the run before', () => {
    run(pipeline, 'ori $1, $0, 7\nsw $1, 4($0)\nori $3, $0, 1\nori $3, $0, 2');
    const trace = run(pipeline, '.data\n.word 42\n.text\nlw $2, 0($0)\nlw $2, 4($1)');
    expect(records(trace.registers).map(([, , value]) => value)).toEqual([42, 0]);
  });

  test.each([minimal, pipeline])('does not wrap round the full ROM of $name', (design) => {
    const { words } = design.isa.text;
    const increment = testCase(design, 'ori $1, $1, 1').program.words[0];
    const trace = runners.get(design).run({ program: { words: Array(words).fill(increment) }, stimulus: {} }, 1e5);
    expect([trace.registers.count, trace.end]).toEqual([words, 'finished']);
  });

  test('logs more writes than its buffer holds, up to the limit', () => {
    const trace = run(minimal, 'ori $1, $0, 1\nagain: addu $2, $2, $1\nbeq $0, $0, again', {}, 40_001);
    const values = records(trace.registers).map(([, , value]) => value);
    expect(values.slice(1).every((value, i) => value === i + 1)).toBe(true);
    expect([values.length, trace.end]).toEqual([20_001, 'limit']);
  });

  test('ends as a hang if fetch stands still', () => {
    expect(run(withRegister(minimal, 'PC', { next: constant(32, 0) }), 'nop\nnop').end).toBe('hang');
  });

  test('goes on while results change, as behind a cache that a loop never leaves', () => {
    const cached = { ...minimal, cpu: { ...minimal.cpu, fetch: constant(32, 0), mayRepeat: true } };
    expect(run(cached, 'ori $1, $0, 1\nagain: addu $2, $2, $1\nbeq $0, $0, again').end).toBe('limit');
    expect(run(cached, 'again: ori $1, $0, 1\nbeq $0, $0, again').end).toBe('hang');
  });

  test('can be stepped and looked into', () => {
    const runner = runners.get(minimal);
    runner.start(testCase(minimal, 'ori $1, $0, 5\naddu $2, $1, $1'));
    const results = [];
    do results.push(runner.value(variable('ALU.ALUResult', 32)));
    while (runner.step());
    expect(results.slice(0, 2)).toEqual([5n, 10n]);
    expect(runner.trace).toMatchObject({ steps: 2, end: 'finished' });
  });
});

describe('a stimulus', () => {
  const keepsHi = withRegister(pipeline, 'MDU.HI', { initial: undefined, next: variable('MDU.HI', 32) });
  const runner = new Runner(keepsHi);
  const hi = (stimulus) => records(runner.run(testCase(keepsHi, 'mfhi $1', stimulus), 100).registers)[0][2];

  test('chooses what reset leaves unknown', () => {
    expect([hi({}), hi({ unknowns: 1 }), hi({ unknowns: 1, fixed: { 'MDU.HI': 'ab', gone: '1' } })]).toEqual([
      0, 0xffffffff, 0xab,
    ]);
    expect(hi({ unknowns: 2 })).toBe(hi({ unknowns: 2 }));
    expect(hi({ unknowns: 2 })).not.toBe(hi({ unknowns: 3 }));
  });

  test('resets in mid-run and starts the record again', () => {
    const model = copyModel(minimal.cpu.model);
    const memory = model.memories.get('GRF');
    const initial = [{ from: 0, to: 31, value: 0n }];
    model.memories.set('GRF', { ...memory, initial, writes: memory.writes.filter(({ kind }) => kind !== 'fill') });
    const text = 'addu $2, $1, $0\nori $1, $0, 5';
    const first = (design) => records(run(design, text, { resetAfter: 2 }).registers)[0];
    expect(first(minimal)).toEqual([0, 2, 0, 0]);
    expect(first({ ...minimal, cpu: { ...minimal.cpu, model } })).toEqual([0, 2, 5, 0]);
  });

  test('raises the interrupt line and holds it until it is acknowledged', () => {
    run(pipeline, `${'nop\n'.repeat(6)}sw $0, 0x7f20($0)\nnop`, { interrupts: [3] });
    const high = records(runners.get(pipeline).probe).filter(([, line]) => line);
    expect(high[0][3]).toBe(3);
    expect(high.at(-1)).toEqual([0x3018, 1, 1, 9]);
  });
});
