import { expect, test } from 'vitest';
import { diagramOf, excerptOf } from '../../../src/analysis/diagram/diagram.js';
import { fileSnippet } from '../../../src/core/input/diagnostic.js';
import { Runner } from '../../../src/engine/sim/runner.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { assemble } from '../../../src/isa/asm/assemble.js';
import { diagramLines } from '../../../src/report/diagram.js';
import { renderDiagram } from '../../../src/report/html/diagram.js';
import { SMALL } from '../../support/pipeline.js';

const small = loadYamlDesign(SMALL);

function testCase({ isa }, text) {
  return { program: assemble(isa, fileSnippet('test.asm', text)), stimulus: {} };
}

function draw(design, text) {
  return diagramOf(design, new Runner(design), testCase(design, text), 100);
}

test('a stall and a bypass are marked', () => {
  const diagram = draw(small, 'lw $1, 0($0)\naddu $2, $1, $0');
  expect(diagramLines(diagram)).toEqual([
    'cycle  F              D               E              M              W',
    '0      lw $1,0($0)    .               .              .              .',
    '1      addu $2,$1,$0  lw $1,0($0)     .              .              .',
    '2      .              *addu $2,$1,$0  lw $1,0($0)    .              .              stall for E.lw',
    '3      .              addu $2,$1,$0   .              lw $1,0($0)    .',
    '4      .              .               addu $2,$1,$0  .              lw $1,0($0)    bypass $1 W->E',
    '5      .              .               .              addu $2,$1,$0  .',
    '6      .              .               .              .              addu $2,$1,$0',
  ]);
  expect(renderDiagram(diagram).source).toContain(
    '<code class="open" title="00003004, stalled">addu $2, $1, $0</code>',
  );
});

test('a long stall is one row, and an exception flushes', () => {
  const { rows } = draw(loadYamlDesign('pipeline'), 'div $1, $2\nmflo $3\nlw $1, 1($0)\nnop\n.ktext 0x4180\nlui $1, 1');
  expect(rows.filter(({ cycles }) => cycles > 1)).toMatchObject([{ cycle: 5, cycles: 8, waitsFor: ['MDU.Busy'] }]);
  const flush = rows.findIndex(({ slots }) => slots[3]?.fate === 'flushed');
  expect(rows[flush].slots.slice(2).map((slot) => slot.fate)).toEqual(['flushed', 'flushed', undefined]);
  expect(rows[flush + 1].slots).toMatchObject([{ pc: '00004180' }, null, null, null, null]);
});

test('without a pipeline section, the registers that carry the address give the same stages', () => {
  const text = 'lw $1, 0($0)\nbeq $1, $0, on\nnop\nlui $2, 1\non: jal slot\nslot: addu $3, $31, $0\nnop';
  const slots = ({ rows }) => rows.map((row) => row.slots);
  expect(slots(draw({ ...small, pipeline: undefined }, text))).toEqual(slots(draw(small, text)));
});

test('an excerpt ends at the wrong write, and a single-cycle design has none', () => {
  const excerpt = (design) => excerptOf(design, new Runner(design), testCase(design, 'lui $1, 1\n'.repeat(30)), 25);
  expect(excerpt(small).rows.map(({ cycle }) => cycle)).toEqual(Array.from({ length: 16 }, (_, i) => 10 + i));
  expect(excerpt(loadYamlDesign('minimal'))).toBeUndefined();
});
