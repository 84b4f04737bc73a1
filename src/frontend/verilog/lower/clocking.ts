/**
 * Fits every block to the model's one clock edge. A block that runs earlier in the cycle, at the falling edge or on
 * an asynchronous clear, shows its new state to the others at once.
 */
import { any, constant, FALSE, mux, not, TRUE, variable } from '../../../core/model/build.js';
import { flattener } from '../../../core/model/frame.js';
import type { Register } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import { variablesOf } from '../../../core/model/walk.js';
import { afterWrite, type VerilogArray } from './arrays.js';
import type { Marked } from './body.js';
import type { Circuit, Trigger } from './circuit.js';
import { fanOut, readersOf, supposing } from './cones.js';

interface Timing {
  /** Absent if no edge is the clock's. */
  rising?: boolean;
  /** The other edges. Those that come straight from a port, as a reset does, last over a clock edge and need nothing. */
  clears: Trigger['edges'];
}

export class Clocking {
  /** The input that most blocks wait for, unless the user has named one. */
  readonly clock: string | undefined;
  private readonly flatten: (term: Term) => Term;

  constructor(
    private readonly circuit: Circuit,
    named: string | undefined,
  ) {
    this.flatten = flattener(circuit.model);
    const sources = circuit.blocks.flatMap(({ edges }) => edges.flatMap(({ signal }) => this.portOf(signal) ?? []));
    const score = (name: string): number =>
      sources.filter((source) => source === name).length + (/cl(oc)?k/i.test(name) ? sources.length : 0);
    this.clock = named ?? sources.toSorted((a, b) => score(b) - score(a))[0];
  }

  private portOf(signal: Term): string | undefined {
    const used = variablesOf([this.flatten(signal)]);
    return used.length === 1 && this.circuit.model.inputs.get(used[0].name)?.kind === 'port' ? used[0].name : undefined;
  }

  private timing({ edges }: Trigger): Timing {
    const edge = edges.find(({ signal }) => this.clock !== undefined && this.portOf(signal) === this.clock);
    const clears = edges.filter(({ signal }) => !this.portOf(signal) && this.flatten(signal).op !== 'const');
    return { rising: edge && edge.rising !== (this.flatten(edge.signal).op === 'not'), clears };
  }

  /** A block that waits only for a port other than the clock, as in `always @(posedge reset)`, runs while that is active. */
  private gate(trigger: Trigger): void {
    const { edges, runs } = trigger;
    if (this.timing(trigger).rising !== undefined) return;
    this.circuit.redefine(runs.name, any(edges.map(({ signal, rising }) => (rising ? signal : not(signal)))));
    if (edges.every(({ signal }) => this.portOf(signal))) return;
    const message = `this block does not run on the clock${this.clock ? ` ${this.clock}` : ''}`;
    const remedy = 'connect the clock itself, and use an enable in place of a gated or divided clock';
    const { at } = this.circuit.model.wires.get(runs.name) ?? {};
    this.circuit.faults.set(runs.name, { severity: 'error', message, remedy, at });
  }

  /** The memories must have their writes, and the model no loops. */
  apply(arrays: VerilogArray[], marked: Marked[]): void {
    const { model, triggers } = this.circuit;
    for (const trigger of this.circuit.blocks) this.gate(trigger);
    const hasRisingEdge = [...triggers.values()].some((trigger) => this.timing(trigger).rising);
    const falls = (trigger: Trigger): boolean => hasRisingEdge && this.timing(trigger).rising === false;
    const early = [...triggers].filter(([, trigger]) => falls(trigger) || this.timing(trigger).clears.length > 0);
    const earlyArrays = arrays.filter(({ stores }) => stores.some(({ trigger }) => falls(trigger)));

    // All that the early blocks compute is worked out first, over the state as it was before them.
    const old = new Map<string, Term>();
    for (const [name] of early) old.set(name, variable(`${name}$old`, model.registers.get(name)?.width as number));
    for (const { wire } of earlyArrays.flatMap(({ reads }) => reads))
      old.set(wire, variable(`${wire}$old`, model.wires.get(wire)?.value.width as number));
    const readers = readersOf(model);
    const suppose = (values: Map<string, Term>) => supposing(model, fanOut(readers, values.keys()), values);
    const before = suppose(old);
    const wires = new Map<string, Term>();
    for (const [name, trigger] of early) {
      const register = model.registers.get(name) as Register;
      const { clears } = this.timing(trigger);
      const levels = clears
        .filter(({ signal }) => signal.op === 'var')
        .map(({ signal, rising }) => [signal.name, rising ? TRUE : FALSE] as const);
      const runs = falls(trigger)
        ? TRUE
        : any(clears.map(({ signal, rising }) => before(rising ? signal : not(signal))));
      const result = (falls(trigger) ? before : suppose(new Map([...old, ...levels])))(register.next);
      wires.set(name, mux(runs, result, old.get(name) as Term));
      const next = falls(trigger) ? variable(name, register.width) : register.next;
      model.registers.delete(name);
      model.registers.set(`${name}$old`, { ...register, next });
    }
    for (const { memory, reads } of earlyArrays) {
      const writes = memory.writes.filter((write) => write.kind === 'word');
      for (const write of writes) {
        const { enable, address, value, mask } = write;
        Object.assign(write, {
          enable: before(enable),
          address: before(address),
          value: before(value),
          mask: mask && before(mask),
        });
      }
      for (const { wire, address } of reads) {
        const stored = model.wires.get(wire)?.value as Term;
        wires.set(`${wire}$old`, before(stored));
        wires.set(
          wire,
          writes.reduce((word, write) => afterWrite(write, address, word), stored),
        );
      }
    }
    for (const statement of marked.filter(({ trigger }) => falls(trigger))) {
      statement.enable = before(statement.enable);
      statement.operands = statement.operands.map(before);
    }
    for (const [name, value] of wires) this.circuit.redefine(name, value);
    // A block that reads its own clock sees it high.
    if (this.clock !== undefined && model.inputs.delete(this.clock)) this.circuit.redefine(this.clock, constant(1, 1));
  }
}
