/** Cycles of a CPU as terms, with what can be told from outside about any run of a defined program. */

import { all, and, any, implies, not, sub, TRUE, ult, variable, zext } from '../../core/model/build.js';
import { anyState, type Frame, frame, powerOnState, type State } from '../../core/model/frame.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { substitute } from '../../core/model/walk.js';
import type { Design } from '../../isa/design/design.js';
import { fieldTerm, matches, WORD } from '../../isa/spec/encoding.js';
import type { Isa } from '../../isa/spec/isa.js';
import type { Operand } from '../../isa/spec/parts.js';

function holdsOnlyCode({ isa, cpu }: Design): boolean {
  return !isa.exceptions && cpu.rom.memory !== cpu.ram?.memory;
}

/** The word is an instruction of the profile, and if it names an address, one in the ROM or just past it. */
function isPlausible({ instructions, text }: Isa, word: Term): Term {
  const inText = ({ field }: Operand): Term =>
    ult(zext(sub(substitute(fieldTerm(field), new Map([[WORD.name, word]])), text.base >>> 2), 32), text.words + 1);
  return any(
    instructions.map((instruction) =>
      all([matches(instruction, word), ...instruction.operands.filter(({ kind }) => kind === 'absolute').map(inText)]),
    ),
  );
}

/** Over the model's names. */
function storesInRange({ isa, cpu }: Design): Term {
  if (isa.exceptions) return TRUE;
  const { base, words } = isa.data;
  return all(
    cpu.memoryWrites.map(({ enable, address }) => implies(enable, ult(zext(sub(address, base), 33), 4 * words))),
  );
}

/** Over the model's names. */
export function running({ cpu: { reset } }: Design): Term {
  return reset ? not(variable(reset.input, 1)) : TRUE;
}

/** Ports, reset among them, take any value in each cycle. An `x` keeps one value throughout, as in simulation. */
export class Unrolling {
  readonly premises = new Set<Term>();
  /** The value of reset in each cycle so far. */
  private readonly resets: Term[] = [];

  constructor(
    private readonly design: Design,
    private readonly from: 'any state' | 'power-on',
  ) {}

  start(): State {
    const { model } = this.design.cpu;
    return this.withAnyMemories(this.from === 'power-on' ? powerOnState(model) : anyState(model));
  }

  /** The registers of `state`, and memories that may hold anything, which spares the solver their history. */
  withAnyMemories(state: State): State {
    const { design } = this;
    const { model, rom } = design.cpu;
    const unknown = anyState(model, `in ${this.resets.length} `);
    const program = (address: Term): Term => {
      const word = unknown.memory(rom.memory)(address);
      if (holdsOnlyCode(design)) this.premises.add(isPlausible(design.isa, word));
      return word;
    };
    return { register: state.register, memory: (name) => (name === rom.memory ? program : unknown.memory(name)) };
  }

  /** The next cycle of another run that has the same inputs. */
  beside(model: Model, state: State): Frame {
    const { reset } = this.design.cpu;
    const cycle = this.resets.length;
    return frame(model, state, (input) => {
      if (this.from === 'power-on' && input.name === reset?.input && cycle < reset.cycles) return TRUE;
      return model.inputs.get(input.name)?.kind === 'port' ? variable(`${input.name} in ${cycle}`, input.width) : input;
    });
  }

  /** The next cycle of the run that is taken to be right. */
  advance(model: Model, state: State): Frame {
    const { design, premises, resets } = this;
    const cycle = this.beside(model, state);
    const runs = cycle.value(running(design));
    premises.add(implies(runs, cycle.value(storesInRange(design))));
    // Reset falls only after it has been held for its whole time.
    const held = resets.slice(-(design.cpu.reset?.cycles ?? 1));
    premises.add(implies(and(runs, held.at(-1) ?? TRUE), all(held)));
    resets.push(not(runs));
    return cycle;
  }
}
