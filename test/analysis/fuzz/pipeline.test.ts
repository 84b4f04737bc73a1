import { describe, expect, test } from 'vitest';
import { confirm } from '../../../src/analysis/explain/diagnose.js';
import { fuzzerFor } from '../../../src/discover/rig.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { edited, load } from '../../frontend/yaml/support.js';
import { without } from '../../support/pipeline.js';

const pipeline = loadYamlDesign('pipeline');

function findingIn(design) {
  const fuzzer = fuzzerFor(design);
  const { failure } = fuzzer.search(1, 3000);
  return failure && confirm(fuzzer, failure);
}

test('the pipeline passes random programs', () => {
  expect(pipeline.diagnostics).toEqual([]);
  expect(fuzzerFor(pipeline).search(1, 300)).toMatchObject({ programs: 300, failure: undefined });
});

test('as written, it links the wrong address', () => {
  const { instructions, program } = findingIn(loadYamlDesign('as-written/pipeline'));
  expect(instructions[0]).toMatch(/^jalr?$/);
  expect(program.words.length).toBeLessThanOrEqual(4);
});

test.each(['Stall@mt.rs:MDU.Busy', 'BypassMrt@W.load'])('without %s, a short program fails', (wire) => {
  expect(findingIn(without(pipeline, wire)).program.words.length).toBeLessThanOrEqual(8);
});

describe('fuzzing finds a bug that real CPUs had:', () => {
  test.each([
    ['an immediate extended the wrong way', [/^( +sltiu .*? x +)00/m, (_, start) => `${start}01`]],
    ['a sign lost in a shift', ['1010: Data2 >>> Data1', '1010: Data2 >> Data1']],
    ['a signed product cut to 32 bits', ['001: sext(Data1, 64) * sext(Data2, 64)', '001: sext(Data1 * Data2, 64)']],
    ['store data not moved to its lane', ['01: "{4{Data[7:0]}}"', '01: Data']],
    [
      'Tnew forgetting mfhi',
      ['has: mfhi mflo', 'has: mflo'],
      [/^ {4}mf {7}(.*)$/m, '    mf       $1\n    mfhi     $1'],
    ],
    ['Tnew forgetting mfc0', ['lhu lw mfc0', 'lhu lw']],
    ['mtc0 reading an unforwarded value', ['CP0.DIn: BypassMrt', 'CP0.DIn: EM_WData']],
    ['the link value not forwarded', [/^ {4}M\.jal .*\n/m, '']],
    ['a stall beating the jump to the handler', ['enable: Flush || !Stall', 'enable: M.eret || !Stall']],
    ['EPC masked at the wrong end', ['(InSlot ? PC - 4 : PC)', "{2'b00, (InSlot ? PC - 4 : PC)[31:2]}"]],
    ['BD stuck', ['BD: { next: InSlot,', 'BD: { next: BD || InSlot,']],
    [
      'two timers driving one bus',
      ['ToTimer0 ? FromTimer0 : ToTimer1 ? FromTimer1', 'ToTimer ? FromTimer0 | FromTimer1'],
    ],
  ])('%s', (_, ...edits) => {
    const text = edits.reduce((so, [from, to]) => so.replace(from, to), edited('pipeline'));
    expect(findingIn(load(text))?.program).toBeDefined();
  });
});
