import { readFileSync } from 'node:fs';
import { packagePath } from '../../src/core/input/files.js';
import { FALSE } from '../../src/core/model/build.js';
import { rewire } from '../../src/core/model/model.js';

export const SMALL = packagePath('examples', 'small-pipeline.yaml');

/** The text of the small example with some pieces replaced. */
export function smallWith(...edits) {
  return edits.reduce(
    (text, [from, to]) => {
      if (!text.includes(from)) throw new Error(`the example has no "${from}"`);
      return text.replace(from, to);
    },
    readFileSync(SMALL, 'utf8'),
  );
}

/** `design` without the entry of its stall or bypass table that has this wire. */
export function without(design, wire) {
  if (!design.cpu.model.wires.has(wire)) throw new Error(`no entry ${wire}`);
  return { ...design, cpu: { ...design.cpu, model: rewire(design.cpu.model, [[wire, FALSE]]) } };
}
