/** Makes a wire or a register of each net, from all that drives it. */
import { and, concat, FALSE, mux, ne, or, slice, TRUE, variable, xor } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { postorder } from '../../../core/model/walk.js';
import type { Circuit } from './circuit.js';
import type { Driver, Net } from './scope.js';

/** Cuts `width` bits at every driver's ends, and joins what `resolve` makes of each piece's values. */
function assemble(
  width: number,
  drivers: Driver[],
  resolve: (values: Term[], high: number, low: number) => Term,
): Term {
  // A part of a concatenation may be `z` and give way.
  const endsOf = (low: number, { op, args, width }: Term): number[] =>
    op === 'concat' && drivers.length > 1
      ? [...endsOf(low, args[1]), ...endsOf(low + args[1].width, args[0])]
      : [low, low + width];
  const ends = drivers.flatMap(({ low, value }) => endsOf(low, value));
  const cuts = [...new Set([0, width, ...ends])].sort((a, b) => b - a);
  const pieces = cuts.slice(1).map((low, index) => {
    const high = cuts[index] - 1;
    const covering = drivers.filter((driver) => driver.low <= low && high < driver.low + driver.value.width);
    const values = covering.map((driver) => slice(driver.value, high - driver.low, low - driver.low));
    return resolve([...new Set(values)], high, low);
  });
  return concat(...pieces);
}

/** Where several blocks assign a register, the last one that changes it wins. */
function addRegister(circuit: Circuit, name: string, { name: net, width, updates, at }: Net): void {
  const next = assemble(width, updates, (values, high, low) => {
    const kept = slice(variable(net, width), high, low);
    return values.length === 0 ? kept : values.reduce((earlier, later) => mux(ne(later, kept), later, earlier));
  });
  circuit.model.registers.set(name, { width, next, at });
  circuit.updates.set(name, updates);
  circuit.triggers.set(name, [...new Set(updates.flatMap(({ trigger }) => trigger ?? []))]);
}

/** What `initial` blocks and declarations give a net. Other bits are unknown. */
function initialValue(circuit: Circuit, { width, initial, at }: Net): Term {
  return assemble(width, initial, (values, high, low) => values.at(-1) ?? circuit.unknown(high - low + 1, at));
}

/** Each bus is a wire that several drivers feed. It gets its value once all wires exist. */
type Buses = Map<string, { values: Term[]; held: string }>;

function addWire(circuit: Circuit, net: Net, buses: Buses): void {
  const { name, width, role, drivers } = net;
  const at = drivers[0]?.at ?? net.at;
  // Where a combinational block assigns a register too, its latch and the register are one.
  if (net.updates.length > 0) addRegister(circuit, `${name}$held`, net);
  const value = assemble(width, drivers, (values, high, low) => {
    if (values.length === 1) return values[0];
    if (values.length > 1) {
      const bus = circuit.define('bus', values[0], at);
      buses.set(bus.name, { values, held: `${name}$held` });
      return bus;
    }
    if (net.updates.length > 0) return slice(variable(`${name}$held`, width), high, low);
    if (net.initial.length > 0) return slice(initialValue(circuit, net), high, low);
    const floating = circuit.unknown(high - low + 1, net.at, 'z');
    const what = floating.width === width ? name : `bits ${high}:${low} of ${name}`;
    const remedy = 'connect or assign it; until then an if takes it as false, and anything else as unknown';
    if (role !== 'internal')
      circuit.faults.set(floating.name, { severity: 'warning', message: `nothing drives ${what}`, remedy, at: net.at });
    return floating;
  });
  circuit.model.wires.set(name, { value, at, role });
}

/** A driver at `z` gives way, and so does a block that leaves the variable as it was `held`. Where two drive different bits, those are unknown. */
function resolveBus(circuit: Circuit, name: string, values: Term[], held: string): void {
  const at = circuit.model.wires.get(name)?.at;
  const floats = (value: Term): Term =>
    circuit.mapChoices(value, (choice) => (circuit.floating.has(choice.name) || choice.name === held ? TRUE : FALSE));
  const value = values.reduce((a, b) => {
    const [aFloats, bFloats] = [floats(a), floats(b)];
    if (aFloats === FALSE && bFloats === FALSE) {
      const message = 'this signal has more than one driver, so it is unknown wherever they differ';
      circuit.faults.set(name, { severity: 'warning', message, remedy: 'drive it from one place', at });
    }
    return mux(aFloats, b, mux(bFloats, a, or(and(a, b), and(xor(a, b), circuit.unknown(a.width, at)))));
  });
  circuit.redefine(name, value);
}

export function addNets(circuit: Circuit, nets: Net[]): void {
  const buses: Buses = new Map();
  for (const net of nets) {
    if (net.width === 0 || circuit.model.inputs.has(net.name)) continue;
    if (net.drivers.length === 0 && net.updates.length > 0) addRegister(circuit, net.name, net);
    else addWire(circuit, net, buses);
  }
  for (const [name, { values, held }] of buses) resolveBus(circuit, name, values, held);
}

/** A register starts with a value only if `initial` blocks give constants to all of its bits. */
export function setInitialValues(circuit: Circuit, nets: Net[], flatten: (term: Term) => Term): void {
  const { registers } = circuit.model;
  for (const net of nets.filter(({ initial }) => initial.length > 0)) {
    const { name } = net;
    const value = flatten(initialValue(circuit, net));
    if (postorder([value]).some(({ op }) => op === 'read')) circuit.preloaded.push(name);
    if (value.op !== 'const') continue;
    for (const holder of [name, `${name}$held`]) {
      const register = registers.get(holder);
      if (register) register.initial = value.value;
    }
  }
}
