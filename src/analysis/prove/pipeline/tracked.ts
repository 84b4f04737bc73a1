/** A pipeline with ghost registers that say what its first stage holds. They watch the design and never steer it. */

import { add, and, any, constant, eq, FALSE, mux, or, TRUE, variable } from '../../../core/model/build.js';
import type { Architecture, Cpu } from '../../../core/model/cpu.js';
import { anyState, flattener, frame, type State, withState } from '../../../core/model/frame.js';
import { copyModel, type Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { substitute, variablesOf } from '../../../core/model/walk.js';
import type { Design } from '../../../isa/design/design.js';
import type { Pipeline } from '../../../isa/design/pipeline.js';
import { matches } from '../../../isa/spec/encoding.js';
import type { Isa } from '../../../isa/spec/isa.js';
import { OWN } from '../state/places.js';

/** The first stage holds an instruction, and not a bubble. */
export const FILLED: Term = variable('ghost filled', 1);
/** That instruction came straight after a jump. */
export const IN_SLOT: Term = variable('ghost in slot', 1);

/** Where a program stands. */
export interface Place {
  pc: Term;
  /** The address of the instruction after that one. In a delay slot, the jump has chosen it. */
  following: Term;
  inSlot: Term;
}

export interface Tracked {
  design: Design;
  pipeline: Pipeline;
  model: Model;
  /** The names of the memories. */
  gpr: string;
  ram: string;
  /** The stage that writes memory and takes exceptions, and the one that writes registers. */
  commit: number;
  last: number;
  /** For each register behind the address being fetched, the ghost that has its value at the latest fetch. */
  fetchedWith: Map<string, Term>;
  /** The oldest instruction that has not left the first stage, over the model's names. */
  front: Place;
  /** For each stage up to the one that commits, the registers of the units that no earlier stage keeps. */
  unitsFrom: Term[][];
  afterReset: State;
}

/** The spec keeps this, so it holds of every place that the spec has reached. */
export function isSequential({ pc, following, inSlot }: Place): Term {
  return or(inSlot, eq(following, add(pc, 4)));
}

export function hasDelaySlot(isa: Isa, word: Term): Term {
  const jumps = isa.instructions.filter(({ effects: { jump } }) => isa.delaySlot && jump && !jump.immediate);
  return any(jumps.map(({ opcodeMask: mask, match }) => matches({ mask, match: (match & mask) >>> 0 }, word)));
}

/** Reset may come in the middle of a run, so it starts from any state and not from that at power-on. */
function resetState(model: Model, { rom, reset }: Cpu): State {
  const earlier = 'before reset ';
  const program = new Map([[rom.memory, anyState(model, OWN).memory(rom.memory)]]);
  const input = ({ name, width }: Term): Term => (name === reset?.input ? TRUE : variable(earlier + name, width));
  return frame(model, withState(anyState(model, earlier), new Map(), program), input).next;
}

function unitsFrom(model: Model, { stages }: Pipeline, pc: Term): Term[][] {
  const flatten = flattener(model);
  const own = new Set([
    ...variablesOf([pc]),
    ...stages.flatMap(({ fields }) => fields.map(({ register }) => register)),
  ]);
  const registers = [...model.registers].map(([name, { width }]) => variable(name, width));
  return stages.slice(0, -1).map(({ state }) => {
    const units = registers.filter((register) => !own.has(register));
    for (const kept of variablesOf([...state.values()].map(({ value }) => flatten(value)))) own.add(kept);
    return units;
  });
}

/** Only a YAML design has a `pipeline`, and it always tells where its state is. */
export function track(design: Design, pipeline: Pipeline): Tracked {
  const { cpu, isa } = design;
  const { pc, gpr } = cpu.architecture as Architecture & { gpr: { memory: string } };
  const [{ stall, flush, word }] = pipeline.stages;
  const model = copyModel(cpu.model);
  const emptied = or(cpu.reset ? variable(cpu.reset.input, 1) : FALSE, flush);
  const addGhost = (ghost: Term, input: Term): Term => {
    const { name, width } = ghost;
    model.registers.set(name, { width, next: mux(emptied, constant(width, 0), mux(stall, ghost, input)) });
    return ghost;
  };
  addGhost(FILLED, TRUE);
  addGhost(IN_SLOT, and(FILLED, hasDelaySlot(isa, word)));
  const fetchedWith = new Map(
    variablesOf([pc]).map((part) => [part.name, addGhost(variable(`ghost ${part.name}`, part.width), part)]),
  );
  const front = {
    pc: mux(FILLED, substitute(pc, fetchedWith), pc),
    following: mux(FILLED, pc, add(pc, 4)),
    inSlot: and(FILLED, IN_SLOT),
  };
  const last = pipeline.stages.length - 1;
  const places = { gpr: gpr.memory, ram: cpu.ram?.memory as string, commit: last - 1, last };
  const states = { unitsFrom: unitsFrom(cpu.model, pipeline, pc), afterReset: resetState(model, cpu) };
  return { design, pipeline, model, ...places, fetchedWith, front, ...states };
}
