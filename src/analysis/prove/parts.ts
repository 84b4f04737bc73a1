/** The proofs about what a YAML design declares besides its circuit: controllers, units and properties. */

import { reject } from '../../core/input/diagnostic.js';
import { not } from '../../core/model/build.js';
import { mergeOutcomes, type Outcome } from '../../core/result/result.js';
import { partOf } from '../../frontend/yaml/spare.js';
import type { Design } from '../../isa/design/design.js';
import type { Part } from '../../isa/design/structure.js';
import { type Clocks, clocksOf } from './control/clocks.js';
import { proveControllers } from './control/control.js';
import { proveDontCares } from './control/dont-cares.js';
import { type ProofBudget, solveWithin } from './obligation.js';
import { proveOverflowTwins } from './units/overflow.js';
import { type FindProgram, proveProperties } from './units/units.js';

/** Nothing for a Verilog or Logisim design. */
export async function proveControl(design: Design, budget: ProofBudget): Promise<Partial<Outcome>> {
  const part = partOf(design);
  if (!part) return {};
  const dontCares = async (): Promise<Partial<Outcome>> => {
    const clocks = await clocksOf(design, budget);
    return clocks ? proveDontCares(design, clocks, budget) : {};
  };
  return mergeOutcomes(await Promise.all([proveControllers(part, budget), dontCares()]));
}

/** Tries each instruction that can go wrong while the condition holds. */
function programFinder(design: Design, budget: ProofBudget): FindProgram {
  let opened: Promise<Clocks | undefined> | undefined;
  return async (condition) => {
    opened ??= clocksOf(design, budget);
    const clocks = await opened;
    for (const clock of clocks ? design.isa.instructions.map(clocks) : []) {
      const holds = clock.value(condition);
      const { status } = await solveWithin([...clock.assumptions, not(clock.isRight), holds], budget);
      const finding = status === 'sat' ? await clock.findProgram(holds) : undefined;
      if (finding) return finding;
    }
    return undefined;
  };
}

/** Nothing for a Verilog or Logisim design. */
export async function proveUnits(design: Design, budget: ProofBudget): Promise<Partial<Outcome>> {
  const part = partOf(design);
  if (!part) return {};
  const adds = design.isa.instructions.some(({ name }) => name === 'add' || name === 'addu');
  const [outcome, proofs] = await Promise.all([
    proveProperties(part, budget, programFinder(design, budget)),
    adds ? proveOverflowTwins(budget) : [],
  ]);
  return mergeOutcomes([outcome, { proofs }]);
}

/** All that can be proved of a controller or unit with no CPU around it. */
export async function provePart(part: Part, budget: ProofBudget): Promise<Outcome> {
  const outcome = mergeOutcomes(await Promise.all([proveControllers(part, budget), proveProperties(part, budget)]));
  const message = 'there is nothing to prove: the file has no CPU, no second form and no property';
  if (outcome.proofs.length === 0) reject({ file: part.name }, message, 'add one under "forms" or "properties"');
  return outcome;
}
