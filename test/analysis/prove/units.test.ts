import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { confirm } from '../../../src/analysis/explain/diagnose.js';
import { provePart, proveUnits } from '../../../src/analysis/prove/parts.js';
import { packagePath } from '../../../src/core/input/files.js';
import { fuzzerFor } from '../../../src/discover/rig.js';
import { loadYamlDesign, loadYamlPart } from '../../../src/frontend/yaml/load.js';
import { testOf } from '../../../src/trial/witness.js';
import { Sketch } from '../../frontend/logisim/sketch.js';
import { load, save } from '../../frontend/yaml/support.js';

const open = ({ proofs }) => proofs.filter(({ status }) => status !== 'proved').map(({ name }) => name);
const withAlu = (label, value) =>
  load(`extends: minimal\nunits: { ALU: { signals: { ALUResult: { ${label}: "${value}" } } } }`);

describe('properties', () => {
  test.each(['minimal', 'case-decoder', 'equations', 'traced', 'flag-lines', 'extended'])(
    'of %s hold',
    async (name) => {
      const outcome = await proveUnits(loadYamlDesign(name), {});
      expect(open(outcome)).toEqual([]);
      expect(outcome.proofs.map((proof) => proof.name)).toEqual(
        expect.arrayContaining(['$0 stays zero', 'add equals addu exactly when there is no overflow']),
      );
    },
  );

  test('an ALU that is wrong for one operand in 2^32 gives a program that replays', async () => {
    const design = withAlu('010', 'SrcA == 0x5eed1234 ? SrcB : SrcA | SrcB');
    const outcome = await proveUnits(design, {});
    expect(open(outcome)).toEqual(['ALU ors']);
    const [{ kind, program, stimulus, signals }] = outcome.findings;
    expect([kind, signals, program.words.length]).toEqual(['property', ['ALU.ALUResult'], 3]);
    expect(confirm(fuzzerFor(design), testOf(program, stimulus))).toBeDefined();
  });

  test('a fault that no instruction reaches gives inputs', async () => {
    const [finding] = (await proveUnits(withAlu('001', 'SrcA ^ SrcB'), {})).findings;
    expect(finding.program).toBeUndefined();
    expect(finding.values).toContainEqual({ name: 'ALU.ALUOp', role: 'input', value: '001' });
  });

  test('next looks past the clock edge', async () => {
    const design = load('extends: minimal\nmemories: { GRF: { write: { enable: RegWrite } } }');
    expect(open(await proveUnits(design, {}))).toEqual(['$0 stays zero']);
  });

  test('a condition that can never hold proves nothing', async () => {
    const { proofs } = await proveUnits(
      load('extends: minimal\nproperties: { empty: Op == 1 && Op == 2 -> PC == 0 }'),
      {},
    );
    expect(proofs.find(({ name }) => name === 'empty').status).toBe('unknown');
  });
});

describe('Verilog modules', () => {
  const example = (file) => readFileSync(packagePath('examples', 'modules', file), 'utf8');
  const proveWith = (edit) => {
    for (const file of ['controllers.v', 'alu.v']) save(edit(example(file)), file);
    return provePart(loadYamlPart(save(edit(example('modules.yaml')))), {});
  };

  test('the case, assign and macro styles and the ALU of the example are right', async () => {
    const outcome = await proveWith((text) => text);
    expect([open(outcome), outcome.warnings]).toEqual([[], []]);
    expect(outcome.proofs.filter(({ name }) => name.includes('equals'))).toHaveLength(4);
  });

  test('a wrong macro line and a lost carry are found in their files', async () => {
    const { findings } = await proveWith((text) =>
      text.replace("7'b0111_00_0", "7'b0110_00_0").replace(" + {31'b0, subtract}", ''),
    );
    expect(findings).toMatchObject([
      { kind: 'controller', instructions: ['sw'], signals: ['SignExt'] },
      { kind: 'property', signals: expect.arrayContaining(['ALU.Result']) },
    ]);
    expect(findings.map(({ sources }) => sources[0].file.split('/').at(-1))).toEqual(['controllers.v', 'alu.v']);
  });

  test('a port that matches no signal is an error with a remedy', async () => {
    await expect(proveWith((text) => text.replace('equal: Zero, ', ''))).rejects.toThrow(
      /no signal matches the input equal/,
    );
  });
});

describe('Logisim subcircuits', () => {
  const prove = (sketch, text) => provePart(loadYamlPart(save(text.replace('FILE', sketch.save()))), {});

  test.each([
    ['Adder', []],
    ['Subtractor', ['Sum: drawn equals the unit']],
  ])('a unit drawn with an %s', async (kind, refuted) => {
    const sketch = new Sketch().input('X', 8).input('B', 8).output('S', 8);
    sketch.add(kind, { width: 8 }, { a: 'X', b: 'B', out: 'S' });
    const text = `
      units:
        Sum:
          inputs: A[7:0], B[7:0]
          signals: { S: A + B }
          forms: { drawn: { logisim: FILE, circuit: main, ports: { X: A } } }`;
    expect(open(await prove(sketch, text))).toEqual(refuted);
  });

  test.each([
    [0x2b, []],
    [0x29, ['controller: drawn equals table']],
  ])('a controller that compares with %i and has a pin for each bit', async (opcode, refuted) => {
    const sketch = new Sketch().input('opcode', 6).output('Mode1').output('Mode0');
    sketch.constant('sw', 6, opcode).add('Comparator', { width: 6 }, { a: 'opcode', b: 'sw', equal: 'Mode1' });
    sketch.constant('Mode0', 1, 1);
    const text = `
      inputs: Op[5:0]
      control:
        table: |
                lw      sw
          Op    100011  101011
          Mode  01      1x
        forms: { drawn: { logisim: FILE } }`;
    expect(open(await prove(sketch, text))).toEqual(refuted);
  });
});
