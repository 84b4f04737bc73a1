import type { Adapter } from '../frontend/adapter/adapter.js';
import type { LoadOptions } from '../isa/design/design.js';
import type { Isa } from '../isa/spec/isa.js';
import { fitIsa, loadIsa } from '../isa/spec/load.js';
import type { Dialect } from '../isa/spec/parts.js';
import type { Shape } from '../trial/shape.js';
import { shapesOf } from '../trial/sketch.js';
import { observe } from './behaviour.js';
import { checkDataMemory, refuseMisreadBus, remarksOnConstants } from './data-memory.js';
import { Decoding } from './decoding.js';
import { dialectOf, jumpsByWords } from './dialect.js';
import { DryRun } from './dry-run.js';
import { gapsIn, remarksOnGaps } from './gaps.js';
import { byDecoding } from './intent.js';
import { checkProgramMemory } from './program-memory.js';
import { type Held, type Remarks, remarked } from './remarks.js';
import type { Search } from './search/found.js';
import { refuseSilence } from './silence.js';
import { type Asked, amendedBy, askedOf, bindsReset, hold } from './standard.js';
import { remarksOnStart } from './start-remarks.js';
import { type Steady, steady } from './steady.js';
import { remarksOnStrangers } from './strangers.js';
import { type Asking, having, remarksOnRest, type Survey, widened } from './survey.js';

/**
 * The bundled instruction sets. A CPU is named after the first profile that has all that it decodes. Only MIPS leaves
 * the delay slot, the byte order and overflow to the course.
 */
const FAMILIES = [
  { profiles: ['mips'], hasDialects: true },
  { profiles: ['rv32i', 'rv32im'], hasDialects: false },
];
/** The words of data that probes need, and that a CPU is taken to have where nothing shows more. */
const UNSEEN_WORDS = 16;

/** The instruction sets for which to search a circuit. */
export function instructionSets(options: LoadOptions, adapter: Adapter | undefined): Isa[] {
  const asked = askedOf(options, adapter);
  return (asked ? [asked.profile] : FAMILIES.map(({ profiles }) => loadIsa(profiles[0]))).map((isa) => widened(isa));
}

type Family = (typeof FAMILIES)[number];

function familyOf({ spec }: Isa): Family | undefined {
  return FAMILIES.find(({ profiles }) => loadIsa(profiles[0]).spec.files[0] === spec.files[0]);
}

/** The instructions that the family's first profile lacks, and a later one has. */
function extensionsOf([base, ...larger]: Isa[]): string[] {
  return larger.flatMap(({ spec }) => spec.included).filter((name) => !base.spec.included.includes(name));
}

/** The catalog, at the CPU's addresses. */
function sized({ isa, found }: Search, adapter: Adapter | undefined): Isa {
  const { text, data } = adapter?.fit ?? {};
  return fitIsa(isa, {
    text: {
      base: text?.base ?? found.textBase,
      words: Math.min(text?.words ?? 4096, found.rom?.reachable ?? Infinity),
    },
    data: {
      base: data?.base ?? found.dataBase,
      words: data?.words ?? Math.min(found.ram?.reachable ?? UNSEEN_WORDS, 3072),
    },
  });
}

/** What the family, a named profile or the adapter settles, and so is not asked of the CPU. */
function statedDialect(
  isa: Isa,
  hasSlot: boolean,
  asked: Asked | undefined,
  adapter: Adapter | undefined,
): Partial<Dialect> {
  const { text: _text, data: _data, startsZero: _zero, ...stated } = adapter?.fit ?? {};
  const { byteOrder, overflow, delaySlot } = isa;
  const isFree = familyOf(isa)?.hasDialects && asked?.chosen !== 'named';
  return { ...(isFree ? {} : { byteOrder, overflow }), delaySlot: isFree && !asked ? hasSlot : delaySlot, ...stated };
}

/** The instructions to check, and the reasons for which some that are decoded cannot be. */
function instructionsOf(
  search: Search,
  running: Steady,
  survey: Survey,
): { names: string[]; excused: Map<string, string[]> } {
  const decoded = having(survey, 'works', 'default', 'wrong');
  const byWords = search.countsWords && jumpsByWords(running);
  const excuse = ({ instruction: { name, effects }, address, via, jumps }: Shape): string | undefined => {
    if (byWords && (via || (jumps && effects.register))) return 'as the PC counts words, and so do its links';
    // Without byte enables, it is the core's own memory that would pick the lanes.
    const isHidden = search.storages.ram?.lacksLanes && address && address.bytes < 4 && survey.get(name) === 'wrong';
    return isHidden ? 'as the data bus has no byte enables' : undefined;
  };
  // Loads and stores of words are taken to be meant wherever there is a data memory, or one of the two.
  const shapes = shapesOf(search.isa).all;
  const words = shapes.filter(({ address }) => address?.bytes === 4).map(({ instruction }) => instruction.name);
  const hasData = running.cpu.memoryWrites.length > 0 || words.some((name) => decoded.includes(name));
  const names: string[] = [];
  const excused = new Map<string, string[]>();
  for (const shape of shapes) {
    const { name } = shape.instruction;
    if (!decoded.includes(name) && !(hasData && words.includes(name))) continue;
    const reason = excuse(shape);
    if (reason) excused.set(reason, [...(excused.get(reason) ?? []), name]);
    else names.push(name);
  }
  return { names, excused };
}

/** What the verdict leaves out of the profile and of the catalog. */
function remarksOnInstructions(survey: Survey, held: Held, excused: Map<string, string[]>, family: Isa[]): Remarks[] {
  const { profile, chosen } = held.standard;
  const isListed = chosen === 'listed';
  const isLacking = (name: string): boolean => survey.get(name) === 'absent' && !held.isa.spec.included.includes(name);
  const lacking = isListed ? profile.spec.included.filter(isLacking) : [];
  const reasons = [...excused].flatMap(([reason, names]) => {
    const left = names.filter((name) => !held.isa.spec.included.includes(name));
    return left.length > 0 ? `${left.join(' ')}, ${reason}` : [];
  });
  // A decoder need not look at the bits that only an extension gives a meaning.
  const isExtension = (name: string): boolean =>
    extensionsOf(family).includes(name) && !profile.spec.included.includes(name);
  const said = [...excused.values()].flat();
  const rest = [...survey].filter(([name, level]) => !said.includes(name) && (level !== 'alias' || !isExtension(name)));
  return [
    remarksOnRest(new Map(rest), held.isa, ...(isListed ? [] : [profile])),
    {
      unchecked: [
        ...reasons,
        ...(lacking.length > 0 ? [`${lacking.join(' ')}, which the design does not decode`] : []),
      ],
    },
  ];
}

/** A clocked ROM may be given the next PC. An instruction then runs a cycle after its fetch, as in a pipeline. */
function fetchesAhead({ cpu, isa }: Steady): boolean {
  return new DryRun(cpu, new Map([[cpu.rom.memory, () => isa.idle]])).value(cpu.fetch) === 1;
}

export function holdOutsider(
  search: Search,
  options: LoadOptions,
  adapter: Adapter | undefined,
): Held & Pick<Steady, 'cpu' | 'isShaky'> {
  const asked = askedOf(options, adapter);
  const isStrict = asked !== undefined && bindsReset(asked);
  const started = steady(search.cpu, sized(search, adapter), !isStrict);
  const data = checkDataMemory(started);
  const running = { ...started, cpu: data.cpu };
  const { timing, delaySlot, base } = observe(running.cpu, running.isa, running.engine);
  // A PC may count from 0, and have the reset address added wherever a program can see it.
  if (base && running.isa.text.base === 0 && adapter?.fit.text?.base === undefined)
    return holdOutsider({ ...search, found: { ...search.found, textBase: base } }, options, adapter);
  const decoding = new Decoding(running.cpu, running.isa);
  const family = (familyOf(search.isa)?.profiles ?? []).map((name) => loadIsa(name));
  const review = (isa: Isa): Asking['review'] => byDecoding(decoding, running.cpu, isa, extensionsOf(family));
  const { dialect, survey } = dialectOf(running, statedDialect(running.isa, delaySlot, asked, adapter), review);
  if (!asked && having(survey, 'works').length === 0) refuseSilence(search, running);
  const gaps = asked ? [] : [...new Set(family.flatMap((each) => gapsIn(survey, each, decoding)))];
  // Without a way to a constant every probe fails, and no program could show why.
  for (const name of [...gaps, ...(started.isBroken ? [search.loader] : [])]) survey.set(name, 'wrong');
  const { names, excused } = instructionsOf(search, running, survey);
  const loads = shapesOf(search.isa).all.some(
    ({ address, instruction }) => address && names.includes(instruction.name),
  );
  if (loads && !data.works && !asked && !started.isBroken) refuseMisreadBus(search);

  const profile =
    asked?.profile ?? family.find(({ spec }) => names.every((name) => spec.included.includes(name))) ?? family[0];
  const text = checkProgramMemory(running);
  // A profile that only names the instruction set leaves the instructions to the design.
  const isAsked = asked && (adapter?.instructions || profile.instructions.some(({ specialCaseOf }) => !specialCaseOf));
  const words = data.words ?? (search.found.ram || !loads ? undefined : running.isa.data.words);
  const held = hold(
    { profile, chosen: asked?.chosen ?? 'listed', amend: amendedBy(adapter) },
    {
      ...search.found,
      ...(text.words && { rom: { ...search.found.rom, declared: text.words, reachable: text.words } }),
      ...(words && { ram: { ...search.found.ram, declared: words, reachable: words } }),
      ...(!data.cpu.ram && { startsZero: { ...search.found.startsZero, data: false } }),
      ...dialect,
      ...(running.isa.idle !== profile.idle && { exclude: [profile.spec.idle], idle: running.isa.spec.idle }),
      instructions: isAsked ? undefined : names,
    },
  );
  const remarks = [
    ...remarksOnStart(search, running, isStrict),
    text.remarks,
    data.remarks,
    remarksOnConstants(running.cpu, held.isa),
    ...remarksOnInstructions(survey, held, excused, family),
    remarksOnGaps(gaps.filter((name) => held.isa.spec.included.includes(name))),
    remarksOnStrangers(decoding, running.isa, held.isa),
  ];
  return {
    ...remarked(held, ...remarks),
    cpu: { ...running.cpu, timing: fetchesAhead(running) ? 'pipelined' : timing },
    isShaky: running.isShaky,
  };
}
