/** Assignments and `case` arms that a block may lack. */
import { entry } from '../../../core/maps.js';
import { and, any, mux, not, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { type Block, isDeclaredAs } from '../../../frontend/verilog/source/outline.js';
import { assignmentsIn } from '../../../frontend/verilog/source/statements.js';
import type { Change, Moment, Statement } from '../../locate/statement.js';
import type { Instance } from './elaborate.js';
import type { Flow, Gap } from './gaps.js';
import { glimpsesOf } from './glimpse.js';
import { inventedValues, variedValues } from './invent.js';
import type { Module } from './module.js';
import { namesLike } from './others.js';
import { attempt } from './syntax.js';
import { spell } from './text.js';

type Value = readonly [text: string, cost: number];

const MAX_ARMS = 12;
const MAX_SIGNALS = 16;
const MAX_ANALOGIES = 4;
const MAX_GUARDS = 3;
/** Where a branch lacks what its fellows have, so many values count as small changes. */
const LIKELIEST = 10;
const COST = { evident: 2.3, other: 3 };

/** One variable of one block. */
class Variable {
  private readonly own: Flow['assignments'];
  private readonly values = new Map<boolean, Value[]>();

  constructor(
    private readonly module: Module,
    private readonly block: Block,
    private readonly flow: Flow,
    private readonly name: string,
    private readonly start: number,
  ) {
    this.own = flow.assignments.filter(({ targets }) => targets.some(({ text }) => text === name));
  }

  /** The branches that leave it out although they assign its fellows, or nothing. If no branch has it, any. */
  private get evidentGaps(): Gap[] {
    const { name, own, flow } = this;
    const fellows = new Set(flow.gaps.flatMap(({ taken }) => (taken.includes(name) ? taken : [])));
    return this.gaps.filter(
      ({ taken, arm, isEmpty }) =>
        arm === undefined && (own.length === 0 || isEmpty || taken.some((other) => fellows.has(other))),
    );
  }

  /** A decoder has hundreds of such branches, so there only those count that are reached in one of `moments`. */
  evident(moments: Moment[]): Change[] {
    const isDecoder = this.block.kind === 'combinational' && this.own.length > 0;
    return (isDecoder ? this.reached(this.evidentGaps, moments) : this.evidentGaps).flatMap((gap) =>
      [...this.valuesFor(gap).slice(0, LIKELIEST), ...variedValues(this.rightsAt(gap))].map((value) =>
        this.insertion(gap, value, COST.evident),
      ),
    );
  }

  /** With `moments`, only in the gaps that are reached then. */
  insertions(moments: Moment[]): Change[] {
    const gaps =
      moments.length > 0 ? this.reached(this.gaps, moments) : this.gaps.filter(({ arm = 0 }) => arm < MAX_ARMS);
    return gaps.flatMap((gap) => this.valuesFor(gap).map((value) => this.insertion(gap, value, COST.other)));
  }

  private reached(gaps: Gap[], moments: Moment[]): Gap[] {
    const glimpses = glimpsesOf(this.module, moments, ({ prefix }) => [prefix + this.name]);
    return gaps.filter(({ path }) => glimpses.some((glimpse) => glimpse.holds(path.join(' && ') || '1')));
  }

  /** What the other variables are given there. */
  private rightsAt({ path }: Gap): string[] {
    return this.flow.assignments
      .filter(({ statement }) => this.flow.paths.get(statement) === path)
      .map(({ right }) => spell(this.module.text.wordsOf(right)));
  }

  private get gaps(): Gap[] {
    return this.flow.gaps.filter(({ taken }) => !taken.includes(this.name));
  }

  /** The conditions under which the block's assignments give 0, as in `a <= reset ? 0 : b`. */
  private get guards(): string[] {
    const rights = assignmentsIn(this.block.body).map(({ right }) => spell(this.module.text.wordsOf(right)));
    const guards = rights.flatMap((right) => /^([^?]+?) ?\? ?(\d*'[bdh])?0+ ?:/i.exec(right)?.[1] ?? []);
    return this.own.length > 0 ? [] : [...new Set(guards)].slice(0, MAX_GUARDS);
  }

  /** The likeliest first. */
  private valuesFor({ arm }: Gap): Value[] {
    const isSelected = arm !== undefined || this.block.kind === 'combinational';
    return entry(this.values, isSelected, () => this.likelyValues(isSelected));
  }

  private likelyValues(isSelected: boolean): Value[] {
    const { module, name, own, start } = this;
    const width = module.signals.get(name)?.width ?? 0;
    const rights = [...new Set(own.map(({ right }) => spell(module.text.wordsOf(right))))];
    const numbers = width > 1 && width <= 4 ? Array.from({ length: 2 ** width - 2 }, (_, index) => index + 2) : [];
    const signals = namesLike(module, width, [name, ...rights])
      .filter(([text]) => text !== name)
      .slice(0, MAX_SIGNALS);
    const guarded = this.guards.flatMap((guard) =>
      signals.slice(0, 2).map(([text, cost]): Value => [`${guard} ? 0 : ${text}`, cost + 0.1]),
    );
    const values: Value[] = [
      ['0', 0],
      ['1', 0.2],
      ...(width >= 30 ? [[`${width}'h${(start >>> (32 - width)).toString(16)}`, 0.2] as const] : []),
      ...module
        .analogies(name)
        .filter((text) => !/^[\d']/.test(text))
        .slice(0, MAX_ANALOGIES)
        .map((text) => [text, 0.15] as const),
      ...signals,
      ...guarded,
      ...rights.slice(0, isSelected ? MAX_SIGNALS : 4).map((text) => [text, isSelected ? 0.15 : 0.3] as const),
      ...numbers.map((number) => [`${width}'d${number}`, 0.6] as const),
      ...(isSelected ? inventedValues(module, rights, width) : variedValues(rights)),
    ];
    return values.sort((a, b) => a[1] - b[1]);
  }

  /** The variables that it follows: in another branch, or else among the declarations. */
  private predecessorsIn({ taken }: Gap): string[] {
    const { name, flow, module } = this;
    const shared = (order: string[]): number => order.filter((other) => taken.includes(other)).length;
    const [fellow] = flow.gaps
      .map((gap) => gap.taken)
      .filter((order) => order.includes(name) && shared(order) > 0)
      .sort((a, b) => shared(b) - shared(a));
    const order = fellow ?? module.outline.declarations.map((declaration) => declaration.name.text);
    return order.slice(0, order.lastIndexOf(name));
  }

  /** A variable that nothing assigns most likely belongs with those that are declared beside it. */
  private costOf({ cost, taken }: Gap): number {
    const declared = this.module.outline.declarations.map(({ name }) => name.text);
    const index = declared.lastIndexOf(this.name);
    const isAtHome = [-1, 1].some((step) => taken.includes(declared[index + step]));
    return cost + (this.own.length > 0 || isAtHome ? 0 : 0.5);
  }

  private driven(instance: Instance, gap: Gap, value: string): [string, Term][] {
    const { module, flow, own, block } = this;
    const key = instance.prefix + this.name;
    const term = module.sites.all.get(key)?.term;
    if (!term) return [];
    const later = own.flatMap(({ statement, left }) => {
      const path = flow.paths.get(statement);
      const isInside = path && statement.start >= gap.start && gap.path.every((test, index) => path[index] === test);
      return isInside && left.length === 1 ? module.holds(instance, path) : [];
    });
    const runs = and(module.holds(instance, gap.path), not(any(later)));
    const assigned = instance.assigned(module.parse(value), term.width);
    if (own.length > 0 || block.kind !== 'clocked') return [[key, mux(runs, assigned, term)]];
    // What no block assigns is not yet a register.
    const held = variable(`${key}$held`, term.width);
    return [
      [key, held],
      [held.name, mux(runs, assigned, held)],
    ];
  }

  private insertion(gap: Gap, [value, cost]: Value, base: number): Change {
    const { module, own, block, name } = this;
    const values = () => attempt(() => new Map(module.instances.flatMap((each) => this.driven(each, gap, value))));
    const describe = () => {
      const statement = `${name} ${(own[0]?.blocking ?? block.kind !== 'clocked') ? '=' : '<='} ${value};`;
      const edits = gap.insert(statement, this.predecessorsIn(gap));
      const added = gap.arm === undefined ? statement : edits[0].text.trim();
      return { at: module.text.spanOf(edits[0]), words: `add "${added}"`, spellings: [edits] };
    };
    return { cost: base + (this.costOf(gap) + cost) / 2, values, describe };
  }
}

/**
 * For each variable of each block, statements that stand for all that the block does not say about it. A variable that
 * no block assigns may belong to any. `start` is the address of the first instruction.
 */
export function missingStatements(module: Module, flows: Flow[], start: number): Statement[] {
  const { outline, instances, signals } = module;
  const namesOf = ({ body }: Block): string[] =>
    assignmentsIn(body).flatMap(({ targets }) => targets.map(({ text }) => text));
  const assigned = new Set(flows.flatMap(({ block }) => namesOf(block)));
  const forgotten = outline.declarations
    .filter(
      (each) => isDeclaredAs(each, 'reg') && !assigned.has(each.name.text) && !signals.get(each.name.text)?.unused,
    )
    .map(({ name }) => name.text);
  return flows.flatMap((flow) => {
    const { block } = flow;
    return [...new Set([...namesOf(block), ...forgotten])]
      .filter((name) => signals.has(name))
      .flatMap((name): Statement[] => {
        const subject = new Variable(module, block, flow, name, start);
        const place = { at: block.keyword.at, sites: instances.map(({ prefix }) => prefix + name), absent: true };
        return [
          { ...place, changes: (size, moments) => (size >= 3 ? subject.insertions(size === 3 ? moments : []) : []) },
          { ...place, isOdd: true, changes: (size, moments) => (size === 1 ? subject.evident(moments) : []) },
        ];
      });
  });
}
