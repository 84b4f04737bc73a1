/** Works out in which cycle each executed instruction left stage 0, and when those behind it were thrown away. */

import { STREAMS } from '../../core/model/execution.js';
import type { Term } from '../../core/model/term.js';
import type { Executed, Recording } from './recording.js';

export interface Scheduled extends Recording {
  /** The cycle in which each step left stage 0. The last few steps may be missing. */
  issues: number[];
  /** For each cycle with a kill, the last stage that got a bubble. */
  kills: Map<number, number>;
  /** Likewise for what an instruction on a wrong path may do, before it is killed itself. */
  mayKill: Map<number, number>;
}

export interface Schedule {
  runs: Scheduled[];
  /** How many cycles after its issue an instruction writes. */
  latency: Executed['wrote'];
  /** The stage in which traps are taken, if any were. */
  trapStage?: number;
}

/** The stages in which an instruction may redirect fetch and kill all that is younger. -1 is for never. */
const STAGES = [-1, 0, 1, 2, 3];
const TRAP = ' trap';
const LONGEST_STALL = 80;

/** Steps with one key redirect in one stage. */
function keyOf({ instruction, jumps }: Executed): string | undefined {
  if (!instruction) return TRAP;
  return instruction.effects.jump && `${instruction.name} ${jumps}`;
}

class Scheduler {
  readonly latency: Executed['wrote'] = {};
  readonly options = new Map<string, number[]>();

  constructor(
    private readonly pcAt: (run: Recording, cycle: number) => number,
    private readonly stall: Term,
  ) {}

  /** Follows a run until it ends or comes to an undecided key, the first of which is taken to have the stage `trial`. */
  follow(run: Recording, trial?: number): { scheduled: Scheduled; undecided?: string } | undefined {
    const scheduled: Scheduled = { ...run, issues: [], kills: new Map(), mayKill: new Map() };
    let undecided: string | undefined;
    let fetched = 0;
    for (const step of run.steps) {
      let issue = fetched + 1;
      while (issue < fetched + LONGEST_STALL && run.at(issue, this.stall) === 1) issue++;
      if (issue + STAGES.length >= run.cycles) break;
      if (this.pcAt(run, fetched) !== step.pc || !this.writesInTime(step, issue, undecided === undefined))
        return undefined;
      const key = keyOf(step);
      const options = key === undefined ? [-1] : (this.options.get(key) ?? STAGES);
      if (options.length > 1) {
        if (trial === undefined) return { scheduled, undecided: key };
        if (undecided !== undefined && undecided !== key) break;
        undecided = key;
      }
      const stage = options.length > 1 ? (trial as number) : options[0];
      scheduled.issues.push(issue);
      if (stage >= 0) scheduled.kills.set(issue + stage, key === TRAP ? stage + 1 : stage);
      for (let behind = 0; behind < stage; behind++) scheduled.mayKill.set(issue + behind + 1, behind);
      fetched = issue + stage + 1;
    }
    return { scheduled, undecided };
  }

  private writesInTime({ wrote }: Executed, issue: number, isSure: boolean): boolean {
    return STREAMS.every((stream) => {
      const cycle = wrote[stream];
      if (cycle !== undefined && isSure) this.latency[stream] ??= cycle - issue;
      return cycle === undefined || cycle - issue === (this.latency[stream] ?? cycle - issue);
    });
  }
}

/** Undefined unless nearly all runs fit a pipeline that fetches from `pcAt` and holds stage 0 on `stall`. */
export function scheduleOf(
  recordings: Recording[],
  pcAt: (run: Recording, cycle: number) => number,
  stall: Term,
): Schedule | undefined {
  const explained = recordings.filter(({ steps }) => steps.length > 0);
  const scheduler = new Scheduler(pcAt, stall);
  const { options } = scheduler;
  // A short jump may land on a word that was fetched anyway, so one run may leave several options.
  for (let isNarrowing = true; isNarrowing; ) {
    isNarrowing = false;
    for (const run of explained) {
      const key = scheduler.follow(run)?.undecided;
      if (key === undefined) continue;
      const before = options.get(key) ?? STAGES;
      const left = before.filter((stage) => scheduler.follow(run, stage));
      if (left.length === 0 || left.length === before.length) continue;
      options.set(key, left);
      isNarrowing = true;
    }
  }
  const runs = explained.flatMap((run) => scheduler.follow(run)?.scheduled ?? []);
  if (runs.length === 0 || runs.length < explained.length) return undefined;
  return { runs, latency: scheduler.latency, trapStage: options.get(TRAP)?.[0] };
}
