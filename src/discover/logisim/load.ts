import { type Diagnostic, reject } from '../../core/input/diagnostic.js';
import type { Cpu, MemoryPlace } from '../../core/model/cpu.js';
import { findAdapter } from '../../frontend/adapter/adapter.js';
import { importCircuit } from '../../frontend/logisim/circuit.js';
import { influences, judgeFaults } from '../../frontend/logisim/faults.js';
import { circuitNamed, readProject } from '../../frontend/logisim/project.js';
import { hexAddress } from '../../isa/asm/hex.js';
import type { Design, LoadOptions } from '../../isa/design/design.js';
import type { Extent } from '../extent.js';
import { chooseProfile } from '../profile.js';
import { trusted } from '../standard.js';
import { findCpu } from './find.js';
import { findCpuCircuit } from './top.js';

/** In a pipeline, a pin named `pc` may belong to any stage. */
function withTiming(cpu: Cpu, timing: Cpu['timing'], keepsPc: boolean): Cpu {
  if (keepsPc) return { ...cpu, timing };
  const withoutPc = <Port>(ports: Port[]): Port[] => ports.map((port) => ({ ...port, pc: undefined }));
  return { ...cpu, timing, registerWrites: withoutPc(cpu.registerWrites), memoryWrites: withoutPc(cpu.memoryWrites) };
}

function checkRomStart({ rom, model }: Cpu): Diagnostic[] {
  if (rom.offset === 0) return [];
  const message = `the first instruction comes from word ${hexAddress(rom.offset)} of the ROM, so programs are put there`;
  const remedy = 'a judge loads its image at word 0: subtract the reset address from PC on the way to the ROM';
  return [{ severity: 'warning', message, remedy, at: model.memories.get(rom.memory)?.at }];
}

export function loadLogisim(file: string, options: LoadOptions = {}): Design {
  const project = readProject(file);
  const adapter = trusted(findAdapter(file, options), options);
  const top = options.top ?? adapter?.top;
  const circuit =
    (top === undefined ? findCpuCircuit(project) : circuitNamed(project, top)) ??
    reject({ file }, 'the file has no circuit', 'draw the CPU in Logisim and save it');
  const imported = importCircuit(circuit);
  const { cpu, base, romWords, ramWords, notes } = findCpu(circuit, imported, adapter);
  const { profile } = options;
  const extentOf = (words: number, place?: MemoryPlace): Extent => {
    return { declared: words, reachable: words, at: cpu.model.memories.get(place?.memory ?? '')?.at };
  };
  const choice = chooseProfile(cpu, {
    candidates: ['p3', 'p3-classic'],
    profile,
    adapter,
    rom: extentOf(romWords, cpu.rom),
    ram: ramWords === undefined ? undefined : extentOf(ramWords, cpu.ram),
    fallbackBase: base,
    extras: [],
  });
  const diagnostics = judgeFaults(imported.schematic, influences(cpu, choice.isa.instructions));
  if (top === undefined && circuit.name !== project.main) {
    notes.unshift(`The CPU is the circuit "${circuit.name}", not the file's main one. --top overrides this.`);
  }
  const keepsPc = choice.timing === 'single-cycle' || (adapter?.registerWrite ?? adapter?.memoryWrite) !== undefined;
  return {
    name: file,
    origin: 'logisim',
    files: [...[...project.files.values()].map((each) => each.file), ...(adapter ? [adapter.file] : [])],
    cpu: withTiming(cpu, choice.timing, keepsPc),
    isa: choice.isa,
    standard: choice.standard,
    diagnostics: [...diagnostics, ...checkRomStart(cpu), ...choice.diagnostics],
    notes,
  };
}
