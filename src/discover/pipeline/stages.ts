/** Finds a pipeline's fetch address, its stall and the signals that kill instructions. */
import { add, and, any, concat, constant, FALSE, not, slice, variable } from '../../core/model/build.js';
import type { Model } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import { postorder, variablesOf } from '../../core/model/walk.js';
import type { Design } from '../../isa/design/design.js';
import { choicesOf, holdsOf, nextOf, whileRunning } from './circuit.js';
import type { Stages } from './flow.js';
import type { Recording } from './recording.js';
import { type Scheduled, scheduleOf } from './schedule.js';

/** What the circuit offers for each role, the likeliest first. */
export interface Candidates {
  addresses: Term[];
  words: Term[];
  stalls: Term[];
  kills: Term[];
}

/** A flush is among the first conditions that a register looks at. */
const KILL_DEPTH = 4;

/** Each register, in pieces of at most 32 bits. */
export function piecesOf({ registers }: Model): Term[] {
  return [...registers].flatMap(([name, { width }]) =>
    Array.from({ length: Math.ceil(width / 32) }, (_, i) =>
      slice(variable(name, width), Math.min(32 * i + 32, width) - 1, 32 * i),
    ),
  );
}

function conditionsOf(model: Model): Term[] {
  const uses = new Map<Term, number>();
  for (const { next } of model.registers.values()) {
    const tested = choicesOf(next).flatMap(({ path }) => (path.length <= KILL_DEPTH ? path.slice(-1) : []));
    const parts = new Set(tested);
    for (const part of parts) {
      const { op, args } = part.op === 'not' ? part.args[0] : part;
      if (op === 'and' || op === 'or') for (const arg of args) parts.add(part.op === 'not' ? not(arg) : arg);
    }
    for (const part of parts) uses.set(part, (uses.get(part) ?? 0) + (tested.includes(part) ? 1 : 0));
  }
  return [...uses].sort(([, a], [, b]) => b - a).map(([condition]) => condition);
}

export function candidatesOf({ cpu, isa }: Design, model: Model): Candidates {
  const fetch = whileRunning(cpu)(cpu.fetch);
  const fromWords = (term: Term): Term => concat(slice(term, 29, 0), constant(2, 0));
  const parts = postorder([fetch]).reverse();
  const whole = parts.filter((part) => part !== fetch && part.op !== 'const' && part.width >= 30 && part.width <= 32);
  // A word address lacks the low bits, which the design may yet carry along.
  const widest = whole.toSorted((a, b) => b.width - a.width);
  const addresses = widest.slice(0, 6).map((part) => (part.width === 32 ? part : fromWords(part)));
  const isFetched = ({ value }: { value: Term }): boolean => value.op === 'read' && value.name === cpu.rom.memory;
  const words = piecesOf(model).filter(
    (piece) => piece.width === 32 && choicesOf(nextOf(model, piece)).some(isFetched),
  );
  const counters = variablesOf([fetch]).filter(({ name }) => model.registers.has(name));
  const stalls = [...new Set([...words, ...counters].flatMap((register) => holdsOf(model, register)))];
  return { addresses: [...addresses, add(fromWords(fetch), isa.text.base)], words, stalls, kills: conditionsOf(model) };
}

/** For each stage, a signal that holds just when it gets a bubble by a kill. */
function killsOf(runs: Scheduled[], candidates: Term[], stall: Term, stages: number): Term[] | undefined {
  const events = runs.flatMap((run) => [...run.kills].map(([cycle, depth]) => ({ run, cycle, depth })));
  const isQuiet = (signal: Term, stage: number, whileStalled: boolean): boolean =>
    runs.every(({ issues, kills, mayKill, at }) => {
      for (let cycle = 0; cycle < (issues.at(-1) ?? 0); cycle++) {
        if (
          at(cycle, signal) &&
          (kills.get(cycle) ?? mayKill.get(cycle) ?? -1) < stage &&
          (whileStalled || !at(cycle, stall))
        )
          return false;
      }
      return true;
    });
  const kills: Term[] = [];
  for (let stage = stages - 1; stage >= 0; stage--) {
    const chosen = kills.slice(0, 1);
    let left = events.filter(({ depth }) => depth === stage);
    const quiet = left.length > 0 ? candidates.filter((signal) => isQuiet(signal, stage, stage > 0)) : [];
    while (left.length > 0) {
      const missed = quiet.map((signal) => left.filter(({ run, cycle }) => !run.at(cycle, signal)));
      const fewest = Math.min(left.length, ...missed.map(({ length }) => length));
      if (fewest === left.length) return undefined;
      const best = missed.findIndex(({ length }) => length === fewest);
      // A jump that is stalled in stage 0 has yet to kill anything.
      chosen.push(stage === 0 ? and(quiet[best], not(stall)) : quiet[best]);
      left = missed[best];
    }
    kills.unshift(any(chosen));
  }
  return kills;
}

export function findStages(
  { isa }: Design,
  { addresses, words, stalls, kills: conditions }: Candidates,
  recordings: Recording[],
): { stages: Stages; runs: Scheduled[] } | undefined {
  for (const address of addresses) {
    const offset = isa.text.base - recordings[0].at(0, address);
    for (const stall of [...stalls, FALSE]) {
      const schedule = scheduleOf(recordings, (run, cycle) => (run.at(cycle, address) + offset) >>> 0, stall);
      if (!schedule) continue;
      const { runs, latency, trapStage } = schedule;
      const deepest = Math.max(0, ...runs.flatMap((run) => [...run.kills.values()]));
      const commit = isa.exceptions ? trapStage : deepest;
      const { memory: store = commit, registers: last } = latency;
      if (commit === undefined || store === undefined || Math.min(commit, store, last ?? 0) < 0) continue;
      const kills = killsOf(runs, conditions, stall, commit + (isa.exceptions ? 2 : 1));
      const holdsWord = (word: Term): boolean =>
        runs.every(({ issues, steps, at }) =>
          issues.every((cycle, i) => !steps[i].instruction || at(cycle, word) === steps[i].word),
        );
      if (!kills) continue;
      // Where only stores can be watched, the registers are taken to be written a stage after them.
      const stages = { fetchPc: add(address, offset), word: words.find(holdsWord), stall, kills, commit, store };
      return { stages: { ...stages, last: last ?? store + 1 }, runs };
    }
  }
  return undefined;
}
