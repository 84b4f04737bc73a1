import { type Adapter, findAdapter } from '../adapter/adapter.js';
import type { Design, LoadOptions } from '../design/design.js';
import type { Diagnostic } from '../input/diagnostic.js';
import type { Isa } from '../isa/isa.js';
import { fitIsa } from '../isa/load.js';
import { chooseProfile } from '../load/profile.js';
import type { Cpu } from '../model/cpu.js';
import { Term } from '../model/term.js';
import { finish, importNetlist } from './import.js';
import { completeCpu, findWiring } from './interface/connect.js';
import type { Wiring } from './interface/wiring.js';
import { readHierarchy } from './source/hierarchy.js';

function termsOf({ fetch, registerWrites, memoryWrites, interrupt }: Cpu): Term[] {
  const ports = [...registerWrites, ...memoryWrites, interrupt ?? {}];
  return [fetch, ...ports.flatMap((port) => Object.values(port)).filter((value) => value instanceof Term)];
}

/**
 * An array may be larger than its address can reach. Today's profiles need all of their data words, so there that is
 * a bug to be found; elsewhere the size is the designer's choice.
 */
function fitReach(isa: Isa, { facts, reachableWords = Infinity }: Wiring, adapter: Adapter | undefined): Isa {
  const isRequired = facts.conforms && /^p\d$/.test(isa.name) && facts.ramWords !== undefined && facts.ramWords >= 3072;
  if (reachableWords >= isa.data.words || isRequired || adapter?.fit.data?.words) return isa;
  return fitIsa(isa, { data: { words: reachableWords } });
}

/** `path` is a folder, or the file in it that holds the top module. */
export async function loadVerilog(path: string, options: LoadOptions = {}): Promise<Design> {
  const adapter = findAdapter(path, options);
  const hierarchy = readHierarchy(path, options.top ?? adapter?.top);
  const netlist = await importNetlist(hierarchy, adapter?.clock?.text);
  const wiring = findWiring(netlist, hierarchy, adapter);
  const whole = completeCpu(netlist, hierarchy, wiring, adapter);
  const kept = [whole.rom, whole.handlerRom, whole.ram].flatMap((place) => place?.memory ?? []);
  const { model, diagnostics } = finish(netlist, termsOf(whole), kept);
  const choice = chooseProfile({ ...whole, model }, { ...wiring.facts, profile: options.profile, adapter });
  const at = hierarchy.top.tokens[1].at;
  return {
    name: path,
    origin: 'verilog',
    files: [...hierarchy.files, ...(adapter ? [adapter.file] : [])],
    cpu: { ...whole, model, timing: choice.timing },
    isa: fitReach(choice.isa, wiring, adapter),
    diagnostics: [...diagnostics, ...choice.diagnostics.map((diagnostic): Diagnostic => ({ at, ...diagnostic }))],
    notes: [...choice.notes, ...wiring.notes],
  };
}
