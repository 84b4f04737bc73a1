/** Proves a pipeline for programs of any length. docs/pipeline-proof.md has the argument. */
import { eq, not } from '../../../core/model/build.js';
import type { TestCase } from '../../../core/model/execution.js';
import { withState } from '../../../core/model/frame.js';
import { areProved, type Proof } from '../../../core/result/proof.js';
import { Ration } from '../../../core/result/ration.js';
import type { Outcome, Warning } from '../../../core/result/result.js';
import { declaredFlow } from '../../../discover/pipeline/declared.js';
import { discoverFlow } from '../../../discover/pipeline/discover.js';
import { fuzzerFor } from '../../../discover/rig.js';
import type { Design } from '../../../isa/design/design.js';
import type { Pipeline } from '../../../isa/design/pipeline.js';
import { DEFAULT_SEED } from '../../fuzz/fuzz.js';
import { withDeadline } from '../deadline.js';
import { solveWithin } from '../obligation.js';
import { Subject } from '../subject.js';
import { Argument, type Refutation } from './argument.js';
import { nameEntry } from './entries.js';
import { establish } from './invariants.js';
import { findNeedless } from './needless.js';
import type { OperandLemma } from './operands.js';
import { track } from './tracked.js';
import { Witnesses } from './witness.js';

/** Random programs come first: discovery needs runs that are right, and only they look at the timers. */
const FIRST_PROGRAMS = { plain: 100, withDevices: 2000 };
/** The share of the user's time limit, and of the default one, that is not kept for the bounded proof. */
const SHARE = { time: 2 / 3, ration: 1 / 2 };
const UNSHOWN = 'but no program was found that shows this';

function missingEntries(pipeline: Pipeline, refutations: Refutation[], proofs: Proof[]): Warning[] {
  const faulty = proofs.flatMap(({ name, status }) => (status === 'refuted' ? name : []));
  const named = pipeline.selectors.flatMap((selector) => {
    const refutation = refutations.find(({ cut }) => cut?.name === selector.name);
    return (
      (refutation &&
        nameEntry(pipeline, refutation.lemma as OperandLemma, selector, refutation.counterexample, faulty)) ??
      []
    );
  });
  // One cell can break several selectors.
  return [...new Map(named.map((warning) => [warning.at, warning])).values()];
}

/** Findings go to `subject.confirm`. Unless `thorough`, only the verdict is wanted, and not the needless entries. */
export async function proveDeclared(
  subject: Subject,
  pipeline: Pipeline,
  thorough: boolean,
): Promise<Partial<Outcome>> {
  const { design, budget } = subject;
  const flow = declaredFlow(design, pipeline);
  if (typeof flow === 'string') return { proofs: [{ name: 'pipeline', status: 'unknown', seconds: 0, scope: flow }] };
  const established = await establish(track(design, flow), budget);
  const witnesses = new Witnesses(subject, established.tracked);
  const argument = new Argument(established, budget, async (refutation, proof) => {
    const isShown = (await witnesses.search(refutation)) === 'shown';
    return isShown ? proof : { ...proof, status: 'unknown', scope: `${proof.scope}, ${UNSHOWN}` };
  });
  const proofs = await argument.proveAll();
  if (areProved(proofs) && thorough)
    return { ...(await findNeedless(design, pipeline, established, argument.trusted, budget)), proofs };
  return { proofs, warnings: missingEntries(pipeline, argument.refutations, proofs) };
}

/** Why a design is not proved for all programs, and the lemma that must show beside its bounded proofs, if any. */
export interface Setback {
  reason: string;
  /** The name of the lemma at which the attempt ended. */
  lemma?: string;
  failed?: Proof;
  /** A random program that it gets wrong. */
  failure?: TestCase;
}

/** The hidden registers and arrays without which the lemma would hold, if there are such. */
async function hiddenCauses(
  argument: Argument,
  { build }: Refutation,
  { idling }: Witnesses,
  { budget }: Subject,
): Promise<string[]> {
  const start = argument.start('data');
  const { registers, memories } = start.tracked.hidden();
  if (registers.length + memories.length === 0) return [];
  const resting = new Map(memories.map((name) => [name, idling.state.memory(name)]));
  const { assumptions, claim } = build({ ...start, state: withState(start.state, new Map(), resting) });
  const rests = registers.map((name) => eq(start.state.register(name), idling.state.register(name)));
  const { status } = await solveWithin([...assumptions, not(claim), ...rests], budget);
  return status === 'unsat' ? [...registers, ...memories] : [];
}

/** Users know their instructions, and not the other lemmas. */
function inPlainWords({ isa }: Design, { name, scope = '' }: Proof): string {
  return isa.catalog.has(name) ? `in ${name} ${scope}` : scope;
}

/** All the lemmas, if all hold. The first that fails for good ends the attempt. */
export async function proveDiscovered(subject: Subject): Promise<Proof[] | Setback> {
  const { design, confirm } = subject;
  const { seed = DEFAULT_SEED, time, ration } = subject.budget;
  const { failure } = fuzzerFor(design).search(
    seed,
    design.isa.devices.length > 0 ? FIRST_PROGRAMS.withDevices : FIRST_PROGRAMS.plain,
  );
  if (failure) return { reason: 'it gets a random program wrong', failure };
  const flow = discoverFlow(design);
  if (typeof flow === 'string') return { reason: flow };
  const share = {
    time: time && SHARE.time * time,
    ration: ration && new Ration(SHARE.ration * ration.seconds).start(),
  };
  return withDeadline({ ...subject.budget, ...share }, async (budget, stop) => {
    const established = await establish(track(design, flow), budget);
    const witnesses = new Witnesses(new Subject(design, budget, confirm), established.tracked);
    let setback: Setback | undefined;
    const judge = async (refutation: Refutation, proof: Proof): Promise<Proof> => {
      const unknown = { ...proof, status: 'unknown', scope: `${proof.scope}, ${UNSHOWN}` } as const;
      const sighting = setback ? 'none' : await witnesses.search(refutation);
      if (setback || (refutation.cut && sighting !== 'shown')) return unknown;
      const hidden = sighting === 'none' ? await hiddenCauses(argument, refutation, witnesses, subject) : [];
      const where =
        hidden.length > 0
          ? `for some values of ${hidden.slice(0, 3).join(', ')}`
          : 'from a state that programs may or may not reach';
      const failed =
        sighting === 'shown'
          ? proof
          : sighting === 'reachable'
            ? unknown
            : { ...unknown, scope: `${proof.scope} ${where}, ${UNSHOWN}` };
      const isDoubtful = sighting === 'none' && hidden.length === 0;
      setback = { reason: inPlainWords(design, failed), lemma: proof.name, failed: isDoubtful ? undefined : failed };
      stop();
      return failed;
    };
    // One search at a time, since the first that succeeds makes the others needless.
    let turn: Promise<unknown> = Promise.resolve();
    const argument = new Argument(established, budget, (refutation, proof) => {
      const judged = turn.then(() => judge(refutation, proof));
      turn = judged;
      return judged;
    });
    const proofs = await argument.proveAll();
    const open = proofs.find(({ status }) => status !== 'proved');
    return (
      setback ??
      (open ? { reason: `the solver did not settle a step of the proof: ${open.scope}`, lemma: open.name } : proofs)
    );
  });
}
