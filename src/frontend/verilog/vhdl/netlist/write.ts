/** Writes a netlist as Verilog, under the names of the VHDL where it has any. */
import { bitsOf, type Circuit, isPort, literal, NAME, type Net, netOf, type Refusal, sourceOf } from './circuit.js';
import { clockedBlock, initialBlock, loopBlock, type Target } from './updates.js';

export interface Line {
  text: string;
  place: string;
}

/** A signal that keeps its value on some path is a loop in the netlist. */
function spellLatches(circuit: Circuit): void {
  for (const { name } of [...circuit.nets.values()].filter(({ role }) => role)) {
    const state = sourceOf(circuit, name);
    const target: Target = { state, width: state.width, assigns: '=', word: () => state.name };
    const loop = loopBlock(circuit, target);
    if (loop) state.gate = { kind: 'block', text: `${initialBlock(circuit, target)} ${loop.text}` };
  }
}

function driverOf(circuit: Circuit, { name, gate, width, initial }: Net): string {
  const assign = (value: string): string => `assign ${name} = ${value};`;
  switch (gate.kind) {
    case 'alias':
      return assign(gate.from);
    case 'constant':
      return assign(literal(gate.bits));
    case 'choice':
      return assign([...gate.arms.map((arm) => arm.join(' ? ')), gate.otherwise].join(' : '));
    case 'slice':
      return assign(bitsOf(netOf(circuit, gate.from), gate.low, width));
    case 'concat':
      return assign(`{${gate.parts.join(', ')}}`);
    case 'logic':
      return assign(gate.expression);
    case 'block':
      return gate.text;
    case 'register': {
      const start = initial && /[01]/.test(initial) ? `initial ${name} = ${literal(initial)};` : '';
      return `${start} ${clockedBlock(gate, (value) => `${name} <= ${value};`)}`;
    }
    default:
      return '';
  }
}

/** Gives what drives a signal the signal's name, and returns the signals that it stands for. */
function mergeSignals({ nets, renamed }: Circuit): Set<Net> {
  const merged = new Set<Net>();
  const named = [...nets.values()].filter(
    ({ role, name }) => (role === 'signal' || role === 'output') && !renamed.has(name),
  );
  for (const signal of named.sort((a, b) => Number(isPort(a)) - Number(isPort(b)))) {
    const driver = signal.gate.kind === 'alias' ? nets.get(signal.gate.from) : undefined;
    if (!driver || driver.role || renamed.has(driver.name)) continue;
    renamed.set(driver.name, signal.name);
    merged.add(signal);
  }
  return merged;
}

export function writeCircuit(circuit: Circuit, refuse: Refusal): Line[] {
  spellLatches(circuit);
  const { nets, renamed } = circuit;
  const instances = circuit.instances.map(({ type, generics, label, connections, place }) => {
    const ports = connections.map(([port, operand]) => `.${port}(${operand})`).join(', ');
    return { head: `${type} ${generics}${label}`, text: `(${ports});`, place };
  });
  const ports = [...nets.values()].filter(isPort);
  // Registers stay, for a design without outputs has nothing else. An array that became a memory leaves much behind.
  const live = new Set([...nets.values()].filter((net) => isPort(net) || (net.role && !renamed.has(net.name))));
  const use = (text: string): void => {
    for (const name of text.match(NAME) ?? []) if (nets.has(name)) live.add(nets.get(name) as Net);
  };
  for (const { text } of [...instances, ...circuit.statements]) use(text);
  for (const net of live) use(driverOf(circuit, net));
  for (const { gate, place } of live) if (gate.kind === 'edge') refuse(place, gate.kind);
  const merged = mergeSignals(circuit);
  // A `$` marks a name that the user did not write.
  const nameOf = (name: string): string =>
    renamed.get(name) ?? (nets.has(name) && !nets.get(name)?.role ? `${name}$` : name);
  const rename = (text: string): string => text.replace(NAME, nameOf);
  const declare = (net: Net): Line => {
    const { gate } = merged.has(net) && net.gate.kind === 'alias' ? (nets.get(net.gate.from) as Net) : net;
    const kind = gate.kind === 'register' || gate.kind === 'block' ? 'reg' : isPort(net) ? '' : 'wire';
    const range = net.width > 1 ? `[${net.width - 1}:0]` : '';
    return { text: `${isPort(net) ? net.role : ''} ${kind} ${range} ${rename(net.name)};`, place: net.place };
  };
  const kept = [...nets.values()].filter((net) => live.has(net));
  return [
    { text: `module ${circuit.name} (${ports.map(({ name }) => name).join(', ')});`, place: '' },
    ...kept.filter(({ role, name }) => role || !renamed.has(name)).map(declare),
    ...circuit.statements.map(({ text, place }) => ({ text: rename(text), place })),
    ...kept
      .filter((net) => !merged.has(net))
      .map((net) => ({ text: rename(driverOf(circuit, net)), place: net.place })),
    ...instances.map(({ head, text, place }) => ({ text: `${head} ${rename(text)}`, place })),
    { text: 'endmodule', place: '' },
  ];
}
