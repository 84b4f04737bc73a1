/** What a CPU that follows none of the course's conventions is held to: whatever it decodes, in its own dialect. */
import type { Cpu } from '../core/model/cpu.js';
import type { Adapter } from '../frontend/adapter/adapter.js';
import type { LoadOptions } from '../isa/design/design.js';
import type { Isa } from '../isa/spec/isa.js';
import { fitIsa, loadIsa } from '../isa/spec/load.js';
import { shapesOf } from '../trial/sketch.js';
import { observe } from './behaviour.js';
import { dialectOf, steady } from './dialect.js';
import { fault, type Held, type Remarks, remarked, warning } from './remarks.js';
import type { Search } from './search/search.js';
import { amendedBy, askedOf, bindsReset, hold } from './standard.js';
import { having, remarksOnRest, type Survey, widened } from './survey.js';

/**
 * The bundled instruction sets. A CPU is named after the first profile that has all that it decodes. Only MIPS leaves
 * the delay slot, the byte order and overflow to the course.
 */
const FAMILIES = [
  { profiles: ['mips'], hasDialects: true },
  { profiles: ['rv32i', 'rv32im'], hasDialects: false },
];
const LISTED = 6;

/** The instruction sets for which to search a circuit. */
export function instructionSets(options: LoadOptions, adapter: Adapter | undefined): Isa[] {
  const asked = askedOf(options, adapter);
  return (asked ? [asked.profile] : FAMILIES.map(({ profiles }) => loadIsa(profiles[0]))).map((isa) => widened(isa));
}

function remarksOnStart({ lead, data, cpu }: Search, settled: string[]): Remarks {
  const names = settled.filter((name) => !name.startsWith('$')).map((name) => name.replace(/\$.*/, ''));
  const state = `${names.slice(0, LISTED).join(', ')}${names.length > LISTED ? ', ...' : ''}`;
  const { registers, memories } = cpu.model;
  const diagnostics = [
    lead > 0 &&
      warning(
        `the CPU does not run its first ${lead === 1 ? 'word' : `${lead} words`} exactly once after reset, so programs start after ${lead === 1 ? 'it' : 'them'}`,
        'start your own programs with a nop, or clear the pipeline at reset',
        memories.get(cpu.rom.memory)?.at,
      ),
    settled.length > 0 &&
      warning(
        `reset leaves state open that the CPU depends on (${state}); it is taken to start at zero, or at its initial value`,
        'set it at reset',
        (registers.get(settled[0]) ?? memories.get(settled[0]))?.at,
      ),
    data?.packing === 'spaced' &&
      warning(
        'data addresses count words: each entry of the data memory is a whole word, and programs here use every fourth',
        'for byte addresses, drop their two low bits on the way to the memory',
        memories.get(cpu.ram?.memory ?? '')?.at,
      ),
  ];
  return {
    diagnostics: diagnostics.filter((each) => each !== false),
    unchecked: settled.length > 0 ? [`how reset and power-on leave ${state}`] : [],
  };
}

/** Loads and stores of words are taken to be meant wherever there is a data memory. */
function decodedBy({ cpu, data, isa }: Search, survey: Survey): string[] {
  const decoded = having(survey, 'works', 'default', 'wrong');
  return shapesOf(isa).all.flatMap(({ instruction: { name }, address }) => {
    if (!address) return decoded.includes(name) ? name : [];
    // Without byte enables, it is the core's own memory that would pick the lanes.
    const isHidden = data?.lacksLanes && address.bytes < 4 && survey.get(name) === 'wrong';
    return cpu.memoryWrites.length > 0 && !isHidden && (decoded.includes(name) || address.bytes === 4) ? name : [];
  });
}

export function holdOutsider(search: Search, options: LoadOptions, adapter: Adapter | undefined): Held & { cpu: Cpu } {
  const { found } = search;
  const { text, data, startsZero: _, ...stated } = adapter?.fit ?? {};
  const sized = fitIsa(search.isa, {
    text: {
      base: text?.base ?? found.textBase,
      words: Math.min(found.rom?.reachable ?? Infinity, 4096),
    },
    data: { base: data?.base ?? found.dataBase, words: Math.min(found.ram?.reachable ?? 16, 1024) },
  });
  const asked = askedOf(options, adapter);
  const isStrict = asked !== undefined && bindsReset(asked);
  const running = steady(search.cpu, sized, !isStrict);
  const { profiles = [], hasDialects } =
    FAMILIES.find((each) => loadIsa(each.profiles[0]).spec.files[0] === sized.spec.files[0]) ?? {};
  const { timing, delaySlot } = observe(running.cpu, running.isa, running.engine);
  const { byteOrder, overflow } = sized;
  const isFree = hasDialects && asked?.chosen !== 'named';
  const fixed = {
    ...(isFree ? {} : { byteOrder, overflow }),
    delaySlot: isFree && !asked ? delaySlot : sized.delaySlot,
  };
  const { dialect, survey } = dialectOf(running, { ...fixed, ...stated });

  const decoded = decodedBy(search, survey);
  const family = profiles.map((name) => loadIsa(name));
  const profile =
    asked?.profile ?? family.find(({ spec }) => decoded.every((name) => spec.included.includes(name))) ?? family[0];
  const exclude = running.isa.idle === profile.idle ? [] : [profile.spec.idle];
  const held = hold(
    { profile, chosen: asked?.chosen ?? 'listed', amend: amendedBy(adapter) },
    { ...found, ...dialect, exclude, instructions: asked ? undefined : decoded },
  );
  const lacking = profile.spec.included.filter(
    (name) => !asked && survey.get(name) === 'absent' && !decoded.includes(name),
  );
  // A decoder need not look at the bits that only an extension gives a meaning.
  const isExtension = (name: string): boolean =>
    family.some(({ spec }) => spec.included.includes(name)) && !profile.spec.included.includes(name);
  const known = new Map([...survey].filter(([name, level]) => level !== 'alias' || !isExtension(name)));
  const unchecked = [...(lacking.length > 0 ? [`${lacking.join(' ')}, which the design does not decode`] : [])];
  const faults =
    isStrict && search.lead > 0
      ? [fault('the first instruction after reset does not run exactly once', undefined)]
      : [];
  const rest = remarksOnRest(known, held.isa, ...(asked ? [profile] : []));
  return {
    ...remarked(held, remarksOnStart(search, running.settled), rest, { unchecked, faults }),
    cpu: { ...running.cpu, timing },
  };
}
