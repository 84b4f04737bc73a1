/** What must hold of a spec's encodings, as claims for the solver. The loader checks the same on masks alone. */
import { all, and, any, eq, FALSE, implies, ne, not, variable } from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { matches } from './encoding.js';
import type { Effects, Instruction, Isa } from './isa.js';

/** No word is two of `instructions`, unless one is declared a special case of the other. */
function encodingsAreDisjoint(instructions: Instruction[]): Term {
  const areRelated = (a: Instruction, b: Instruction): boolean =>
    a.specialCaseOf === b.name || b.specialCaseOf === a.name;
  const clashes = instructions.map((later, index) => {
    const earlier = instructions.slice(0, index).filter((other) => !areRelated(other, later));
    return and(matches(later), any(earlier.map((other) => matches(other))));
  });
  return not(any(clashes));
}

/** Each part of what an instruction does: whether it happens, and with what. */
function actions({ state }: Isa, effects: Effects): { happens: Term; values: Term[] }[] {
  const { register, store, jump, exception } = effects;
  const never = { happens: FALSE, values: [] };
  return [
    register
      ? { happens: and(register.enable, ne(register.index, 0)), values: [register.index, register.value] }
      : never,
    store ? { happens: store.enable, values: [store.address, store.value] } : never,
    jump ? { happens: jump.taken, values: [jump.target] } : never,
    { happens: jump?.annuls ?? FALSE, values: [] },
    exception ? { happens: exception.when, values: [exception.code] } : never,
    ...[...state].map(([name, { width }]) => {
      const next = effects.state.get(name) ?? variable(name, width);
      return { happens: ne(next, variable(name, width)), values: [next] };
    }),
  ];
}

/** Each word of a special case is also its general instruction, and does the same as either. */
function specialCasesAgree(isa: Isa): Term {
  const claims = isa.instructions.flatMap((special) => {
    const general = isa.catalog.get(special.specialCaseOf ?? '');
    if (!general) return [];
    const others = actions(isa, general.effects);
    const same = actions(isa, special.effects).map(({ happens, values }, part) => {
      const equal = values.map((value, index) => eq(value, others[part].values[index] ?? value));
      return and(eq(happens, others[part].happens), implies(happens, all(equal)));
    });
    return implies(matches(special), all([matches(general), ...same]));
  });
  return all(claims);
}

/** In the form that `discharge` takes. */
export function encodingObligation(isa: Isa): { name: string; assumptions: Term[]; claim: Term; scope: string } {
  return {
    name: 'encodings',
    assumptions: [],
    claim: and(encodingsAreDisjoint(isa.instructions), specialCasesAgree(isa)),
    scope: `no word is two instructions of ${isa.name}, other than declared special cases, which mean the same`,
  };
}
