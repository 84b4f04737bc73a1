/** One circuit of a project, with all inside it, as a model. */
import { type Diagnostic, formatDiagnostic, InputError } from '../input/diagnostic.js';
import type { Model, Wire } from '../model/model.js';
import type { Term } from '../model/term.js';
import { postorder } from '../model/walk.js';
import { applyClock, findClock } from './clocking.js';
import { topToBottom } from './geometry.js';
import { Instance } from './instance.js';
import { blend } from './mask.js';
import { labelOf } from './names.js';
import { type Circuit, type Component, isBuiltIn, isOutput } from './project.js';
import { Schematic } from './schematic.js';
import type { Signal } from './signal.js';
import { addState } from './state.js';

export interface Pin {
  /** An input of the model, or a wire whose invalid bits are unknowns. */
  name: string;
  /** Its own, or that of a tunnel on its wire. */
  label: string;
  width: number;
  component: Component;
}

export interface Imported {
  schematic: Schematic;
  /** From top to bottom, without the clock. */
  inputs: Pin[];
  outputs: (Pin & { signal: Signal })[];
}

export function importCircuit(circuit: Circuit): Imported {
  const schematic = new Schematic();
  const top = Instance.top(circuit, schematic);
  top.build();
  for (let work = schematic.pending.pop(); work; work = schematic.pending.pop()) work();

  const imported: Imported = { schematic, inputs: [], outputs: [] };
  const pins = top.all.filter(({ component }) => isBuiltIn(component, 'Pin'));
  for (const placed of pins.sort((a, b) => topToBottom(a.component.location, b.component.location))) {
    const { component, part } = placed;
    const pin = { name: top.nameOf(placed), label: labelOf(placed), width: part.ports[0].width, component };
    if (isOutput(component)) imported.outputs.push({ ...pin, signal: top.probe(placed) });
    else imported.inputs.push(pin);
  }
  for (const { name, width, signal, component } of imported.outputs) {
    const { value } = schematic.model.wires.get(name) as Wire;
    const seen = blend(signal.invalid, schematic.unknown(`${name}$floating`, width, component.at), value);
    schematic.model.wires.set(name, { value: seen, at: component.at });
  }
  addState(schematic);
  const clock = findClock(schematic);
  applyClock(schematic, clock);
  return { ...imported, inputs: imported.inputs.filter(({ name }) => name !== clock) };
}

/** The part of `model` that `roots` depend on, now or in a later cycle. */
function coneOf(model: Model, roots: Term[]): Model {
  const reached = new Set<string>();
  for (let front = roots; front.length > 0; ) {
    const names = postorder(front).flatMap(({ name }) => (name && !reached.has(name) ? [name] : []));
    for (const name of names) reached.add(name);
    front = names.flatMap((name) => {
      const writes = model.memories.get(name)?.writes ?? [];
      return [
        model.wires.get(name)?.value ?? model.registers.get(name)?.next ?? [],
        ...writes.map((write) => (write.kind === 'word' ? [write.enable, write.address, write.value] : write.enable)),
      ].flat();
    });
  }
  const kept = <T>(entries: Map<string, T>): Map<string, T> =>
    new Map([...entries].filter(([name]) => reached.has(name)));
  const { inputs, wires, registers, memories } = model;
  return { inputs: kept(inputs), wires: kept(wires), registers: kept(registers), memories: kept(memories) };
}

export function distinct(diagnostics: Iterable<Diagnostic>): Diagnostic[] {
  return [...new Map([...diagnostics].map((one) => [formatDiagnostic(one), one])).values()];
}

/** What `roots` depend on. Faults in that part are thrown; those elsewhere do no harm, and become warnings. */
export function keepCone({ model, faults }: Schematic, roots: Term[]): { model: Model; diagnostics: Diagnostic[] } {
  const cone = coneOf(model, roots);
  const matters = (name: string): boolean =>
    [cone.inputs, cone.registers, cone.memories].some((kept) => kept.has(name));
  const errors = [...faults].filter(([name, { severity }]) => severity === 'error' && matters(name));
  if (errors.length > 0) throw new InputError(distinct(errors.map(([, fault]) => fault)));
  return {
    model: cone,
    diagnostics: distinct([...faults.values()].map((fault) => ({ ...fault, severity: 'warning' }))),
  };
}
