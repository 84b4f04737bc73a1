import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { discharge } from '../../../src/analysis/prove/obligation.js';
import { InputError } from '../../../src/core/input/diagnostic.js';
import { parseYaml } from '../../../src/core/input/yaml.js';
import { Golden } from '../../../src/engine/golden/golden.js';
import { decode, encode, fieldOf, WORD } from '../../../src/isa/spec/encoding.js';
import { addInstructions, bundledProfiles, fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { encodingObligation } from '../../../src/isa/spec/overlap.js';
import { invent, program, specFrom, writeFile } from './support.js';

const names = (isa) => isa.instructions.map(({ name }) => name).sort();
const everything = (isa) => fitIsa(isa, { instructions: isa.catalog.keys() });

function run(isa, text) {
  const golden = new Golden(isa);
  expect(golden.run(program(isa, text), 100).end).toBe('finished');
  return golden;
}

describe('profiles', () => {
  test('have the instructions, delay slots and memory maps of the course', () => {
    const rows = bundledProfiles().map((name) => {
      const { instructions, delaySlot, text, data, handler } = loadIsa(name);
      return [name, instructions.length, delaySlot, text.base, data.words, handler];
    });
    expect(rows).toEqual([
      ['p3', 8, false, 0x3000, 3072, undefined],
      ['p3-classic', 8, false, 0, 32, undefined],
      ['p4', 10, false, 0x3000, 3072, undefined],
      ['p4-classic', 10, false, 0x3000, 3072, undefined],
      ['p5', 10, true, 0x3000, 3072, undefined],
      ['p5-classic', 10, true, 0x3000, 3072, undefined],
      ['p6', 29, true, 0x3000, 3072, undefined],
      ['p6-classic', 51, true, 0x3000, 3072, undefined],
      ['p7', 33, true, 0x3000, 3072, 0x4180],
      ['p7-classic', 54, true, 0x3000, 3072, 0x4180],
    ]);
    expect(names(loadIsa('P4')).join(' ')).toBe('add beq jal jr lui lw nop ori sub sw');
  });

  test('fit a design, and links follow its delay slot', () => {
    const isa = fitIsa(loadIsa('p5'), { instructions: ['JAL', 'j'], text: { base: 0 }, delaySlot: false });
    expect(names(isa)).toEqual(['j', 'jal', 'nop']);
    expect(run(isa, 'jal end; end:').registers[31]).toBe(4);
    expect(run(loadIsa('p5'), 'jal end; nop; end:').registers[31]).toBe(0x3008);
  });

  test('take instructions from a design, which may give a known name another encoding', () => {
    const entry =
      '- j xori\n- movz: { syntax: "rd, rs", match: { op: 000000, funct: 111111 }, do: "GPR[rd] = GPR[rs]" }';
    const isa = addInstructions(loadIsa('p4'), parseYaml('cpu.yaml', entry), { replace: true });
    expect(names(isa)).toEqual(['j', 'movz', 'nop', 'xori']);
    expect(decode(isa, 0x3f).name).toBe('movz');
    expect(loadIsa('p4').catalog.get('movz').match).toBe(0x0a);
  });

  test('extend a file beside them', () => {
    writeFile('base.yaml', 'extends: p3\ninstructions: j\n');
    expect(names(specFrom('extends: base.yaml\nexclude: add, sub, lw, sw, lui'))).toEqual(['beq', 'j', 'nop', 'ori']);
  });
});

describe('encodings', () => {
  const isa = everything(loadIsa('p7'));

  test('decode to what was encoded', () => {
    const golden = new Golden(isa);
    const values = fc.array(fc.integer(), { minLength: 3, maxLength: 3 });
    const roundTrips = (instruction, operands) => {
      const word = encode(instruction, operands);
      expect(decode(isa, word).name).toBe(word === 0 ? 'nop' : instruction.name);
      expect(isa.instructions[golden.numberOf(word)]).toBe(decode(isa, word));
      for (const [index, { field }] of instruction.operands.entries()) {
        expect(fieldOf(word, field)).toBe(operands[index] & (2 ** field.width - 1));
      }
    };
    fc.assert(fc.property(fc.constantFrom(...isa.instructions), values, roundTrips), { seed: 1, numRuns: 500 });
  });

  test('are proved not to overlap in the whole catalog', async () => {
    expect((await discharge(encodingObligation(isa))).proof.status).toBe('proved');
  });

  test('that overlap are refuted, with the word', async () => {
    const twin = { ...isa.catalog.get('ori'), name: 'twin' };
    const obligation = encodingObligation({ ...isa, instructions: [...isa.instructions, twin] });
    const { counterexample } = await discharge(obligation);
    expect(Number(counterexample(WORD)) >>> 26).toBe(0b001101);
  });

  test('of a special case that means something else are refuted', async () => {
    const entry = 'match: { op: 000000, funct: 000000, shamt: 00001 }, specialCaseOf: sll, do: "GPR[1] = 1"';
    const special = specFrom(`extends: p6-classic\ninstructions:\n  ssnop: { ${entry} }`);
    expect((await discharge(encodingObligation(special))).proof.status).toBe('refuted');
  });
});

describe('statements', () => {
  test('loop over bits and keep locals', () => {
    const body = 'let out = 0\nfor (i = 0 to 31) if (GPR[rs][i]) out[31 - i] = 1\nGPR[rd] = out';
    expect(run(invent('rd, rs', body), 'ori $1,$0,0xb; new $2,$1').registers[2]).toBe(0xd0000000);
  });

  test('annul a delay slot', () => {
    const isa = invent('rs, label', 'if (GPR[rs] == 0) branch(branchTarget) else annul()');
    const { registers } = run(isa, 'new $0,next; ori $1,$0,1; next: new $1,end; ori $2,$0,2; j end; ori $3,$0,3; end:');
    expect([...registers.subarray(1, 4)]).toEqual([1, 0, 3]);
  });

  test('read the state from before the instruction', () => {
    const isa = invent('rs', 'HI = LO\nLO = HI + GPR[rs]');
    const { registers } = run(isa, 'ori $1,$0,5; ori $2,$0,7; mthi $1; mtlo $2; new $1; mfhi $3; mflo $4');
    expect([registers[3], registers[4]]).toEqual([7, 10]);
  });

  test('choose a destination from what they load', () => {
    const isa = invent(
      'rt, offset(rs)',
      'let value = Word[address]\nif (value[0]) GPR[31] = value else GPR[rt] = value',
    );
    const { registers } = run(isa, 'ori $1,$0,3; sw $1,0($0); ori $1,$0,8; sw $1,4($0); new $2,0($0); new $3,4($0)');
    expect([registers[2], registers[3], registers[31]]).toEqual([0, 8, 3]);
  });
});

describe('timing', () => {
  const summary = ({ timing: { reads, tnew, busy, waits } }) =>
    [...reads.map(({ field, tuse }) => `${field?.name}@${tuse}`).sort(), tnew, busy, waits].join(' ');

  test.each([
    ['beq', 'rs@0 rt@0 0 0 false'],
    ['jalr', 'rs@0 0 0 false'],
    ['sw', 'rs@1 rt@2 0 0 false'],
    ['lb', 'rs@1 2 0 false'],
    ['mult', 'rs@1 rt@1 0 5 true'],
    ['divu', 'rs@1 rt@1 0 10 true'],
    ['mfhi', '1 0 true'],
    ['mtc0', 'rt@2 0 0 false'],
  ])('of %s', (name, expected) => {
    expect(summary(loadIsa('p7-classic').catalog.get(name))).toBe(expected);
  });

  test('follows from an invented instruction unless the spec states it', () => {
    const body = 'GPR[rd] = link\nbranch(GPR[rs] + GPR[31])';
    expect(summary(invent('rd, rs', body).catalog.get('new'))).toBe('rs@0 undefined@0 0 0 false');
    const more = '    timing: { tuse: { rs: 1 }, tnew: 2, busy: 3, waits: true }';
    expect(summary(invent('rd, rs', body, { more }).catalog.get('new'))).toBe('rs@1 undefined@0 2 3 true');
  });
});

describe('a bad spec is rejected with its place', () => {
  const entry = (text) => `extends: p5\ninstructions:\n  new: { ${text} }`;
  test.each([
    ['extends: p55', /:1:10: .*no profile "p55".*\n.*did you mean "p5"/],
    ['extends: spec.yaml', /:1:10: .*extends itself/],
    ['format: 2', /:1:9: .*newer/],
    ['delaySlot: true', /has no instructions/],
    ['extends: p5\ninstructions: j adddu', /:2:17: .*no instruction "adddu"/],
    ['extends: p5\ndata: { base: 2 }', /:2:15: .*not the address of a word/],
    ['extends: p5\nstate: { rs: { width: 1 } }', /:2:10: .*already has a meaning/],
    [entry('match: { op: 001101 }, do: ""'), /:3:3: .*34000000 is both new and ori/],
    [entry('match: { op: 0011010 }, do: ""'), /:3:23: .*op has 6 bits/],
    [entry('syntax: rd imm, match: { op: 111111 }, do: ""'), /:3:18: .*bits of imm twice/],
    [entry('syntax: rx, match: { op: 111111 }, do: ""'), /:3:18: .*"rx" is not an operand/],
  ])('%s', (text, message) => {
    expect(() => specFrom(text)).toThrow(message);
  });

  test.each([
    ['GPR[rd] = imm', /:7:17: .*needs 32 bits, but this has 16/],
    ['PC = 4', /:7:7: .*\n.*branch\(target\)/],
    ['GPR[rd] = 1\nGPR[rs] = 2', /:8:7: .*only write one general register/],
    ['raise(4)', /:7:7: .*no exceptions/],
    ['if (rd) branch(PC) else resume(PC)', /annul\(\)/],
    ['brnch(PC)', /did you mean "branch"/],
    ['if (rd) {', /expected "}"/],
    ['for (i = 0 to 4000) for (j = 0 to 4000) {}', /more than 20000 steps/],
  ])('%s', (body, message) => {
    expect(() => invent('rd, rs', body)).toThrow(message);
  });

  test('recursion', () => {
    expect(() => invent('rd', 'GPR[rd] = f(1)', { more: 'functions:\n  f(a): f(a)' })).toThrow(/recursion/);
  });

  test('any statements load, or give a located error', () => {
    const words = 'let if else for to ( ) { } [ ] , : = ; 0 3 rd x GPR Word Byte HI PC branch unpredictable link sext';
    const loadsOrRejects = (tokens) => {
      const node = parseYaml('cpu.yaml', `new: { match: { op: 111111 }, do: "${tokens.join(' ')}" }`);
      try {
        addInstructions(loadIsa('p3'), node);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.diagnostics[0].at.line).toBeDefined();
      }
    };
    fc.assert(fc.property(fc.array(fc.constantFrom(...words.split(' '))), loadsOrRejects), { seed: 1, numRuns: 500 });
  });
});
