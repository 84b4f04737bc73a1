/** The places in a model where a mutant can differ. */
import type { Position } from '../../core/input/diagnostic.js';
import type { Cpu } from '../../core/model/cpu.js';
import { copyModel, type Model, rewire } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { postorder } from '../../core/model/walk.js';

export interface Site {
  /** A wire or register, or a memory whose write port this is part of. */
  name: string;
  at?: Position;
  value: Term;
  /** The model with another value here. */
  holding(value: Term): Model;
}

function writeSites(model: Model, name: string): Site[] {
  const memory = model.memories.get(name);
  return (memory?.writes ?? []).flatMap((write, index, writes) =>
    Object.entries(write).flatMap(([part, value]) => {
      if (!memory || typeof value !== 'object') return [];
      const holding = (other: Term): Model => {
        const copy = copyModel(model);
        copy.memories.set(name, { ...memory, writes: writes.with(index, { ...write, [part]: other }) });
        return copy;
      };
      return { name: `${name} ${write.kind === 'fill' ? 'clear' : 'write'} ${part}`, at: memory.at, value, holding };
    }),
  );
}

function signalSites(model: Model, name: string): Site[] {
  const wire = model.wires.get(name);
  if (wire) return [{ name, at: wire.at, value: wire.value, holding: (value) => rewire(model, [[name, value]]) }];
  const register = model.registers.get(name);
  if (!register) return [];
  const holding = (next: Term): Model => {
    const copy = copyModel(model);
    copy.registers.set(name, { ...register, next });
    return copy;
  };
  return [{ name, at: register.at, value: register.next, holding }];
}

function observables({ fetch, registerWrites, memoryWrites, interrupt }: Cpu): Term[] {
  const parts = [...registerWrites, ...memoryWrites, interrupt ?? {}].flatMap(Object.values);
  return [fetch, ...parts.filter((part) => typeof part === 'object')];
}

/** Those that have a source position and can reach something observable, in a fixed order. */
export function sitesOf(cpu: Cpu): Site[] {
  const sites: Site[] = [];
  const seen = new Set<string>();
  const pending = observables(cpu);
  for (let next = pending.pop(); next; next = pending.pop()) {
    for (const { op, name } of postorder([next])) {
      if ((op !== 'var' && op !== 'read') || seen.has(op + name)) continue;
      seen.add(op + name);
      const found = op === 'var' ? signalSites(cpu.model, name) : writeSites(cpu.model, name);
      sites.push(...found);
      pending.push(...found.map(({ value }) => value));
    }
  }
  return sites.filter(({ at }) => at);
}
