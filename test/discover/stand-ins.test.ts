import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lineKindOf } from '../../src/discover/exceptions/line.js';
import { loadDesign } from '../../src/discover/load.js';
import { fuzzerFor } from '../../src/discover/rig.js';
import { lint } from '../../src/index.js';
import { designs, example } from '../frontend/verilog/support.js';

const { derive, save } = designs();
const LOAD = 'initial $readmemh("code.txt", words);';
const CLEAR = (assign) => `for (k = 0; k < 4096; k = k + 1) words[k] ${assign} 0;`;
const loading = (text) => [['memories.v', LOAD, `integer k; wire clk = mips.clk, reset = mips.reset; ${text}`]];
const said = ({ findings }) => findings.map(({ message }) => message);

test.each([
  ['a load in binary', [['memories.v', 'readmemh', 'readmemb']], /\$readmemb reads binary/],
  ['no load', [['memories.v', LOAD, '']], /nothing loads code.txt/],
  ['clearing after the load', loading(`initial begin $readmemh("code.txt", words); ${CLEAR('=')} end`), /overwrites/],
  ['clearing with <=', loading(`initial begin ${CLEAR('<=')} $readmemh("code.txt", words); end`), /overwrites/],
  ['clearing at reset', loading(`${LOAD} always @(posedge clk) if (reset) ${CLEAR('<=')}`), /reset erases/],
  ['a value in decimal', [['grf.v', '<= %h', '<= %d']], /the value with %d/],
  ['a PC without its zeros', [['memories.v', '@%h', '@%0h']], /the PC with %0h/],
  ['a short value', [['grf.v', 'target, value)', 'target, value[15:0])']], /a value of 16 bits/],
  ['a short stored value', [['memories.v', 'address, value)', 'address, value[15:0])']], /only a part/],
  ['a register number with x in it', [['grf.v', 'pc, target,', 'pc, target[7:0],']], /stray bits/],
  ['a signed register number', [['grf.v', 'pc, target,', 'pc, $signed(target),']], /signed/],
  [
    'a print during reset',
    [['grf.v', 'else if (write &&', 'always @(posedge clk) if (write &&']],
    /while reset is still held/,
  ],
  ['a load backwards', [['memories.v', '"code.txt", words', '"code.txt", words, 4095, 0']], /backwards/],
  ['a misspelt print', [['grf.v', '<= %h', '= %h']], /register writes has no print in the right form/],
  ['an address that is off', [['memories.v', 'pc, address,', 'pc, address + 1,']], /no multiple of 4/],
])('%s is a finding with a line', async (_, edits, message) => {
  const { findings } = await lint(derive('single-cycle', edits));
  expect(findings).toMatchObject([
    { kind: 'interface', message: expect.stringMatching(message), sources: [{ line: expect.any(Number) }] },
  ]);
});

test.each([
  ['clearing before the load', `initial begin ${CLEAR('=')} $readmemh("code.txt", words); end`],
  ['loading at reset', `always @(posedge clk) if (reset) begin ${CLEAR('=')} $readmemh("code.txt", words); end`],
])('%s is no finding', async (_, text) => {
  expect(said(await lint(derive('single-cycle', loading(text))))).toEqual([]);
});

test.each(['*%08h', '*0000%h'])('%s fills a narrow address up to eight digits', async (format) => {
  const edits = [
    ['memories.v', '*%h', format],
    ['memories.v', 'pc, address,', 'pc, address[15:0],'],
  ];
  expect(said(await lint(derive('single-cycle', edits)))).toEqual([]);
});

test('an input that the testbench would leave open gets a warning', async () => {
  const edits = [
    ['mips.v', 'input reset', 'input reset, input hold'],
    ['mips.v', '.write(reg_write)', '.write(reg_write & ~hold)'],
  ];
  const { warnings } = await lint(derive('single-cycle', edits));
  expect(warnings).toMatchObject([{ message: expect.stringMatching(/leaves the input hold unconnected/) }]);
});

test('a trace line made of two prints is left out, and a print that never runs is not read', async () => {
  const split = await lint(
    derive('single-cycle', [['grf.v', '$display("@%h: $%d <= %h", pc,', '$write("@%h: ", pc); $display("$%d <= %h",']]),
  );
  expect(split).toMatchObject({ findings: [], checked: [{ leftOut: [expect.stringMatching(/several prints/)] }] });
  const dead = [
    'grf.v',
    'registers[target] <= value;',
    'registers[target] <= value;\nif (0) $display("$%d <= %d", target, value);',
  ];
  expect(said(await lint(derive('single-cycle', [dead])))).toEqual([]);
});

test.each([
  ['with its own range', '$readmemh("code.txt", words, 0, 1119); $readmemh("code_handler.txt", words, 1120);', []],
  [
    'into too few words',
    '$readmemh("code.txt", words); $readmemh("code_handler.txt", words, 1120, 1127);',
    [/only 8 words/],
  ],
  [
    'and then cleared',
    `$readmemh("code_handler.txt", words, 1120); ${CLEAR('=')} $readmemh("code.txt", words);`,
    [/overwrites/],
  ],
])('a handler that is loaded %s', async (_, text, messages) => {
  const result = await lint(derive('five-stage', loading(`initial begin ${text} end`)));
  expect(said(result)).toEqual(messages.map((message) => expect.stringMatching(message)));
});

test('a YAML design must keep its program, and have room for the handler', async () => {
  const small = readFileSync(example('small-pipeline.yaml'), 'utf8');
  const wiped = save('wiped.yaml', small.replace('holds: program,', 'holds: program, reset: 0,'));
  expect(said(await lint(wiped))).toEqual([expect.stringMatching(/reset erases/)]);
  const fetch = 'pipeline: { stages: { D: { fields: { "Instr[31:0]": "IM[(PC - 0x3000)[11:2]]" } } } }';
  const cramped = save('cramped.yaml', `extends: pipeline\nmemories: { IM: { words: 1024 } }\n${fetch}`);
  expect(said(await lint(cramped))).toEqual([expect.stringMatching(/cannot hold the handler/)]);
});

test('the interrupt input must arrive, and opcodes that do not raise RI are named', async () => {
  const result = await lint(
    derive('exceptions', [
      ['mips.v', "3'b000, interrupt,", "4'b0000,"],
      ['decoder.v', "lw  = op == 6'o43", "lw = {op[5], op[3:0]} == 5'b10011"],
    ]),
  );
  expect(said(result)).toEqual([expect.stringMatching(/interrupt reaches nothing/)]);
  expect(result.checked[0].leftOut).toEqual(['RI for opcode 0x33']);
});

test('an interrupt generator that is always written to is not taken for the old convention', async () => {
  const always = [
    ['mips.v', 'm_int_addr     = address', "m_int_addr = 32'h7f20"],
    ['mips.v', "in_generator ? written : 4'b0000", '1'],
  ];
  expect(lineKindOf(fuzzerFor(await loadDesign(derive('exceptions', always))))).toBe('stored');
});

test('a negation that YAML would take for a tag is refused', async () => {
  await expect(lint(save('tag.yaml', 'extends: minimal\nsignals:\n  Taken: ! ALU.Zero\n'))).rejects.toThrow(
    /drops the !/,
  );
});
