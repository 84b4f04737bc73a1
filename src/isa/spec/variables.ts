/** Assignments to state and to locals, whole or in part. */
import { elaborateNumber, elaborateTo, type Scope } from '../../core/expression/elaborate.js';
import type { Expression } from '../../core/expression/syntax.js';
import { reject } from '../../core/input/diagnostic.js';
import { mux, slice, variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { replaceBits } from './lanes.js';
import type { Recorder } from './recorder.js';
import type { Spec } from './spec.js';

/** The names that `let` and parameters have made. */
export type Locals = Map<string, { value: Term }>;

interface Context {
  spec: Spec;
  recorder: Recorder;
  locals: Locals;
  scope: Scope;
}

/** Something that can be assigned to. */
interface Place {
  width: number;
  update(change: (current: Term) => Term): void;
}

function placeOf(target: Expression, context: Context): Place {
  const { spec, recorder, locals, scope } = context;
  if (target.kind === 'index' || target.kind === 'range') {
    const whole = placeOf(target.base, context);
    const [first, last] = target.kind === 'index' ? [target.index, target.index] : [target.high, target.low];
    const high = elaborateNumber(first, scope, 0, whole.width - 1);
    const low = elaborateNumber(last, scope, 0, high);
    const update: Place['update'] = (change) =>
      whole.update((current) => replaceBits(current, low, change(slice(current, high, low))));
    return { width: high - low + 1, update };
  }
  const name = target.kind === 'name' ? target.name : '';
  const local = locals.get(name);
  if (local) {
    const update: Place['update'] = (change) => {
      local.value = mux(recorder.reached, change(local.value), local.value);
    };
    return { width: local.value.width, update };
  }
  const remedy = name === 'PC' ? 'write branch(target)' : 'assign to GPR[n], Word[a], state, or a name made with let';
  const { width } = spec.state.get(name) ?? reject(target.at, 'this cannot be assigned to', remedy);
  return { width, update: (change) => recorder.set(variable(name, width), change) };
}

export function assignVariables(target: Expression, value: Expression, context: Context): void {
  const places = (target.kind === 'concat' ? target.parts : [target]).map((part) => placeOf(part, context));
  let low = places.reduce((sum, { width }) => sum + width, 0);
  const whole = elaborateTo(value, context.scope, low, 'the left side');
  for (const { width, update } of places) {
    low -= width;
    update(() => slice(whole, low + width - 1, low));
  }
}
