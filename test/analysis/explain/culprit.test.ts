import { expect, test } from 'vitest';
import { findCulprit } from '../../../src/analysis/explain/culprit.js';
import { loadYamlDesign } from '../../../src/frontend/yaml/load.js';
import { Shapes } from '../../../src/trial/shape.js';
import { SMALL } from '../../support/pipeline.js';

const { isa } = loadYamlDesign(SMALL);
const JR = 0x00200008;
const path = [JR, isa.idle].map((word, slot) => ({ pc: isa.text.base + 4 * slot, word, registers: [] }));

test.each([
  ['its link is its own', isa.text.base + (isa.delaySlot ? 8 : 4), 'writes $31, and should not'],
  ['another value shows a wrong turn', 7, 'does not go to its target'],
])('of the writes without a PC that follow a jump, %s', (_, value, fault) => {
  const mismatch = { observed: { stream: 'registers', target: 31, value, time: 4 }, steps: 2 };
  expect(findCulprit(new Shapes(isa), path, mismatch, false)).toMatchObject({ step: 0, fault });
});
