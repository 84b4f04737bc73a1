/** Works out which profile a Verilog or Logisim CPU follows, by running probe programs on it. */

import type { Diagnostic } from '../core/input/diagnostic.js';
import { asList } from '../core/input/yaml.js';
import type { Cpu } from '../core/model/cpu.js';
import type { Engine } from '../engine/engine.js';
import { Runner } from '../engine/sim/runner.js';
import type { Adapter } from '../frontend/adapter/adapter.js';
import { hexAddress } from '../isa/asm/hex.js';
import type { Instruction, Isa } from '../isa/spec/isa.js';
import { addInstructions, fitIsa, loadIsa } from '../isa/spec/load.js';
import { readNames } from '../isa/spec/read-instruction.js';
import { definedName } from '../isa/spec/read-spec.js';
import { visibilityOf } from '../trial/judge.js';
import { type Behaviour, observe } from './behaviour.js';
import { Prober, readsState, type Support } from './probes.js';

/** The profile that has every instruction that a probe can ask about. */
const WIDEST = 'p6-classic';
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
  /** The reset address to take if nothing shows it. */
  fallbackBase?: number;
  /** Which instructions outside the profile are checked too if they work: all, unless these are named, or false. */
  extras?: string[] | false;
  /** A last change that depends on the profile. The adapter goes over it. */
  adjust?(isa: Isa): Isa;
  /** What runs the probes, if not the compiled simulator. */
  engine?: Engine;
}

interface ProfileChoice {
  isa: Isa;
  timing: Cpu['timing'];
  notes: string[];
  diagnostics: Diagnostic[];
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

/** The nearest candidate, and how well the design runs each instruction outside it. */
function detect(
  cpu: Cpu,
  engine: Engine,
  { delaySlot, base }: Behaviour,
  options: ProfileOptions,
): [Isa, Map<string, Support>] {
  const { adapter, fallbackBase, dataBase } = options;
  const candidates = options.candidates.map((name) => loadIsa(name));
  const alike = candidates.filter((candidate) => candidate.delaySlot === delaySlot);
  const pool = options.conforms && alike.length > 0 ? alike : candidates;
  const isa = fitIsa(loadIsa(WIDEST), {
    text: { base: adapter?.fit.text?.base ?? base ?? fallbackBase ?? pool[0].text.base },
    data: { base: adapter?.fit.data?.base ?? dataBase },
    delaySlot,
  });
  const prober = new Prober(isa, engine, visibilityOf(cpu));
  const probed = isa.instructions.filter(({ specialCaseOf }) => !specialCaseOf);
  const support = new Map(probed.map((instruction) => [instruction.name, prober.support(instruction)]));
  const profile = nearest([...new Set([...alike, ...pool])], support);
  // Without a multiplier, nothing gives HI and LO a value to read.
  const isOrphan = (instruction: Instruction): boolean =>
    support.get('mult') !== 'works' && readsState(instruction, isa);
  for (const each of probed) if (profile.spec.included.includes(each.name) || isOrphan(each)) support.delete(each.name);
  return [profile, support];
}

function describe({ name, text, data, delaySlot }: Isa, timing: Cpu['timing'], extras: string[]): string {
  const kind = timing === 'single-cycle' ? timing : delaySlot ? 'with a delay slot' : 'no delay slot';
  const sizes = `${text.words} program words from ${hexAddress(text.base)}, ${data.words} data words`;
  return `Chose profile ${name}${extras.length > 0 ? `, plus ${extras.join(' ')}` : ''} (${kind}; ${sizes}). --profile overrides this.`;
}

function warning(message: string, remedy: string): Diagnostic {
  return { severity: 'warning', message, remedy };
}

export function chooseProfile(cpu: Cpu, options: ProfileOptions): ProfileChoice {
  const { adapter, conforms, startsZero, romWords, ramWords, adjust = (isa: Isa) => isa } = options;
  const given = options.profile
    ? loadIsa(options.profile)
    : adapter?.profile && loadIsa(adapter.profile.name, adapter.profile.at);
  const widest = loadIsa(WIDEST);
  const engine =
    options.engine ??
    new Runner({ cpu: { ...cpu, timing: 'pipelined' }, isa: fitIsa(widest, { text: { words: romWords } }) });
  const seen = observe(
    cpu,
    fitIsa(widest, { data: { base: adapter?.fit.data?.base ?? options.dataBase } }),
    engine,
    conforms,
  );
  const behaviour = {
    ...seen,
    base: options.textBase ?? seen.base,
    delaySlot: adapter?.fit.delaySlot ?? seen.delaySlot,
  };
  const { timing, base, presetsPointers } = behaviour;
  const [profile, outside] = given ? [given, new Map<string, Support>()] : detect(cpu, engine, behaviour, options);
  const beyond = (level: Support): string[] =>
    [...outside].filter(([, found]) => found === level).map(([name]) => name);
  const allowed = (options.extras ?? [...outside.keys()]) || [];
  const extras = beyond('works').filter((name) => allowed.includes(name));
  const fitted = fitIsa(profile, {
    instructions: [...profile.spec.included, ...extras],
    text: {
      base: conforms ? undefined : (base ?? options.fallbackBase),
      words: romWords && Math.min(romWords, widest.text.words),
    },
    data: { base: options.dataBase, words: ramWords && Math.min(ramWords, widest.data.words) },
    delaySlot: conforms || given ? undefined : behaviour.delaySlot,
    startsZero: presetsPointers ? { ...startsZero, registers: false } : startsZero,
  });
  const isa = withAdapter(adjust(fitted), adapter);

  const unchecked = (level: Support): string =>
    beyond(level)
      .filter((name) => !isa.spec.included.includes(name))
      .join(' ');
  const listing = 'list it under "instructions:" in an adapter';
  const notes = given ? [] : [describe(isa, timing, extras)];
  const diagnostics: Diagnostic[] = [];
  if (unchecked('works')) notes.push(`It also seems to run ${unchecked('works')}; to check one, ${listing}.`);
  if (unchecked('mostly')) {
    const message = `not checked, being outside ${isa.name} and not quite as MIPS defines them: ${unchecked('mostly')}`;
    diagnostics.push(warning(message, `to check one, ${listing}`));
  }
  if (presetsPointers && conforms) {
    diagnostics.push(
      warning(
        '$gp and $sp start as in MARS, so programs here set each register before they read it',
        "clear all registers at reset, as the course's judge expects",
      ),
    );
  }
  if (base !== undefined && base !== isa.text.base) {
    const [found, wanted] = [base, isa.text.base].map(hexAddress);
    diagnostics.push(
      warning(
        `the design starts at ${found}, not at ${wanted}`,
        `if that is meant, put "text: { base: ${found} }" in an adapter`,
      ),
    );
  }
  return { isa, timing, notes, diagnostics };
}
