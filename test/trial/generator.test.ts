import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Golden } from '../../src/engine/golden/golden.js';
import { decode, fieldOf } from '../../src/isa/spec/encoding.js';
import { fitIsa, loadIsa } from '../../src/isa/spec/load.js';
import { Generator } from '../../src/trial/generate/generator.js';
import { capacityOf, goldenPath } from '../../src/trial/judge.js';
import { Shapes } from '../../src/trial/shape.js';
import { writesOf } from '../../src/trial/trace.js';

const SEEDS = Array.from({ length: 250 }, (_, seed) => seed);

function subset(names, fit) {
  return fitIsa(loadIsa('harris'), { instructions: names.split(' '), exclude: ['nop'], ...fit });
}

function setUp(isa, avoid = {}) {
  const shapes = new Shapes(isa);
  const generator = new Generator(shapes, new Golden(isa), { capacity: capacityOf(isa), avoid, preloads: true });
  const golden = new Golden(isa);
  const paths = () => SEEDS.map((seed) => goldenPath(golden, generator.generate(seed).program, 20_000));
  return { shapes, generator, golden, paths };
}

describe.each([
  ['p3-classic', loadIsa('p3-classic')],
  ['p4', loadIsa('p4')],
  ['p6-classic', loadIsa('p6-classic')],
  ['a 32-word ROM with a delay slot', fitIsa(loadIsa('p6-classic'), { text: { base: 0, words: 32 } })],
  ['state that starts unknown', fitIsa(loadIsa('p6'), { startsZero: { registers: false, data: false } })],
  ['no immediates and no nop', subset('add sub and or slt lw sw beq', { startsZero: { registers: false } })],
  ['no loads or stores', subset('addiu addu bne', { startsZero: { registers: false } })],
  ['data addressed in words', subset('addi add sub lw sw beq j', { addressing: 'words', overflow: 'keep' })],
  ['rv32im', loadIsa('rv32im')],
  ['memories far from 0', fitIsa(loadIsa('rv32i'), { text: { base: 0x80000000 }, data: { base: 0x10010000 } })],
])('programs for %s', (_, isa) => {
  const { generator, golden, shapes, paths } = setUp(isa);

  test('are defined, end, fit, and come with their golden trace', () => {
    for (const seed of SEEDS) {
      const { program } = generator.generate(seed);
      const expected = writesOf(generator.expected);
      const trace = golden.run(program, 20_000);
      expect([seed, trace.end]).toEqual([seed, 'finished']);
      expect(program.words.length).toBeLessThanOrEqual(isa.text.words);
      expect(JSON.stringify(writesOf(trace))).toBe(JSON.stringify(expected));
    }
  });

  test('depend on the seed alone', () => {
    const first = generator.generate(7);
    expect(generator.generate(8)).not.toEqual(first);
    expect(generator.generate(7)).toEqual(first);
  });

  test('execute every instruction', () => {
    const executed = new Set(paths().flatMap((path) => path.map(({ word }) => shapes.of(word).instruction.name)));
    expect([...executed].sort()).toEqual(isa.instructions.map(({ name }) => name).sort());
  });
});

test('programs hold the cases that break CPUs', () => {
  const { shapes, paths } = setUp(loadIsa('p6-classic'));
  const seen = new Set();
  const jumpRegisters = new Set();
  for (const path of paths()) {
    const stored = new Map();
    const links = new Set();
    for (const [index, { pc, word, registers }] of path.entries()) {
      const { label, via, address, destination, link, instruction } = shapes.of(word);
      const landing = path[index + 2]?.pc;
      if (label && landing < pc) seen.add('backward jump');
      if (label && landing > pc + 0x1000) seen.add('far jump');
      if (path.slice(0, index).some((earlier) => earlier.pc === pc)) seen.add('loop');
      if (via) jumpRegisters.add(fieldOf(word, via));
      if (via && links.has(landing)) seen.add('return');
      if (link) links.add(pc + 8);
      if (destination && fieldOf(word, destination) === 0) seen.add('write to $0');
      if (!address) continue;
      const offset = (word << 16) >> 16;
      const target = (registers[fieldOf(word, address.base)] + offset) | 0;
      if (offset < 0) seen.add('negative offset');
      if (instruction.effects.store) stored.set(target, offset);
      else if ((stored.get(target) ?? offset) !== offset) seen.add('aliasing');
    }
  }
  expect([...seen].sort()).toEqual([
    'aliasing',
    'backward jump',
    'far jump',
    'loop',
    'negative offset',
    'return',
    'write to $0',
  ]);
  expect(jumpRegisters.size).toBeGreaterThan(28);
});

test('any subset of instructions, in any dialect, gives programs that are defined', () => {
  const cases = fc.constantFrom('p6-classic', 'rv32im').chain((profile) =>
    fc.record({
      profile: fc.constant(profile),
      instructions: fc.subarray(loadIsa(profile).spec.included.slice(1), { minLength: 1, maxLength: 6 }),
      exclude: fc.subarray(['nop']),
      delaySlot: fc.boolean(),
      overflow: fc.constantFrom('wrap', 'keep', 'avoid'),
      addressing: fc.constantFrom('bytes', 'words'),
      startsZero: fc.record({ registers: fc.boolean(), data: fc.boolean() }),
      text: fc.record({ words: fc.constantFrom(8, 32, 4096) }),
      data: fc.record({ base: fc.constantFrom(0, 0x10010000), words: fc.constantFrom(4, 1024) }),
    }),
  );
  const areDefined = ({ profile, ...fit }, isAllAvoided) => {
    const isa = fitIsa(loadIsa(profile), fit);
    // Without nop, a CPU needs some instruction that can do nothing.
    fc.pre(decode(isa, isa.idle) !== undefined);
    const { generator, golden } = setUp(isa, isAllAvoided ? { instructions: isa.spec.included } : {});
    return SEEDS.slice(0, 60).every((seed) => golden.run(generator.generate(seed).program, 20_000).end === 'finished');
  };
  fc.assert(fc.property(cases, fc.boolean(), areDefined), { seed: 1, numRuns: 20, endOnFailure: true });
});

test('avoided instructions never run', () => {
  const { shapes, paths } = setUp(loadIsa('p4-classic'), { instructions: ['ori', 'beq'] });
  const executed = new Set(paths().flatMap((path) => path.map(({ word }) => shapes.of(word).instruction.name)));
  expect([...executed].sort()).toEqual(['addu', 'jal', 'jr', 'lui', 'lw', 'nop', 'subu', 'sw']);
});
