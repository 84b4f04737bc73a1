/** Looks for a program that shows a refuted lemma. */

import { add, all, and, eq, FALSE, mux, not, sub, TRUE, ult, variable } from '../../../core/model/build.js';
import type { TestCase } from '../../../core/model/execution.js';
import type { Term } from '../../../core/model/term.js';
import { fuzzerFor } from '../../../discover/rig.js';
import { simplest } from '../../../engine/smt/assignment.js';
import type { Assignment } from '../../../engine/smt/solver.js';
import { IN_DELAY_SLOT, PC } from '../../../isa/spec/encoding.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { DEFAULT_SEED } from '../../fuzz/fuzz.js';
import { solveWithin } from '../obligation.js';
import { slotOf } from '../state/spec.js';
import { Subject } from '../subject.js';
import { confirmScene, contentsIn, type Scene } from '../witness/witness.js';
import type { Examine, Refutation } from './argument.js';
import type { AboutInstruction } from './lemma.js';

/** The words before an instruction that are left for setting up its operands, and after it for showing its effect. */
const ROOM = 24;
const RANDOM_PROGRAMS = 2000;
const STIMULI = [{}, { unknowns: 1 }, { unknowns: 2 }];

/** Over the spec's variables: where the program goes on after the instruction and any delay slot. */
function resumption(isa: Isa, { instruction: { effects } }: AboutInstruction): Term {
  const { jump } = effects;
  return jump ? mux(jump.taken, jump.target, add(PC, isa.delaySlot ? 8 : 4)) : add(PC, 4);
}

/** What makes a counterexample easy to stage, the easiest first. */
function preferences(isa: Isa, about: AboutInstruction): Term[] {
  const [slot, resume] = [slotOf(isa, PC), slotOf(isa, resumption(isa, about))];
  const others = [...isa.state].filter(([, { mdu, ghost }]) => !mdu && !ghost);
  const calm = all([not(IN_DELAY_SLOT), ...others.map(([name, { width }]) => eq(variable(name, width), 0))]);
  const ahead = (most: number): Term => ult(sub(resume, add(slot, about.instruction.effects.jump ? 2 : 1)), most);
  const placed = [
    and(eq(slot, ROOM), ahead(ROOM)),
    and(ult(sub(slot, ROOM), isa.text.words), ahead(isa.text.words)),
    TRUE,
  ];
  return placed.map((place) => about.value(and(calm, place)));
}

function sceneOf(subject: Subject, { name, lemma }: Refutation, wanted: Term[], assignment: Assignment): Scene {
  const { isa } = subject.design;
  const about = lemma.about as AboutInstruction;
  const numberOf = (term: Term): number => Number(assignment(about.value(term)));
  const unit = [...isa.state].flatMap(([state, { mdu }]) => (mdu ? [{ state }] : []));
  const held = about.instruction.timing.waits ? unit : [];
  const slot = numberOf(slotOf(isa, PC));
  const words = new Map([[slot, Number(assignment(about.word))]]);
  if (about.instruction.effects.jump && isa.delaySlot) words.set(slot + 1, 0);
  return {
    refutes: name,
    contents: [
      ...contentsIn(subject, wanted, assignment),
      ...held.map((place): Scene['contents'][number] => [place, numberOf(variable(place.state, 32))]),
    ],
    words,
    resume: numberOf(slotOf(isa, resumption(isa, about))),
    fetched: [slot + 2],
    spoilt: unit.filter(({ state }) => assignment(lemma.claims.get(state) ?? TRUE) === 0n),
  };
}

/** The same subject, whose programs get a handler that shows that it was entered and then idles. */
function withHandler({ design, budget, confirm, idioms, marks }: Subject): Subject {
  const { handler = 0, text } = design.isa;
  const loop = (handler - text.base) / 4 + 1;
  const words = [marks.astray, ...(idioms.jump(loop, loop) ?? [])];
  const extend = ({ program, stimulus }: TestCase): TestCase => ({ program: { ...program, handler: words }, stimulus });
  return new Subject(design, budget, (test, refutes) => confirm(extend(test), refutes));
}

/** Sets up the operands of the counterexample, and runs the instruction on them. */
async function stage(subject: Subject, refutation: Refutation, about: AboutInstruction): Promise<boolean> {
  const { design, budget } = subject;
  const { assumptions, claim } = refutation.lemma;
  for (const preference of preferences(design.isa, about)) {
    const wanted = [...assumptions, not(claim), preference];
    const { assignment: found } = await solveWithin(wanted, budget);
    if (!found) continue;
    const assignment = simplest(wanted, found);
    const raises = assignment(about.value(about.instruction.effects.exception?.when ?? FALSE)) === 1n;
    const scene = sceneOf(subject, refutation, wanted, assignment);
    if (confirmScene(raises ? withHandler(subject) : subject, scene, STIMULI)) return true;
  }
  return false;
}

/**
 * A rare value needs the counterexample, while a fault in the flow of instructions shows in most random programs.
 * Those may show another fault than the lemma's, so unless `anyWillDo`, they wait until no start is left to try.
 */
export function examiner(subject: Subject, anyWillDo: boolean): Examine {
  let searched: { failure?: TestCase } | undefined;
  return async (refutation, isLastStart) => {
    const { about } = refutation.lemma;
    if (about && (await stage(subject, refutation, about))) return true;
    if (!isLastStart && !anyWillDo) return false;
    searched ??= fuzzerFor(subject.design).search(subject.budget.seed ?? DEFAULT_SEED, RANDOM_PROGRAMS);
    return searched.failure !== undefined && subject.confirm(searched.failure, refutation.name);
  };
}
