import { isConfined } from '../../core/input/access.js';
import { type Diagnostic, InputError, reject } from '../../core/input/diagnostic.js';
import { watchedTerms } from '../../core/model/cpu.js';
import { abilitiesOf, engineFor } from '../../engine/choose.js';
import type { Engine } from '../../engine/engine.js';
import { hasIcarus, Icarus } from '../../engine/icarus.js';
import { type Adapter, findAdapter } from '../../frontend/adapter/adapter.js';
import { buildBench } from '../../frontend/verilog/icarus/bench.js';
import { finish, importNetlist } from '../../frontend/verilog/import.js';
import { type Hierarchy, readHierarchy } from '../../frontend/verilog/source/hierarchy.js';
import type { Design, LoadOptions } from '../../isa/design/design.js';
import { chooseProfile } from '../profile.js';
import { remarked } from '../remarks.js';
import { trusted } from '../standard.js';
import { type Connected, completeCpu, findWiring } from './connect.js';
import { loadThroughIcarus } from './fallback.js';
import { checkLoading } from './loading.js';
import { origins } from './origin.js';
import { checkPrints } from './prints.js';

function watchingNote({ layout: { prints, registers, ram } }: Connected): string[] {
  const arrays = [prints.registers ? undefined : registers, prints.memory ? undefined : ram].filter(Boolean);
  return arrays.length > 0
    ? [`Watching the writes to ${arrays.join(' and ')}, as the design prints no trace of them.`]
    : [];
}

async function importDesign(
  path: string,
  hierarchy: Hierarchy,
  options: LoadOptions,
  adapter?: Adapter,
): Promise<Design> {
  const netlist = await importNetlist(hierarchy, adapter?.clock?.text);
  const wiring = findWiring(netlist, hierarchy, adapter);
  const [whole, tied] = completeCpu(netlist, hierarchy, wiring.cpu);
  const kept = [whole.rom, whole.handlerRom, whole.ram].flatMap((place) => place?.memory ?? []);
  const { model, diagnostics } = finish(netlist, watchedTerms(whole), kept);
  const choice = chooseProfile({ ...whole, model }, { ...wiring.facts, profile: options.profile, adapter });
  const { at } = hierarchy.top.tokens[1];
  const design: Design = {
    name: path,
    origin: 'verilog',
    files: [...hierarchy.files, ...(adapter ? [adapter.file] : [])],
    cpu: { ...whole, model, timing: choice.timing },
    isa: choice.isa,
    standard: choice.standard,
    diagnostics: [...diagnostics, ...choice.diagnostics.map((each): Diagnostic => ({ ...each, at: each.at ?? at }))],
    notes: [...(adapter ? [] : watchingNote(wiring)), ...tied.map((name) => `The input ${name} is held at 0.`)],
  };
  origins.set(design.files, { hierarchy, whole: netlist.model });
  const text = { design, netlist, hierarchy, wiring };
  return remarked(design, checkLoading(text), checkPrints(text));
}

/** `path` is a folder, or the file in it that holds the top module. */
export async function loadVerilog(path: string, options: LoadOptions = {}): Promise<Design> {
  const adapter = trusted(findAdapter(path, options), options);
  const hierarchy = readHierarchy(path, options.top ?? adapter?.top);
  try {
    return await importDesign(path, hierarchy, options, adapter);
  } catch (error) {
    if (!(error instanceof InputError) || isConfined() || !hasIcarus()) throw error;
    const refused = error.diagnostics.every(
      ({ at }) => at?.file !== adapter?.file && hierarchy.files.includes(at?.file ?? ''),
    );
    const design = refused && loadThroughIcarus(path, hierarchy, options, adapter, error.diagnostics);
    if (!design) throw error;
    return design;
  }
}

/** Runs a loaded design's own files under Icarus, as a second opinion. `options` are those that loaded it. */
export async function icarusEngine(design: Design, options: LoadOptions = {}): Promise<Engine> {
  const { name, origin } = design;
  if (origin !== 'verilog') reject({ file: name }, 'Icarus runs only Verilog designs', 'leave out --engine icarus');
  if (!hasIcarus()) reject(undefined, 'Icarus Verilog is not installed', 'install it, as with "apt install iverilog"');
  if (!abilitiesOf(design).model) return engineFor(design);
  const adapter = findAdapter(name, options);
  const hierarchy = readHierarchy(name, options.top ?? adapter?.top);
  const { layout } = findWiring(await importNetlist(hierarchy, adapter?.clock?.text), hierarchy, adapter);
  return new Icarus(buildBench(hierarchy, layout, adapter), design);
}
