/** `a when s = '0' else b when s = '1'` is a latch in the netlist, though it is a multiplexer in hardware. */
import { type Circuit, type Gate, type Net, netOf, sourceOf } from './circuit.js';

type Arms = (Gate & { kind: 'choice' })['arms'];

/** The net that a condition compares, and the bits that it must have. */
function testOf(circuit: Circuit, condition: string): [selector: string, bits: string] {
  const { gate, role } = netOf(circuit, condition);
  const expression = gate.kind === 'logic' && !role ? gate.expression : '';
  const [, compared, bits] = /^(\w+) == \d+'b([01]+)$/.exec(expression) ?? [];
  const [, inverted] = /^~(\w+)$/.exec(expression) ?? [];
  const net = sourceOf(circuit, compared ?? inverted ?? condition);
  // GHDL selects a part anew at each use.
  const selector = net.gate.kind === 'slice' ? `${net.gate.from} ${net.gate.low} ${net.width}` : net.name;
  return [selector, bits ?? (inverted ? '0' : '1')];
}

/** GHDL 5 joins the conditions of all arms into the latch's gate. */
function casesOf(circuit: Circuit, condition: string): string[] {
  const { gate, role } = netOf(circuit, condition);
  const [, ...sides] = (gate.kind === 'logic' && !role && /^(\w+) \| (\w+)$/.exec(gate.expression)) || [];
  return sides.length > 0 ? sides.flatMap((side) => casesOf(circuit, side)) : [condition];
}

/** The arms of a row of choices that ends in `latch` itself. */
function armsOf(circuit: Circuit, latch: Net): Arms | undefined {
  const row = new Set([latch]);
  const arms: Arms = [];
  for (const { gate } of row) {
    if (gate.kind !== 'choice') return undefined;
    arms.push(...gate.arms);
    const next = sourceOf(circuit, gate.otherwise);
    if (next === latch) return arms;
    row.add(next);
  }
  return undefined;
}

/** Where the arms cover all values of one selector, the last needs no test. */
export function completeChoices(circuit: Circuit): void {
  for (const { name } of [...circuit.nets.values()].filter(({ role }) => role)) {
    const latch = sourceOf(circuit, name);
    const arms = armsOf(circuit, latch) ?? [];
    const tests = arms.flatMap(([condition]) => casesOf(circuit, condition)).map((each) => testOf(circuit, each));
    const [selectors, values] = [0, 1].map((i) => new Set(tests.map((test) => test[i])));
    if (selectors.size === 1 && values.size === 2 ** tests[0][1].length)
      latch.gate = { kind: 'choice', arms: arms.slice(0, -1), otherwise: arms[arms.length - 1][1] };
  }
}
