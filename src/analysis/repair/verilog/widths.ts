/** Declarations that may be too narrow. No value of such a signal mends anything, so all that reads it is made anew. */
import { entry } from '../../../core/maps.js';
import { mux, resize, variable } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import { isDeclaredAs, type Outline } from '../../../frontend/verilog/source/outline.js';
import type { Values } from '../../locate/sites.js';
import type { Change, Statement, TextEdit } from '../../locate/statement.js';
import type { Instance } from './elaborate.js';
import type { Module } from './module.js';
import { leavesOf } from './others.js';
import type { Slot } from './slots.js';
import { attempt, type Node, nodesOf, UNSUPPORTED } from './syntax.js';
import { replacing, type Word } from './text.js';

type Declaration = Pick<Outline['declarations'][number], 'name' | 'range'>;

/** One declaration with another range, in one instance of its module. */
class Redeclared {
  readonly values: Values = new Map();
  private readonly instance: Instance;

  constructor(
    private readonly module: Module,
    private readonly original: Instance,
    private readonly slots: Slot[],
    names: string[],
    private readonly width: number,
    low: number,
  ) {
    const { sites } = module;
    this.instance = original.redeclaring((name) =>
      names.includes(name) ? { ...original.named(name), width, low, term: this.driverOf(name) } : undefined,
    );
    const readers = slots.filter(
      ({ phrase }) => phrase.module === module && phrase.words.some(({ text }) => names.includes(text)),
    );
    for (const slot of readers)
      for (const [key, term] of slot.drives(this.instance, rootOf(slot))) this.values.set(key, term);
    for (const name of names) {
      const key = original.prefix + name;
      const wide = this.instance.named(name).term as Term;
      if (sites.cpu.model.registers.has(key))
        this.values.set(wide.name, this.widened(sites.all.get(key)?.term as Term, name, wide));
      // What an output is connected to takes its value as it is.
      for (const reader of sites
        .readersOf(key)
        .filter((each) => !each.startsWith(original.prefix) && sites.cpu.model.wires.get(each)?.role !== 'internal'))
        this.values.set(reader, resize(wide, sites.all.get(reader)?.term.width ?? width));
    }
  }

  private driverOf(name: string): Term {
    const { original, width, module } = this;
    const key = original.prefix + name;
    const { wires, registers } = module.sites.cpu.model;
    if (registers.has(key)) return variable(`${key}$${width}`, width);
    for (const slot of this.slots.filter(({ group }) => group)) {
      const outer = slot.phrase.module.instances.find(({ prefix }) => prefix + slot.target === key);
      if (outer) return outer.assigned(rootOf(slot), width);
    }
    const value = wires.get(key)?.value;
    if (!value) throw UNSUPPORTED;
    const port = value.op === 'slice' ? value.args[0] : value;
    return (
      this.assignmentAt(key, name) ??
      (port.name.includes('.') && !port.name.includes('$') ? resize(port, width) : this.widened(value, name))
    );
  }

  private assignmentAt(key: string, name: string): Term | undefined {
    const slot = this.slots.find(
      (each) =>
        each.target === name &&
        each.phrase.module === this.module &&
        each.drives(this.original).some(([site]) => site === key),
    );
    return slot && this.instance.assigned(rootOf(slot), this.width);
  }

  /** What a block gives a variable, with each assignment at the new width. `held` is its value so far. */
  private widened(term: Term, name: string, held?: Term): Term {
    const [condition, ...arms] = term.args;
    if (term.op === 'mux') return mux(condition, this.widened(arms[0], name, held), this.widened(arms[1], name, held));
    if (held && term.name === this.original.prefix + name) return held;
    const wire = this.module.sites.cpu.model.wires.get(term.name);
    if (wire?.role !== 'internal') return resize(term, this.width);
    return this.assignmentAt(term.name, name) ?? this.widened(wire.value, name, held);
  }
}

function rootOf({ phrase }: Slot): Node {
  if (!phrase.root) throw UNSUPPORTED;
  return phrase.root;
}

/** The widths of what a signal is connected to, assigned from or to, and the bits of it that are selected. */
function widthsAround(module: Module, slots: Slot[], name: string): number[] {
  const {
    sites,
    instances: [instance],
  } = module;
  const key = instance.prefix + name;
  const isPlain = (node: Node): boolean => node.kind === 'name' || (node.kind === 'number' && /^\d+'/.test(node.text));
  const own = slots.filter(({ phrase }) => phrase.module === module);
  const assigned = own.flatMap((slot) => (slot.target === name && slot.phrase.root ? leavesOf(slot.phrase.root) : []));
  const selects = own
    .flatMap(({ phrase: { root } }) => (root ? nodesOf(root) : []))
    .filter(({ kind, args }) => kind === 'select' && args[0].text === name);
  const driver = sites.all.get(key)?.term;
  return [
    ...assigned
      .filter((leaf) => isPlain(leaf) || leaf.kind === 'select' || leaf.kind === 'concat')
      .map((leaf) => module.widthOf(leaf)),
    ...selects.map(({ args }) => 1 + (attempt(() => instance.number(args[1])) ?? 0)),
    ...own.flatMap(({ phrase, width, target }) => (target && phrase.root?.text === name ? width : [])),
    ...sites
      .readersOf(key)
      .flatMap((reader) => (reader.startsWith(instance.prefix) ? [] : (sites.all.get(reader)?.term.width ?? []))),
    driver?.op === 'slice' && driver.low === 0 && !driver.args[0].name.includes('$') && assigned.length === 0
      ? driver.args[0].width
      : 0,
  ];
}

/** `user` is the start of the instance at which an undeclared name first stands. */
function statementOf(module: Module, slots: Slot[], group: Declaration[], user?: Word): Statement[] {
  const { text, instances } = module;
  const names = group.map(({ name }) => name.text);
  const [range, [word]] = [text.wordsOf(group[0].range), text.wordsOf([group[0].name])];
  const declared = attempt(() => instances[0].named(names[0]));
  if (!word || !declared?.term || declared.term.op === 'const') return [];
  const { width, low } = declared;
  const wider = [...new Set(names.flatMap((name) => widthsAround(module, slots, name)))]
    .filter((other) => other > width)
    .sort((a, b) => a - b);
  const edit = (high: number): TextEdit => {
    if (user) return { ...user, end: user.start, text: `wire [${high}:0] ${word.text};${text.lineBreakAt(user)}` };
    return range.length > 0 ? replacing(range, `[${high}:0]`) : { ...word, end: word.start, text: `[${high}:0] ` };
  };
  const change = (bits: number, cost: number): Change => ({
    cost,
    values: () =>
      attempt(
        () =>
          new Map(instances.flatMap((instance) => [...new Redeclared(module, instance, slots, names, bits, 0).values])),
      ),
    describe: () => ({
      at: text.spanOf(user ? word : edit(bits - 1)),
      words: `declare ${names.join(', ')} as [${bits - 1}:0]`,
      spellings: [[edit(bits - 1)]],
    }),
  });
  // What is far wider may only be the word that a field is cut from.
  const next = width > 1 && wider[0] > 2 * width ? [width + 1] : [];
  const likely = [...new Set([...(low > 0 ? [width + low, width] : []), ...next, ...wider])].slice(0, 3);
  return [
    {
      at: text.spanOf(word),
      sites: instances.flatMap(({ prefix }) => names.map((name) => prefix + name)),
      absent: true,
      isOdd: likely.length > 0,
      changes: (size) =>
        size === 1
          ? likely.map((bits, index) => change(bits, 1 + index / 20))
          : size === 2 && width < 32
            ? [change(width + 1, 2.2)]
            : [],
    },
  ];
}

export function declarationStatements(modules: Module[], slots: Slot[]): Statement[] {
  return modules.flatMap((module) => {
    // The names of one declaration share its keywords and its range.
    const groups = new Map<unknown, Declaration[]>();
    for (const declaration of module.outline.declarations.filter((each) =>
      isDeclaredAs(each, 'input', 'output', 'wire', 'reg', 'logic'),
    ))
      entry(groups, declaration.keywords, () => []).push(declaration);
    const seen = new Set(module.outline.declarations.map(({ name }) => name.text));
    const implicit = module.outline.instances.flatMap(({ type, connections }) =>
      connections.flatMap(({ value: [name, more] }) => {
        if (name?.kind !== 'name' || more || seen.has(name.text)) return [];
        seen.add(name.text);
        return statementOf(module, slots, [{ name, range: [] }], module.text.wordsOf([type])[0]);
      }),
    );
    return [...[...groups.values()].flatMap((group) => statementOf(module, slots, group)), ...implicit];
  });
}
