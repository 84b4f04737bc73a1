import { expect, test, vi } from 'vitest';
import { loadYamlDesign } from '../../src/frontend/yaml/load.js';
import { fitIsa } from '../../src/isa/spec/load.js';
import { Fuzzer } from '../../src/trial/fuzzer.js';
import { Generator } from '../../src/trial/generate/generator.js';
import { minimalWith, workspace } from '../support/cli.js';

const { save } = workspace();

test('designs with one spec share programs, and find what they would alone', () => {
  const faulty = save('faulty.yaml', minimalWith('beq: { ALUOp: 000 }'));
  const generate = vi.spyOn(Generator.prototype, 'generate');
  const search = (design) => {
    generate.mockClear();
    return { ...new Fuzzer(design).search(20_261, 100), isFresh: generate.mock.calls.length > 0 };
  };
  const sized = (name, words) => {
    const design = loadYamlDesign(name);
    return { ...design, isa: fitIsa(design.isa, { data: { words } }) };
  };
  const alone = search(sized(faulty, 29));
  expect(alone.failure).toBeDefined();
  expect(search(sized('minimal', 29))).toMatchObject({ programs: 100, failure: undefined });
  expect(search(sized(faulty, 29))).toEqual({ ...alone, isFresh: false });
  expect(search(sized(faulty, 28)).isFresh).toBe(true);
  generate.mockRestore();
});
