import { expect, test } from 'vitest';
import { formatHex, formatRaw } from '../../../src/isa/asm/hex.js';
import { loadProgram, romImage } from '../../../src/isa/asm/program.js';
import { fitIsa, loadIsa } from '../../../src/isa/spec/load.js';
import { workspace } from '../../support/cli.js';
import { P6 } from './support.js';

const { save } = workspace();
const load = (content, isa = P6) => loadProgram(isa, save('code.txt', content));
const WORDS = [0x34010001, 0, 0, 0xac010000];

test.each([
  ['hex', formatHex(WORDS)],
  ['v2.0 raw', formatRaw(WORDS)],
  ['v2.0 raw with a run', 'v2.0 raw\n34010001 2*0 # nops\nac010000'],
  ['comments and an address', '// test\n3401_0001 /* two\nnops */ @3 AC010000'],
  ['addresses that count from the reset address', '@c00\n0x34010001\n\n@c03\n0xac010000'],
  ['binary', WORDS.map((word) => word.toString(2).padStart(32, '0')).join('\n')],
  ['assembly', 'ori $1,$0,1\nnop\nnop\nsw $1,0($0)'],
  ['UTF-16 and CRLF', Buffer.from(`\uFEFF${formatHex(WORDS).replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['GBK and CR', Buffer.from('ori $1,$0,1 #\xd7\xa2\xca\xcd\rnop\rnop\rsw $1\xa3\xac0($0)', 'latin1')],
])('%s loads', (_, content) => {
  expect(load(content)).toEqual({ words: WORDS });
});

test('an image that holds a handler is taken apart again', () => {
  const isa = loadIsa('p7');
  const program = { words: [0x1000ffff, 0], handler: [0x42000018] };
  expect(romImage(isa, program)).toHaveLength(1121);
  expect(load(formatHex(romImage(isa, program)), isa)).toEqual(program);
});

test('zeros may run past the end of the ROM, but instructions may not', () => {
  const small = fitIsa(loadIsa('p3'), { text: { words: 32 } });
  expect(load('v2.0 raw\n34010001 100*0', small).words).toHaveLength(32);
  expect(() => load('34010001\n'.repeat(33), small)).toThrow(/:33:1: error: the program needs 33 words/);
  expect(() => load('34010001\n00221821', small)).toThrow(/:2:1: error: this line needs addu, which p3 lacks/);
});

test.each([
  ['34010001\n3401000g', /:2:1: error: "3401000g" is not a word/],
  ['340100010', /not a word/],
  ['v2.0 raw\n4000000000*1', /more than 1048576 words/],
  ['# nothing', /holds no instructions/],
])('%j is refused', (content, message) => {
  expect(() => load(content)).toThrow(message);
});
