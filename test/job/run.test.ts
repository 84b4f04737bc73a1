import { expect, test } from 'vitest';
import { TRUE } from '../../src/core/model/build.js';
import { rewire } from '../../src/core/model/model.js';
import { loadDesign } from '../../src/discover/load.js';
import { runDesign, runGolden } from '../../src/job/run.js';
import { formatWrite } from '../../src/trial/trace.js';
import { build, P6 } from '../isa/asm/support.js';

const designs = { traced: await loadDesign('traced', {}), pipeline: await loadDesign('pipeline', {}) };
const run = (design, text, limit = 1e6) => runDesign(design, { program: build(text, design.isa), stimulus: {} }, limit);

test.each(Object.keys(designs))('%s gives its writes in program order', (name) => {
  const { writes, end } = run(designs[name], 'ori $9,$0,1\nsw $9,0($0)\nori $0,$0,2\nsw $9,4($0)\nlw $10,4($0)');
  expect(end).toBe('finished');
  expect(writes.map(formatWrite)).toEqual([
    '@00003000: $ 9 <= 00000001',
    '@00003004: *00000000 <= 00000001',
    '@0000300c: *00000004 <= 00000001',
    '@00003010: $10 <= 00000001',
  ]);
});

test.each(Object.keys(designs))('%s stops in idle loops, but not in one that writes', (name) => {
  expect(run(designs[name], 'end: beq $0,$0,end\nnop').end).toBe('idle');
  expect(run(designs[name], 'end: nop\nnop\nbeq $0,$0,end\nnop').end).toBe('idle');
  expect(run(designs[name], 'end: nop\njal end\nnop', 5000)).toMatchObject({ end: 'limit', steps: 5000 });
});

test('a pipeline that stalls for ever hangs', () => {
  const { pipeline } = designs;
  const model = rewire(pipeline.cpu.model, [['Stall', TRUE]]);
  expect(run({ ...pipeline, cpu: { ...pipeline.cpu, model } }, 'end: beq $0,$0,end\nnop').end).toBe('hang');
});

test('the golden model warns of what is unpredictable, and says why it stopped', () => {
  const { warnings, writes, end } = runGolden(P6, build('div $0,$0\nori $1,$0,1\n.word -1'), 100);
  expect([end, writes.length]).toEqual(['unpredictable', 1]);
  expect(warnings.map(({ message }) => message).join('\n')).toMatch(
    /at 0x3000.*zero\nstopped at 0x3008 by the word ffffffff/,
  );
});

test('a diagram leaves the writes alone, and stops soon after the last of an idle run', () => {
  const drawn = (design) =>
    runDesign(design, { program: build('lw $1,0($0)\nend: beq $1,$0,end\nnop', design.isa), stimulus: {} }, 1e6, {
      diagram: true,
    });
  const { writes, diagram, warnings } = drawn(designs.pipeline);
  expect([writes.map(formatWrite), warnings]).toEqual([['@00003000: $ 1 <= 00000000'], []]);
  expect(diagram.rows.length).toBeLessThan(30);
  expect(drawn(designs.traced).warnings[0].message).toMatch(/no pipeline stages/);
});
