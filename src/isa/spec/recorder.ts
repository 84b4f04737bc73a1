/** Gathers what statements do, each under the conditions of the `if`s around it, into one `Effects`. */
import { type Position, reject } from '../../core/input/diagnostic.js';
import * as term from '../../core/model/build.js';
import type { Term } from '../../core/model/term.js';
import { PC } from './encoding.js';
import type { Access, Effects, Raise } from './isa.js';

interface Use {
  path: Term[];
  enable: Term;
  /** A register number or an address. */
  place: Term;
  value: Term;
  bytes: Access['bytes'];
}

type Port = 'register' | 'load' | 'store';
const ONE_ONLY: Record<Port, string> = {
  register: 'write one general register',
  load: 'load from one address',
  store: 'store to one address',
};

/** The last that is enabled counts. */
function latest<T extends { enable: Term }>(uses: T[], part: (use: T) => Term): Term {
  return uses.slice(1).reduce((earlier, use) => term.mux(use.enable, part(use), earlier), part(uses[0]));
}

export class Recorder {
  private path: Term[] = [];
  private readonly uses: Record<Port, Use[]> = { register: [], load: [], store: [] };
  private readonly jumps: { enable: Term; target: Term; immediate: boolean }[] = [];
  private readonly state = new Map<Term, Term>();
  private readonly unpredictable: Effects['unpredictable'] = [];
  private annuls = term.FALSE;
  private cancelled = term.FALSE;
  private raised?: Raise;

  /** Whether control reaches the current statement. */
  get reached(): Term {
    return term.all(this.path);
  }

  when(condition: Term, run: () => void): void {
    const outer = this.path;
    this.path = [...outer, condition];
    run();
    this.path = outer;
  }

  use(port: Port, at: Position, place: Term, value: Term, bytes: Access['bytes'] = 4): void {
    const excludes = ({ path }: Use): boolean => path.some((condition) => this.path.includes(term.not(condition)));
    if (this.uses[port].some((other) => other.place !== place && !excludes(other))) {
      reject(at, `an instruction can only ${ONE_ONLY[port]}`, 'choose between the two with if and else');
    }
    this.uses[port].push({ path: this.path, enable: this.reached, place, value, bytes });
  }

  /** The word that holds `address`, with what the instruction has stored there so far. */
  storedWord(address: Term, before: Term): Term {
    const earlier = this.uses.store.filter(({ place }) => place === address);
    return earlier.reduce((word, { enable, value }) => term.mux(enable, value, word), before);
  }

  jump(at: Position, target: Term, immediate: boolean): void {
    if (this.jumps.some((other) => other.immediate !== immediate)) {
      reject(at, 'an instruction cannot both branch and resume', 'to skip the delay slot, write annul()');
    }
    this.jumps.push({ enable: this.reached, target, immediate });
  }

  annul(): void {
    this.annuls = term.or(this.annuls, this.reached);
  }

  /** The instruction has no effect, and raises nothing. */
  cancel(): void {
    this.cancelled = term.or(this.cancelled, this.reached);
  }

  set(register: Term, update: (current: Term) => Term): void {
    const current = this.state.get(register) ?? register;
    this.state.set(register, term.mux(this.reached, update(current), current));
  }

  /** The first exception that is raised counts. */
  raise(code: Term): void {
    const { when, code: earlier } = this.raised ?? { when: term.FALSE, code };
    this.raised = { when: term.or(when, this.reached), code: term.mux(when, earlier, code) };
  }

  leaveOpen(reason: string): void {
    const when = term.and(this.reached, term.not(this.raised?.when ?? term.FALSE));
    if (when !== term.FALSE) this.unpredictable.push({ when, reason });
  }

  finish(): Effects {
    const raises = this.raised?.when ?? term.FALSE;
    const completes = term.not(term.or(raises, this.cancelled));
    const enabled = (uses: { enable: Term }[]): Term => term.and(term.any(uses.map((use) => use.enable)), completes);
    const access = (uses: Use[]): Access => ({
      enable: enabled(uses),
      address: latest(uses, ({ place }) => place),
      bytes: Math.max(...uses.map(({ bytes }) => bytes)) as Access['bytes'],
    });
    const { register, load, store } = this.uses;
    const state = new Map([...this.state].map(([old, next]) => [old.name, term.mux(completes, next, old)]));
    const effects: Effects = { state, unpredictable: this.unpredictable };
    if (register.length > 0) {
      const { enable, address } = access(register);
      effects.register = { enable, index: address, value: latest(register, ({ value }) => value) };
    }
    if (load.length > 0) effects.load = access(load);
    if (store.length > 0) effects.store = { ...access(store), value: latest(store, ({ value }) => value) };
    if (this.jumps.length > 0) {
      effects.jump = { taken: enabled(this.jumps), target: latest(this.jumps, ({ target }) => target) };
      if (this.jumps.some(({ immediate }) => immediate)) effects.jump.immediate = true;
    }
    if (this.annuls !== term.FALSE)
      effects.jump = { taken: term.FALSE, target: PC, ...effects.jump, annuls: this.annuls };
    if (raises !== term.FALSE) effects.exception = this.raised;
    return effects;
  }
}
