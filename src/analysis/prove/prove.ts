import type { TestCase } from '../../core/model/execution.js';
import type { Proof } from '../../core/result/proof.js';
import { ALL_PROGRAMS, areProved, restingOn } from '../../core/result/proof.js';
import { mergeOutcomes, type Outcome } from '../../core/result/result.js';
import { fuzzerFor } from '../../discover/rig.js';
import type { Design } from '../../isa/design/design.js';
import { encodingObligation } from '../../isa/spec/overlap.js';
import { Discoveries } from '../fuzz/discoveries.js';
import { PAIRS } from './bounded/trials.js';
import { withDeadline } from './deadline.js';
import { proveInstructions } from './instructions.js';
import { discharge, type ProofBudget } from './obligation.js';
import { proveControl, proveUnits } from './parts.js';
import { proveDeclared } from './pipeline/prove.js';
import { Subject } from './subject.js';

/**
 * The spec's encodings; the whole CPU against the spec; the controllers and the units that a YAML design declares.
 * A bounded proof uses all the time that is left, so nothing that an imported design needs comes after it.
 */
const PROOF_GROUPS = ['spec', 'instructions', 'control', 'units'] as const;

export interface ProveOptions extends ProofBudget {
  /** Which proofs to run. By default, all. */
  only?: readonly (typeof PROOF_GROUPS)[number][];
  /** Stop at the first finding. Proofs that had not ended by then are left out. */
  stopAtFirst?: boolean;
}

/** What the proofs of a CPU come to if they all hold, in the user's words. */
function theorem({ isa, cpu, standard }: Design): Proof[] {
  const held = cpu.reset?.cycles === 1 ? 'in any cycle' : `of ${cpu.reset?.cycles} cycles at any time`;
  const also = [
    ...(cpu.reset ? [`a reset ${held}`] : []),
    ...(isa.exceptions ? ['exceptions and interrupts in any cycle'] : []),
  ];
  const timers = isa.devices.some(({ kind }) => kind === 'timer');
  const isPart =
    standard.chosen === 'listed' || standard.profile.spec.included.some((name) => !isa.spec.included.includes(name));
  const scope = [
    `for all programs ${isPart ? 'of the checked instructions' : `that ${isa.name} defines`}, of any length${also.length > 0 ? `, with ${also.join(' and ')}` : ''}`,
    ...(timers
      ? ['not covered: the timers and what is stored to them; their requests and values are taken as they come']
      : []),
  ];
  // The proofs take it that the program is loaded and that the writes are reported, which such a fault disproves.
  const [fault] = standard.faults;
  const whole: Proof = fault
    ? {
        name: ALL_PROGRAMS,
        status: 'unknown',
        seconds: 0,
        scope: `the lemmas hold, but count only once this is mended: ${fault.message}`,
      }
    : { name: ALL_PROGRAMS, status: 'proved', seconds: 0, scope: scope.join('; ') };
  // Gate files may ask for what the bounded proof of such a design would be called.
  const pairs = restingOn({ ...whole, name: PAIRS, status: 'proved', scope: 'any instructions, at any distance' }, [
    whole,
  ]);
  return cpu.timing === 'pipelined' || isa.delaySlot ? [whole, pairs] : [whole];
}

/** Proves all that can be proved of a design. Bugs that `known` holds already are not reported again. */
export async function prove(
  design: Design,
  options: ProveOptions = {},
  known?: Pick<Discoveries, 'findings' | 'examine'>,
): Promise<Partial<Outcome>> {
  const { only = PROOF_GROUPS, stopAtFirst } = options;
  const knownBefore = known?.findings.length ?? 0;
  let found = known;
  options.ration?.start();
  return withDeadline(options, async (budget, stop) => {
    let stopped = false;
    const confirm = (test: TestCase, refutes: string): boolean => {
      // Compiling the design costs more than proving it, so a correct one is never compiled.
      found ??= new Discoveries(fuzzerFor(design), stopAtFirst ? { effort: 0, limit: 1 } : {});
      const fails = !stopped && found.examine(test, refutes);
      stopped ||= fails && stopAtFirst === true;
      if (stopped) stop();
      return fails;
    };
    const provers = {
      async instructions() {
        const subject = new Subject(design, budget, confirm);
        const outcome = design.pipeline
          ? await proveDeclared(subject, design.pipeline, !stopAtFirst)
          : { proofs: await proveInstructions(subject) };
        const { proofs = [] } = outcome;
        return { ...outcome, proofs: areProved(proofs) ? [...theorem(design), ...proofs] : proofs };
      },
      control: () => proveControl(design, budget),
      units: () => proveUnits(design, budget),
      spec: async () => ({ proofs: [(await discharge(encodingObligation(design.isa), budget)).proof] }),
    };
    const parts: Partial<Outcome>[] = [];
    for (const group of PROOF_GROUPS.filter((name) => only.includes(name))) {
      if (stopped || (stopAtFirst && parts.at(-1)?.findings?.length)) break;
      parts.push(await provers[group]());
    }
    const { findings, proofs, warnings, notes } = mergeOutcomes([
      { findings: found?.findings.slice(knownBefore) },
      ...parts,
    ]);
    return { findings, warnings, notes, proofs: proofs.filter(({ status }) => !stopped || status !== 'unknown') };
  });
}
