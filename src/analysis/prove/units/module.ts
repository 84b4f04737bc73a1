/** Imports a Verilog module or Logisim subcircuit, and wires its ports to the signals of a YAML block. */

import { elaborateTo, type Scope } from '../../../core/expression/elaborate.js';
import { parseExpression } from '../../../core/expression/parser.js';
import { bits } from '../../../core/expression/value.js';
import { type Diagnostic, type Position, reject } from '../../../core/input/diagnostic.js';
import { suggest } from '../../../core/input/suggest.js';
import { slice, variable } from '../../../core/model/build.js';
import { anyState, frame, powerOnState, type State } from '../../../core/model/frame.js';
import type { Model } from '../../../core/model/model.js';
import type { Term } from '../../../core/model/term.js';
import type { ImportedModule } from '../../../frontend/verilog/module.js';
import { parseLabel } from '../../../frontend/yaml/names.js';
import type { ExternalModule } from '../../../isa/design/structure.js';

/** Names that documents and modules use for one thing. */
const SYNONYMS: [RegExp, string][] = [
  [/^opcode$/, 'op'],
  [/^(func|function|fn)$/, 'funct'],
  [/^(inst|ins|instruction|ir)$/, 'instr'],
];

/** An output of a module, standing for bits of a signal. */
export interface Output {
  signal: string;
  low: number;
  /** Over the names of the design's model, and free variables for the module's x's and latches. */
  value: Term;
  at: Position;
}

/** The signals of a block that a module may read and may drive, by the names that the block has for them. */
export interface Pins {
  readable: Map<string, Term>;
  drivable: Map<string, Term>;
}

function plain(name: string): string {
  const key = name.toLowerCase().replaceAll('_', '');
  return SYNONYMS.find(([pattern]) => pattern.test(key))?.[1] ?? key;
}

function lookUp(names: Iterable<string>, wanted: string): string | undefined {
  const all = [...names];
  return all.find((name) => name === wanted) ?? all.find((name) => plain(name) === plain(wanted));
}

/** The signals of the block at `prefix`, without those that only the loader has names for. */
export function signalsOf({ inputs, wires, registers }: Model, prefix: string): Map<string, Term> {
  const widths = [...inputs, ...registers, ...[...wires].map(([name, { value }]) => [name, value] as const)];
  const own = widths.filter(([name]) => name === 'reset' || (name.startsWith(prefix) && /^[\w.]+$/.test(name)));
  return new Map(
    own.map(([name, { width }]) => [name === 'reset' ? name : name.slice(prefix.length), variable(name, width)]),
  );
}

async function importModule({ kind, file, module }: ExternalModule): Promise<ImportedModule> {
  if (kind === 'logisim')
    return (await import('../../../frontend/logisim/module.js')).importLogisimCircuit(file, module);
  return (await import('../../../frontend/verilog/module.js')).importVerilogModule(file, module);
}

function driverOf(port: Term, external: ExternalModule, readable: Map<string, Term>): Term {
  const mapped = external.ports.get(lookUp(external.ports.keys(), port.name) ?? '');
  const scope: Scope = {
    value: (name) => readable.get(lookUp(readable.keys(), name) ?? ''),
    names: () => readable.keys(),
  };
  if (!mapped && !scope.value(port.name, external.at)) {
    reject(external.at, `no signal matches the input ${port.name}`, `add "ports: { ${port.name}: SIGNAL }"`);
  }
  const { text, at } = mapped ?? { text: port.name, at: external.at };
  return elaborateTo(parseExpression({ text, locate: () => at }), scope, port.width, `the input ${port.name}`);
}

/** The bits that an output stands for, or undefined if neither its name nor `ports` gives it any. */
function targetOf(
  port: Term,
  external: ExternalModule,
  drivable: Map<string, Term>,
): Pick<Output, 'signal' | 'low'> | undefined {
  const mapped = external.ports.get(lookUp(external.ports.keys(), port.name) ?? '');
  const at = mapped?.at ?? external.at;
  const [, stem, index] = (!lookUp(drivable.keys(), port.name) && /^(.*?)_?(\d+)_?$/.exec(port.name)) || [];
  const guess = stem === undefined ? { name: port.name } : { name: stem, range: { low: Number(index), width: 1 } };
  const { name, range } = mapped ? parseLabel({ text: mapped.text, locate: () => at }) : guess;
  const signal = lookUp(drivable.keys(), name);
  if (signal === undefined) return mapped && reject(at, `there is no signal ${name}`, suggest(name, drivable.keys()));
  const whole = (drivable.get(signal) as Term).width;
  const { low, width } = range ?? { low: 0, width: whole };
  if (width !== port.width || low + width > whole) {
    reject(
      at,
      `the output ${port.name} has ${bits(port.width)}, but ${signal} has ${whole}`,
      'make them agree, or map it under "ports"',
    );
  }
  return { signal, low };
}

/** The module's outputs that stand for signals, and its importer's warnings. */
export async function connectModule(
  external: ExternalModule,
  pins: Pins,
): Promise<{ outputs: Output[]; diagnostics: Diagnostic[] }> {
  const { model, inputs, outputs, diagnostics } = await importModule(external);
  for (const [port, { at }] of external.ports) {
    const known = [...inputs, ...outputs];
    if (!lookUp(known, port)) reject(at, `the module has no port ${port}`, suggest(port, known));
  }
  // A ROM keeps its contents. Whatever else the module remembers, as a latch does, may hold anything.
  const own = `${external.name}:`;
  const [free, powered] = [anyState(model, own), powerOnState(model, own)];
  const state: State = {
    register: free.register,
    memory: (name) => (model.memories.get(name)?.writes.length ? free : powered).memory(name),
  };
  const { value } = frame(model, state, (input) => {
    return inputs.includes(input.name)
      ? driverOf(input, external, pins.readable)
      : variable(own + input.name, input.width);
  });
  const connected = outputs.flatMap((name): Output[] => {
    const wire = model.wires.get(name);
    const port = variable(name, wire?.value.width ?? model.registers.get(name)?.width ?? 1);
    const target = targetOf(port, external, pins.drivable);
    return target ? [{ ...target, value: value(port), at: wire?.at ?? { file: external.file } }] : [];
  });
  if (connected.length === 0) {
    const remedy = `map them, as in "ports: { ${outputs[0] ?? 'out'}: ${[...pins.drivable.keys()][0]} }"`;
    reject(external.at, `no output of ${external.module ?? external.file} matches a signal`, remedy);
  }
  return { outputs: connected, diagnostics };
}

/** The bits of `signal` that an output stands for. */
export function bitsFor({ low, value }: Output, signal: Term): Term {
  return slice(signal, low + value.width - 1, low);
}
