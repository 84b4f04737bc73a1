/** Works out which profile a Verilog or Logisim CPU follows, by running probe programs on it. */
import type { Adapter } from '../adapter/adapter.js';
import { type Engine, visibilityOf } from '../fuzz/judge.js';
import type { Diagnostic } from '../input/diagnostic.js';
import { asList } from '../input/yaml.js';
import type { Instruction, Isa } from '../isa/isa.js';
import { addInstructions, fitIsa, loadIsa } from '../isa/load.js';
import { readNames } from '../isa/read-instruction.js';
import { definedName } from '../isa/read-spec.js';
import type { Cpu } from '../model/cpu.js';
import { Runner } from '../sim/runner.js';
import { hasDelaySlot, Prober, readsState, runWords, type Support, spell } from './probes.js';

/** The profile that has every instruction that a probe can ask about. */
const WIDEST = 'p6-classic';
/** Reset addresses are round, so a design that prints PC + 4 is not taken to start there. */
const PAGE = 0x1000;
/** What counts against a profile: its instructions that the design lacks, and less so those that it has beyond it. */
const COST: Record<'inside' | 'outside', Record<Support, number>> = {
  inside: { works: 0, mostly: 0, wrong: 2, absent: 4 },
  outside: { works: 1, mostly: 1, wrong: 0, absent: 0 },
};

export interface ProfileOptions {
  /** The profiles that the design may follow; the first wins a tie. */
  candidates: string[];
  /** The user's choice, which goes before the adapter's. */
  profile?: string;
  adapter?: Adapter;
  romWords?: number;
  ramWords?: number;
  startsZero?: Partial<Isa['startsZero']>;
  /** Where the design's data and its program start, if its structure tells. */
  dataBase?: number;
  textBase?: number;
  /** The design is held to its profile's reset address and delay slot. Otherwise the probes find those too. */
  conforms?: boolean;
  /** What runs the probes, if not the compiled simulator. */
  engine?: Engine;
}

export interface ProfileChoice {
  isa: Isa;
  timing: Cpu['timing'];
  notes: string[];
  diagnostics: Diagnostic[];
}

/** The cycles from an instruction's fetch to its write, and the address of the first word, where writes show them. */
function firstWrite(cpu: Cpu, isa: Isa, engine: Engine): { latency: number; base?: number } {
  const { registers, memory } = runWords(engine, [
    spell(isa, 'ori', 1, 0, 1),
    spell(isa, 'addi', 2, 0, 1),
    spell(isa, 'sw', 0, 0, 0),
  ]);
  const visible = visibilityOf(cpu);
  const [log, showsPc] = registers.count > 0 ? [registers, visible.registers?.pc] : [memory, visible.memory?.pc];
  if (log.count === 0) return { latency: cpu.model.registers.size > 8 ? 4 : 0 };
  const [pc, target, , time] = log.entries;
  const index = log === memory ? 2 : target === 2 ? 1 : 0;
  if (showsPc) return { latency: time - index, base: pc - index * 4 };
  const linked = runWords(engine, [spell(isa, 'jal', 0), 0, 0]).registers;
  const [, register, link] = linked.count > 0 ? linked.entries : [];
  return { latency: time - index, base: register === 31 && link % PAGE <= 8 ? link - (link % PAGE) : undefined };
}

function nearest(candidates: Isa[], support: Map<string, Support>): Isa {
  const cost = ({ spec }: Isa): number =>
    [...support].reduce(
      (sum, [name, level]) => sum + COST[spec.included.includes(name) ? 'inside' : 'outside'][level],
      0,
    );
  return candidates.reduce((best, candidate) => (cost(candidate) < cost(best) ? candidate : best));
}

function withAdapter(isa: Isa, adapter: Adapter | undefined): Isa {
  if (!adapter) return isa;
  const added = addInstructions(isa, adapter.instructions);
  const excluded = readNames(asList(adapter.exclude), 'exclude').map(({ name, at }) =>
    definedName(added.spec, name, at),
  );
  return fitIsa(added, {
    ...adapter.fit,
    instructions: added.spec.included.filter((name) => !excluded.includes(name)),
  });
}

export function chooseProfile(cpu: Cpu, options: ProfileOptions): ProfileChoice {
  const { adapter, conforms, startsZero } = options;
  const given = options.profile
    ? loadIsa(options.profile)
    : adapter?.profile && loadIsa(adapter.profile.name, adapter.profile.at);
  const widest = loadIsa(WIDEST);
  const design = { name: '', origin: 'verilog' as const, files: [], diagnostics: [], notes: [] };
  const probed = fitIsa(widest, { text: { words: options.romWords } });
  const engine = options.engine ?? new Runner({ ...design, cpu: { ...cpu, timing: 'pipelined' }, isa: probed });
  const { latency, base: shownBase } = firstWrite(cpu, widest, engine);
  const timing = latency > 0 ? 'pipelined' : 'single-cycle';
  const foundBase = options.textBase ?? (shownBase !== undefined && shownBase % PAGE === 0 ? shownBase : undefined);
  const data = { base: adapter?.fit.data?.base ?? options.dataBase };
  const delaySlot =
    adapter?.fit.delaySlot ?? (conforms ? latency > 1 : latency > 0 && hasDelaySlot(fitIsa(widest, { data }), engine));
  const candidates = given ? [given] : options.candidates.map((name) => loadIsa(name));
  const alike = candidates.filter((candidate) => candidate.delaySlot === delaySlot);
  const pool = alike.length > 0 ? alike : candidates;

  const support = new Map<string, Support>();
  if (!given) {
    const text = { base: adapter?.fit.text?.base ?? foundBase ?? pool[0].text.base };
    const isa = fitIsa(widest, { text, data, delaySlot });
    const prober = new Prober(isa, engine, visibilityOf(cpu));
    for (const each of isa.instructions) if (!each.specialCaseOf) support.set(each.name, prober.support(each));
  }
  const profile = nearest(pool, support);
  const beyond = (level: Support): string[] =>
    [...support]
      .filter(([name, found]) => found === level && !profile.spec.included.includes(name))
      .map(([name]) => name);
  const isOrphan = (name: string): boolean =>
    support.get('mult') !== 'works' && readsState(widest.catalog.get(name) as Instruction, widest);
  const extras = beyond('works').filter((name) => !isOrphan(name));
  const within = (words: number | undefined, limit: number): number => Math.min(words ?? limit, limit);
  const fitted = fitIsa(profile, {
    instructions: [...profile.spec.included, ...extras],
    text: { base: conforms ? undefined : foundBase, words: within(options.romWords, widest.text.words) },
    data: { ...data, words: within(options.ramWords, widest.data.words) },
    delaySlot: conforms || given ? undefined : delaySlot,
    startsZero,
  });
  const isa = withAdapter(fitted, adapter);

  const kind = timing === 'single-cycle' ? 'single-cycle' : isa.delaySlot ? 'with a delay slot' : 'no delay slot';
  const sizes = `${isa.text.words} program words from 0x${isa.text.base.toString(16)}, ${isa.data.words} data words`;
  const chosen = `Chose profile ${profile.name}${extras.length > 0 ? `, plus ${extras.join(' ')}` : ''} (${kind}; ${sizes}).`;
  const notes = given ? [] : [`${chosen} --profile overrides this.`];
  const diagnostics: Diagnostic[] = [];
  const doubtful = beyond('mostly').filter((name) => !isa.spec.included.includes(name));
  if (doubtful.length > 0) {
    const message = `not checked, being outside ${profile.name} and not quite as MIPS defines them: ${doubtful.join(' ')}`;
    diagnostics.push({
      severity: 'warning',
      message,
      remedy: 'to check one, list it under "instructions:" in adapter.yaml',
    });
  }
  if (foundBase !== undefined && foundBase !== isa.text.base) {
    const message = `the design starts at 0x${foundBase.toString(16)}, not at 0x${isa.text.base.toString(16)}`;
    diagnostics.push({
      severity: 'warning',
      message,
      remedy: `if that is meant, put "text: { base: 0x${foundBase.toString(16)} }" in adapter.yaml`,
    });
  }
  return { isa, timing, notes, diagnostics };
}
