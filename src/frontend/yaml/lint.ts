/** Checks of the whole netlist, after each part has been checked by itself. */
import { type Diagnostic, formatDiagnostic, formatPosition } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import { findLoop } from '../../core/model/model.js';
import type { Block } from './context.js';
import { type Netlist, rejectLoop } from './netlist.js';

/** Reports each loop and cuts it, so that the checks that follow can run. */
export function cutLoops(netlist: Netlist): void {
  const { model } = netlist;
  for (let loop = findLoop(model); loop; loop = findLoop(model)) {
    const own = loop.filter((name) => model.wires.get(name)?.role !== 'internal');
    const names = own.length > 0 ? own : loop;
    netlist.attempt(() => rejectLoop(names, model.wires.get(names[0])?.at));
    for (const name of loop) model.wires.delete(name);
  }
}

/** Without a table, equations may be helpers of others, so only tables are held to this. */
export function warnOfUnusedSignals({ netlist, controllers }: Block): void {
  const signals = controllers.flatMap(({ table, signals }) => (table?.rows.some((row) => !row.decodes) ? signals : []));
  // A table that several stages decode has signals that only one of them reads.
  const read = new Set(signals.filter(({ wire }) => netlist.used.has(wire)).map(({ at }) => formatPosition(at)));
  for (const { name, at } of signals) {
    if (!read.has(formatPosition(at))) netlist.warn(at, `nothing reads ${name}`, 'connect it, or remove it');
  }
}

/** A misspelt name in a design that extends another, or on the left of an equation, would change nothing. */
export function warnOfStrayNames({ netlist, helpers }: Block, extensions: string[]): void {
  const { used, model } = netlist;
  for (const { name, at, wire, signals } of helpers) {
    if (!used.has(wire))
      netlist.warn(at, `${name} is no control signal, and no equation reads it`, suggest(name, signals));
  }
  const names = netlist.names('');
  for (const name of names) {
    const { at, role } = model.wires.get(name) ?? {};
    const isPin = model.memories.has(name.replace(/\.\w+$/, ''));
    if (!at || role === 'control' || isPin || used.has(name) || !extensions.includes(at.file)) continue;
    netlist.warn(
      at,
      `nothing reads ${name}`,
      suggest(
        name,
        names.filter((other) => used.has(other)),
      ),
    );
  }
}

/** In the order of their places, and each once, though a unit's instances all report it. */
export function tidyDiagnostics(diagnostics: Diagnostic[]): Diagnostic[] {
  const distinct = new Map(diagnostics.map((each) => [formatDiagnostic(each), each]));
  const files = [...new Set(diagnostics.map(({ at }) => at?.file))];
  const rank = ({ at }: Diagnostic): number[] => [files.indexOf(at?.file), at?.line ?? 0, at?.column ?? 0];
  return [...distinct.values()].sort((a, b) => {
    const [first, second] = [rank(a), rank(b)];
    return first[0] - second[0] || first[1] - second[1] || first[2] - second[2];
  });
}
