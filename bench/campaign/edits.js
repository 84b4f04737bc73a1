/** Slips in the text of a design. They are made on bytes, and share no code with the front ends that must read them. */
import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { Random } from '../../dist/trial/random.js';

const OPERATORS = {
  '+': ['-'],
  '-': ['+'],
  '&': ['|'],
  '|': ['&'],
  '^': ['|'],
  '&&': ['||'],
  '||': ['&&'],
  '==': ['!='],
  '!=': ['=='],
  '<': ['<=', '>'],
  '>': ['>=', '<'],
  '>=': ['>'],
  '<<': ['>>'],
  '>>': ['<<'],
  '>>>': ['>>'],
};
const RADIX = { b: 2, o: 8, d: 10, h: 16 };

function otherNumbers([text, size, base, digits]) {
  if (!base) return [Number(text) + 1, Number(text) - 1].filter((value) => value >= 0).map(String);
  const radix = RADIX[base.toLowerCase()];
  const value = Number.parseInt(digits.replaceAll('_', ''), radix);
  const bits = [0, Math.floor(Math.log2(value || 1))].filter((bit, i) => (i === 0 || bit > 0) && bit < (size || 32));
  return bits.map((bit) => `${size}'${base}${((value ^ (1 << bit)) >>> 0).toString(radix)}`);
}

const EXPRESSIONS = [
  ['operator', /(?<=[\w)\]} ])(>>>|&&|\|\||[=!>]=|<<|>>|[-+&|^<>])(?=[ \w(])/g, ([text]) => OPERATORS[text]],
  ['operator', /[!~](?=[\w(])|\$signed(?=\()/g, () => ['']],
  ['constant', /(?<![\w$[:'])(?:(\d*)'([bodh])([\da-f_]+)|\d+)(?![\w':\]])/gi, otherNumbers],
  [
    'dropped term',
    / *(?:\|\||&&|[|&]) *[!~]?[\w.]+(?:\[[\d:]+\])?(?: *[=!]= *[`\w']+)?(?= *(?:[;)?|&]|$))/gm,
    () => [''],
  ],
  [
    'range',
    /\[ *(\d+):([1-9]\d*|0)\]/g,
    ([, high, low]) =>
      +high > +low ? [`[${high - 1}:${low}]`, `[${+high + 1}:${+low + 1}]`, `[${high}:${+low + 1}]`] : [],
  ],
];

/** Each rule is a kind, a pattern, and the texts that may stand in place of a match. */
const RULES = {
  verilog: [
    ...EXPRESSIONS,
    ['array size', /\[0:(\d+)\]/g, ([, last]) => [`[0:${last - 1}]`, `[0:${last >> 1}]`, `[1:${last}]`]],
    ['array size', /(?<=i < )\d+/g, ([size]) => [String(size >> 1)]],
    ['port', /(\.\w+\()(\w+)(\), *\.\w+\()(\w+)\)/g, ([, a, x, b, y]) => [`${a}${y}${b}${x})`, `${a}${b}${y})`]],
    ['port', /(?<=\.\w+\()\w+(?=\)\s*\))/g, () => ['', '0']],
    [
      'initial',
      /initial (\$readmemh\("code.txt", (\w+))\);/g,
      ([text, load, array]) => [
        '',
        text.replace('memh', 'memb'),
        `initial ${load}, 1);`,
        `initial ${load}, 0, 1023);`,
        `initial if (0) ${load});`,
        `initial begin ${load}); ${array}[0] = 0; end`,
        `integer k; initial begin ${load}); for (k = 0; k < 4096; k = k + 1) ${array}[k] = 0; end`,
        `integer k; initial begin for (k = 0; k < 4096; k = k + 1) ${array}[k] <= 0; ${load}); end`,
      ],
    ],
    ['print', /%[hd]/g, ([text]) => (text === '%h' ? ['%d', '%0h', '%b'] : ['%h'])],
    ['print', /(?<="[^"\n]*)(@|: |<=)(?=[^"\n]*")/g, ([text]) => [{ '@': '', ': ': ' ', '<=': '=' }[text]]],
    ['print', /\$display\(.*\);/g, ([text]) => [';', text.replace('display', 'write'), `${text} ${text}`]],
    ['print', /(?<=\$display\(.*, )(\w+)(?=[,)])/g, ([name]) => [`${name} + 1`, `${name}[15:0]`]],
  ],
  yaml: EXPRESSIONS,
  logisim: [
    ['constant', /(?<=name="value" val=")0x\w+/g, ([text]) => [`0x${(Number(text) ^ 1).toString(16)}`]],
    ['wire', /<wire [^>]*>/g, () => ['']],
    ['tunnel', /(?<=name="Tunnel">(?:\s*<a [^>]*>)*\s*<a name="label" val=")\w+/g, ([text]) => [`${text}_`]],
    ['range', /(?<=name="(?:addrWidth|bit\d+)" val=")\d+/g, ([text]) => [String(Math.abs(text - 1))]],
    ['part', /(?<=name=")(Adder|AND Gate|OR Gate)(?=")/g, ([text]) => [{ Adder: 'Subtractor' }[text] ?? 'XOR Gate']],
    ['part', /(?<=name="type" val=")(zero|sign)/g, ([text]) => [text === 'zero' ? 'sign' : 'zero']],
  ],
};

const LANGUAGES = [
  ['verilog', /\.(s?v|vh)$/, /\/\/.*|\/\*[\s\S]*?\*\/|`(?:timescale|include).*/g],
  ['yaml', /\.yaml$/, /#.*|^format.*|^profile.*/gm],
  ['logisim', /\.circ$/, /<lib[\s\S]*<\/toolbar>/g],
];

function editsIn(file, text) {
  const [language, , ignored] = LANGUAGES.find(([, name]) => name.test(file)) ?? [];
  const code = language ? text.replace(ignored, (part) => part.replace(/[^\n]/g, '\0')) : '';
  return (RULES[language] ?? []).flatMap(([kind, pattern, replacements]) =>
    [...code.matchAll(pattern)].flatMap((match) => {
      const line = code.slice(0, match.index).split('\n').length;
      return replacements(match).map((after) => ({ kind, file, line, offset: match.index, before: match[0], after }));
    }),
  );
}

/** Every edit of a design, which is a folder or a file. `file` is relative to the folder. */
export function editsOf(design, files = statSync(design).isFile() ? [basename(design)] : readdirSync(design).sort()) {
  const folder = statSync(design).isFile() ? dirname(design) : design;
  const sources = files.filter((file) => statSync(join(folder, file)).isFile());
  return sources.flatMap((file) => editsIn(file, readFileSync(join(folder, file), 'latin1')));
}

/** The kinds take turns, so that the rare ones are all tried. */
export function sampleOf(edits, count, seed) {
  const random = new Random(seed);
  const turns = new Map();
  const shuffled = edits.map((edit) => ({ edit, key: random.bits() })).sort((a, b) => a.key - b.key);
  const ranked = shuffled.map(({ edit }) => {
    turns.set(edit.kind, (turns.get(edit.kind) ?? 0) + 1);
    return { edit, turn: turns.get(edit.kind) };
  });
  return ranked
    .sort((a, b) => a.turn - b.turn)
    .map(({ edit }) => edit)
    .slice(0, count);
}

/** Copies the design into `folder` with one edit made, or none, and returns the name of the copy. */
export function applyEdit(design, edit, folder) {
  const copy = statSync(design).isFile() ? join(folder, basename(design)) : folder;
  mkdirSync(folder, { recursive: true });
  cpSync(design, copy, { recursive: true });
  if (!edit) return copy;
  const { file, offset, before, after } = edit;
  const text = readFileSync(join(folder, file), 'latin1');
  writeFileSync(join(folder, file), text.slice(0, offset) + after + text.slice(offset + before.length), 'latin1');
  return copy;
}

export function describeEdit({ kind, file, line, before, after }) {
  return `${file}:${line} (${kind}): "${before.trim()}" to "${after}"`;
}
