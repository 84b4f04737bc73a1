/**
 * Finds the arrays in a netlist, where each is one long vector, and writes them as a person would. GHDL's own search
 * misses those with a reset, without a clock or with words written in part, and can crash on them.
 */
import { type Circuit, isPort, type Net, sourceOf, valuesOf } from './circuit.js';
import { keyOf, Memory } from './memory.js';
import { spellSelection } from './selections.js';

const FEWEST_WORDS = 4;
const FEWEST_BITS = 2;

/** The nets whose value `operand` may have, but for some words. */
function originsOf(circuit: Circuit, operand: string): Set<Net> {
  const origins = new Set([sourceOf(circuit, operand)]);
  for (const { gate } of origins) {
    const inputs = gate.kind === 'choice' ? valuesOf(gate) : gate.kind === 'concat' ? gate.parts : [];
    for (const input of gate.kind === 'insert' || gate.kind === 'slice' ? [gate.from] : inputs)
      origins.add(sourceOf(circuit, input));
  }
  return origins;
}

/** GHDL puts the label of a process before its variables, and gives a constant no name. */
function nameMemory({ nets, renamed }: Circuit, memory: string, signal: Net | undefined, indexed?: string): void {
  const own = signal && !isPort(signal) ? signal.name : undefined;
  if (own) renamed.set(own, `${own}__bits`);
  const isFree = (name?: string): boolean => !!name && !nets.has(name) && ![...renamed.values()].includes(name);
  renamed.set(memory, (isFree(indexed) && (!own || own.endsWith(`_${indexed}`)) ? indexed : own) ?? memory);
}

/** `nameAt` gives the name that is indexed at a place. */
export function recoverArrays(circuit: Circuit, nameAt: (place: string) => string | undefined): void {
  const nets = [...circuit.nets.values()];
  const signals = new Map(nets.flatMap((net) => (net.role ? [[keyOf(sourceOf(circuit, net.name)), net]] : [])));
  const uses = new Map<string, { state: Net; users: Net[] }>();
  for (const net of nets) {
    if (net.gate.kind !== 'extract' && net.gate.kind !== 'insert') continue;
    for (const state of originsOf(circuit, net.gate.from)) {
      const key = keyOf(state);
      const isTable = state.gate.kind === 'constant' && keyOf(sourceOf(circuit, net.gate.from)) === key;
      if (state.gate.kind === 'constant' ? isTable && net.gate.kind === 'extract' : signals.has(key))
        uses.set(key, { state, users: [...(uses.get(key)?.users ?? []), net] });
    }
  }
  for (const [key, { state, users }] of uses) {
    const selections = users.flatMap(({ gate }) => (gate.kind === 'extract' || gate.kind === 'insert' ? gate : []));
    const width = Math.max(...selections.map(({ indices: [{ step }], offset }) => (offset < step ? step : 0)));
    if (width < FEWEST_BITS || state.width % width !== 0 || state.width / width < FEWEST_WORDS) continue;
    const signal = signals.get(key);
    const name = `memory__${circuit.statements.length}`;
    const memory = new Memory(circuit, state, name, width, selections);
    const tables = selections.map((selection, i) => memory.table(selection, users[i].width));
    if (tables.every(Boolean)) {
      for (const [i, expression] of tables.entries())
        users[i].gate = { kind: 'logic', expression: expression as string };
      continue;
    }
    const text = memory.text();
    if (!text) continue;
    circuit.statements.push({ text, place: (signal && !isPort(signal) ? signal : users[0]).place });
    nameMemory(circuit, name, signal, nameAt(users[0].place));
    const reads = nets.map(({ gate, width: bits }) => {
      if (gate.kind === 'slice' && state.gate.kind !== 'constant' && sourceOf(circuit, gate.from) === state)
        return memory.slice(gate.low, bits);
      return gate.kind === 'extract' && selections.includes(gate) ? memory.read(gate, bits) : undefined;
    });
    for (const [i, expression] of reads.entries()) if (expression) nets[i].gate = { kind: 'logic', expression };
    const stored = state.gate.kind === 'constant' ? [] : [...memory.pieces, [state, 0] as const];
    for (const [net, at] of stored)
      if (net.gate.kind !== 'constant') net.gate = { kind: 'logic', expression: memory.slice(at, net.width) };
  }
  for (const net of nets) spellSelection(circuit, net);
}
