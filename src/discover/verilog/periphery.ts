/** What cannot be modelled does no harm in a device that programs never reach, such as a UART on its own clock. */
import { constant } from '../../core/model/build.js';
import type { Cpu } from '../../core/model/cpu.js';
import { copyModel } from '../../core/model/model.js';
import { Golden } from '../../engine/golden/golden.js';
import { Runner } from '../../engine/sim/runner.js';
import { signalOf } from '../../frontend/adapter/wiring.js';
import type { Netlist } from '../../frontend/verilog/lower/lower.js';
import type { Isa } from '../../isa/spec/isa.js';
import { fitIsa } from '../../isa/spec/load.js';
import { Generator } from '../../trial/generate/generator.js';
import { capacityOf } from '../../trial/judge.js';
import { shapesOf } from '../../trial/sketch.js';
import { fingerprint, runWords } from '../probes.js';
import type { Remarks } from '../remarks.js';
import { widened } from '../survey.js';

const PROGRAMS = 64;

/** Whether programs of `isa` run alike with all of `signals` low and all of them high. */
function ignores(cpu: Cpu, signals: string[], isa: Isa): boolean {
  const runners = [0, -1].map((level) => {
    const model = copyModel(cpu.model);
    for (const name of signals) {
      model.wires.set(name, { value: constant(signalOf(cpu.model, name)?.width ?? 1, level) });
      model.registers.delete(name);
      model.inputs.delete(name);
    }
    return new Runner({ cpu: { ...cpu, model }, isa });
  });
  // A CPU may stop at a word that it does not know, so there are short programs for each instruction too.
  const catalog = shapesOf(widened(isa)).all.map(({ instruction }) => instruction.name);
  const extended = catalog.filter((name) => !isa.spec.included.includes(name));
  const specs = [isa, ...extended.map((name) => fitIsa(isa, { instructions: [...isa.spec.included, name] }))];
  return specs.every((spec) => {
    const options = { capacity: capacityOf(isa), avoid: {}, preloads: !!cpu.ram, length: 64 };
    const generator = new Generator(shapesOf(spec), new Golden(spec), options);
    return Array.from({ length: spec === isa ? PROGRAMS : 2 }).every((_, seed) => {
      const { words, data } = generator.generate(seed).program;
      const [low, high] = runners.map((runner) =>
        fingerprint(runWords(runner, Array.from(words), {}, data && Array.from(data))),
      );
      return low === high;
    });
  });
}

/** Turns the netlist's errors into warnings, if the CPU does the same whatever the signals that they are about do. */
export function excusePeriphery({ faults }: Netlist, cpu: Cpu, isa: Isa): Remarks {
  const errors = [...faults].filter(([name, { severity }]) => severity === 'error' && signalOf(cpu.model, name));
  const signals = errors.map(([name]) => name);
  if (errors.length === 0 || !ignores(cpu, signals, isa)) return {};
  for (const [name, error] of errors)
    faults.set(name, {
      ...error,
      severity: 'warning',
      message: `${error.message}; no program here was seen to depend on it`,
    });
  return { unchecked: ['the parts that cannot be modelled, which the warnings name'] };
}
