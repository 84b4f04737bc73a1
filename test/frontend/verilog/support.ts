import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Discoveries } from '../../../src/analysis/fuzz/discoveries.js';
import { fuzz } from '../../../src/analysis/fuzz/fuzz.js';
import { formatDiagnostic } from '../../../src/core/input/diagnostic.js';
import { packagePath } from '../../../src/core/input/files.js';
import { variable } from '../../../src/core/model/build.js';
import { fuzzerFor } from '../../../src/discover/rig.js';
import { hasIcarus } from '../../../src/engine/icarus.js';
import { compile } from '../../../src/engine/sim/simulator.js';
import { importVerilogModule } from '../../../src/frontend/verilog/module.js';
import { workspace } from '../../support/cli.js';

export const icarusInstalled = hasIcarus();
if (!icarusInstalled) console.warn('iverilog is not installed: the comparisons with Icarus are skipped');

export const example = (name) => packagePath('examples', name);

/** A scratch folder with an import cache of its own, in which designs can be written or derived from an example. */
export function designs() {
  const space = workspace();
  process.env.CPUCHECK_CACHE = space.path('cache');
  let count = 0;
  const write = (files) => {
    const folder = `design ${count++}`;
    for (const [name, text] of Object.entries(files)) space.save(join(folder, name), text);
    return space.path(folder);
  };
  /** Each edit is [file, text that must be there, its replacement]. */
  const derive = (name, edits, extra = {}) => {
    const read = (file) => [file, readFileSync(join(example(name), file), 'utf8')];
    const files = Object.fromEntries(readdirSync(example(name)).map(read));
    for (const [file, before, after] of edits) {
      if (!files[file].includes(before)) throw new Error(`${name}/${file} has no "${before}"`);
      files[file] = files[file].replaceAll(before, () => after);
    }
    return write({ ...files, ...extra });
  };
  return { ...space, write, derive };
}

export async function findings(design, runs = 300, search = {}) {
  const found = new Discoveries(fuzzerFor(design), search);
  return (await fuzz(design, { runs, workers: 1, seed: 1 }, found)).findings;
}

/** As `mips.v:3:5: warning: ...`, without folder and remedy. */
export function brief(diagnostics) {
  return diagnostics.map((diagnostic) =>
    formatDiagnostic({ ...diagnostic, remedy: undefined }).replace(/^.*?design \d+./, ''),
  );
}

/** Imports a module. Each call then sets some inputs, and gives the outputs before it clocks once. */
export async function stepper(folder) {
  const { model, outputs } = await importVerilogModule(folder);
  const simulator = compile(model, {});
  simulator.powerOn(1);
  const widthOf = (name) => (model.wires.get(name)?.value ?? model.registers.get(name)).width;
  return (inputs = {}) => {
    for (const [name, value] of Object.entries(inputs)) simulator.set(name, BigInt(value));
    const value = simulator.evaluator();
    const shown = Object.fromEntries(outputs.map((name) => [name, Number(value(variable(name, widthOf(name))))]));
    simulator.run(1);
    return shown;
  };
}
