/** The `Flow` that a YAML design's `pipeline` section declares. */
import { and, FALSE, not, or, variable } from '../../core/model/build.js';
import type { Architecture } from '../../core/model/cpu.js';
import type { Design } from '../../isa/design/design.js';
import type { Pipeline } from '../../isa/design/pipeline.js';
import { fieldTerm } from '../../isa/spec/encoding.js';
import { mapModel, mapTerms, whileRunning } from './circuit.js';
import type { Cut, Flow, Kept } from './flow.js';
import { neededState } from './state.js';

function cutsOf({ isa, cpu }: Design, { selectors }: Pipeline): Cut[] {
  return selectors.flatMap(({ name, stage, field }) => {
    const readers = isa.instructions.filter(({ timing }) => timing.reads.some((read) => read.field?.name === field));
    const bits = isa.fields.get(field);
    const term = whileRunning(cpu)(variable(name, 32));
    return bits ? [{ name, term, stage, index: fieldTerm(bits), readers: readers.map((reader) => reader.name) }] : [];
  });
}

/** The flow, or else why the proof does not fit the design. */
export function declaredFlow(design: Design, pipeline: Pipeline): Flow | string {
  const { cpu, isa } = design;
  const running = whileRunning(cpu);
  const [first, second, ...later] = pipeline.stages;
  const stalling = pipeline.stages.slice(1).find(({ stall }) => stall !== FALSE);
  if (stalling) return `stage ${stalling.name} can stall, and the proof allows that only in ${first.name}`;
  const needed = neededState(isa);
  const kept = pipeline.stages.flatMap(({ state }, stage) =>
    [...state].map(([name, { value }]): [string, Kept] => [name, { stage, value: running(value) }]),
  );
  const state = new Map(kept.filter(([name]) => needed.includes(name)));
  const missing = needed.filter((name) => !state.has(name));
  if (missing.length > 0)
    return `no stage says where it keeps ${missing.join(', ')}: add "state" to the stage that does`;
  const last = pipeline.stages.length - 1;
  // The bubble that a stall sends on kills nothing.
  const kills = [first.flush, and(second.flush, or(first.flush, not(first.stall))), ...later.map(({ flush }) => flush)];
  return {
    model: mapModel(cpu.model, running),
    fetchPc: running((cpu.architecture as Architecture).pc),
    word: first.word,
    stall: running(first.stall),
    kills: kills.slice(0, isa.exceptions ? last + 1 : last).map(running),
    commit: last - 1,
    store: last - 1,
    last,
    state,
    facts: [],
    constants: [],
    cuts: cutsOf(design, pipeline),
    bus: pipeline.bus && mapTerms(pipeline.bus, running),
    hidden: () => ({ registers: [], memories: [] }),
  };
}
