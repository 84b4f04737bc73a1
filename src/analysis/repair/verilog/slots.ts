/** Finds each expression of a module, and the sites of the model that it drives. */
import type { Position } from '../../../core/input/diagnostic.js';
import { concat, slice } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Hierarchy } from '../../../frontend/verilog/source/hierarchy.js';
import { isDeclaredAs } from '../../../frontend/verilog/source/outline.js';
import { descendants, parseAssignment, type Statement } from '../../../frontend/verilog/source/statements.js';
import { inside, split, type Token } from '../../../frontend/verilog/source/tokens.js';
import { namesIn, type Site, type Sites } from '../../locate/sites.js';
import type { Instance } from './elaborate.js';
import type { Module } from './module.js';
import { Phrase } from './phrase.js';
import { attempt, type Node, UNSUPPORTED } from './syntax.js';

export interface Slot {
  phrase: Phrase;
  /** That of what it drives; 1 for a condition. */
  width: number;
  /** The names that it drives or guards, which say what an edit is likely to mention. */
  about: string[];
  /** Slots of one group, the connections of an instance, may have changed places. */
  group?: unknown;
  /** For the connection of an input: the instance and port, as in `alu.a`. For an assignment to one whole signal: its name. */
  target?: string;
  /** It decides an `if` or a `case`. */
  isCondition?: boolean;
  /** The sites, and what they would hold if the phrase were `node`. Without a node, only the keys count. */
  drives(instance: Instance, node?: Node): [key: string, value: Term][];
}

const placeOf = (prefix: string, { file, line, column }: Position): string => `${prefix} ${file}:${line}:${column}`;

/** The wires that the front end makes for the assignments and conditions of blocks, by instance and position. */
export class BlockWires {
  private readonly found = new Map<string, { key: string; port?: string }[]>();

  constructor(private readonly sites: Sites) {
    const { wires } = sites.cpu.model;
    const seen = new Set<string>();
    for (const [key, { owner, term, port }] of sites.all) {
      if (wires.get(key)?.role === 'internal') continue;
      const prefix = owner.slice(0, owner.lastIndexOf('.') + 1);
      for (const pending = namesIn([term]); pending.length > 0; ) {
        const name = pending.pop() as string;
        const wire = wires.get(name);
        if (wire?.role !== 'internal' || seen.has(name)) continue;
        seen.add(name);
        pending.push(...namesIn([wire.value]));
        const place = /^\$(assign|when)/.test(name) && wire.at && placeOf(prefix, wire.at);
        if (place) this.found.set(place, [...(this.found.get(place) ?? []), { key: name, port: port && key }]);
      }
    }
  }

  at(
    { prefix }: Instance,
    token: Token | undefined,
    kind: '$assign' | '$when',
  ): { key: string; port?: string; term: Term }[] {
    const found = (token && this.found.get(placeOf(prefix, token.at))) ?? [];
    return found
      .filter(({ key }) => key.startsWith(kind))
      .map((each) => ({ ...each, term: (this.sites.all.get(each.key) as Site).term }));
  }
}

function withBits(whole: Term, low: number, value: Term): Term {
  const high = low + value.width;
  return concat(
    ...(high < whole.width ? [slice(whole, whole.width - 1, high)] : []),
    value,
    ...(low > 0 ? [slice(whole, low - 1, 0)] : []),
  );
}

class SlotFinder {
  readonly slots: Slot[] = [];

  constructor(
    private readonly module: Module,
    private readonly wires: BlockWires,
  ) {}

  assignment(left: Token[], right: Token[], isProcedural: boolean): void {
    const { module, wires } = this;
    const parts = left[0].text === '{' ? split(inside(left, 0), ',') : [left];
    const about = parts.map(([name]) => name?.text ?? '');
    const array = module.sites.cpu.model.memories.get(module.instances[0].prefix + left[0].text);
    const targets = attempt(() => parts.map((part) => this.parse(part))) ?? [];
    const widths = targets.map((target) => module.widthOf(target));
    const width = widths.reduce((sum, each) => sum + each, 0);
    if (array && isProcedural) {
      for (const [part, tokens] of [
        ['value', right],
        ['address', inside(left, 1)],
      ] as const) {
        this.add(
          tokens,
          part === 'value' ? width : array.addressWidth,
          left.map(({ text }) => text),
          (instance, node) =>
            wires.at(instance, left[0], '$assign').flatMap(({ key, term, port }): [string, Term][] => {
              if (!port?.endsWith(part)) return [];
              // An index that is too narrow has a wire that is too narrow.
              const [site, bits] =
                part === 'address' && term.width < array.addressWidth ? [port, array.addressWidth] : [key, term.width];
              return [[site, node ? instance.assigned(node, bits) : term]];
            }),
        );
      }
      return;
    }
    const slot = this.add(right, width, about, (instance, node) => {
      const value = node && instance.assigned(node, width);
      let low = width;
      return targets.flatMap((target, index): [string, Term][] => {
        low -= widths[index];
        const bits = value && slice(value, low + widths[index] - 1, low);
        if (isProcedural)
          return wires.at(instance, parts[index][0], '$assign').map(({ key, term }) => [key, bits ?? term]);
        const key = instance.prefix + about[index];
        const whole = module.sites.cpu.model.wires.get(key)?.value;
        return whole ? [[key, bits ? withBits(whole, instance.own(target).low, bits) : whole]] : [];
      });
    });
    if (slot && left.length === 1) slot.target = slot.phrase.target = left[0].text;
  }

  condition(statement: Statement): void {
    const keyword = this.module.outline.tokens[statement.start];
    const about = descendants(statement).flatMap(({ kind, head }) => (kind === 'simple' ? head : []));
    const slot = this.add(
      statement.head,
      1,
      about.slice(0, 40).map(({ text }) => text),
      (instance, node) =>
        this.wires.at(instance, keyword, '$when').map(({ key, term }) => [key, node ? instance.truth(node) : term]),
    );
    if (slot) slot.isCondition = true;
  }

  selection({ head, children }: Statement): void {
    const arms = children.filter((arm) => arm.kind === 'arm' && arm.head[0]?.text !== 'default');
    const width = attempt(() => this.module.widthOf(this.parse(head))) ?? 0;
    const tests = (instance: Instance, among: Statement[], edited: Token | undefined, node?: Node): [string, Term][] =>
      among.flatMap((arm) =>
        this.wires.at(instance, arm.head[0], '$when').map(({ key, term }): [string, Term] => {
          if (!node) return [key, term];
          const treeOf = (tokens: Token[]): Node => (tokens[0] === edited ? node : this.parse(tokens));
          return [key, instance.matches(treeOf(head), split(arm.head, ',').map(treeOf))];
        }),
      );
    for (const arm of arms)
      for (const label of split(arm.head, ','))
        this.add(label, width, [], (instance, node) => tests(instance, [arm], label[0], node));
    const slot = this.add(head, width, [], (instance, node) => tests(instance, arms, head[0], node));
    if (slot) slot.isCondition = true;
  }

  connections({ modules }: Hierarchy): void {
    const { wires } = this.module.sites.cpu.model;
    for (const group of this.module.outline.instances) {
      const child = modules.get(group.type.text);
      for (const [index, { port, value }] of group.connections.entries()) {
        const name = port?.text ?? child?.ports[index] ?? '';
        if (!child?.declarations.some((each) => each.name.text === name && isDeclaredAs(each, 'input'))) continue;
        const keyIn = ({ prefix }: Instance): string => `${prefix}${group.name.text}.${name}`;
        const width = wires.get(keyIn(this.module.instances[0]))?.value.width ?? 0;
        const slot = this.add(
          value,
          width,
          [name],
          (instance, node) => {
            const term = wires.get(keyIn(instance))?.value;
            return term ? [[keyIn(instance), node ? instance.assigned(node, term.width) : term]] : [];
          },
          group,
        );
        if (slot) slot.target = `${group.name.text}.${name}`;
      }
    }
  }

  private parse(tokens: Token[]): Node {
    if (tokens.length === 0) throw UNSUPPORTED;
    return this.module.parser.parse(tokens.map(({ text }) => text));
  }

  private add(
    tokens: readonly Token[],
    width: number,
    about: string[],
    drives: Slot['drives'],
    group?: unknown,
  ): Slot | undefined {
    const words = this.module.text.wordsOf(tokens);
    if (words.length === 0) return undefined;
    const phrase = new Phrase(this.module, words);
    this.module.phrases.push(phrase);
    this.slots.push({ phrase, width, about, drives, group });
    return this.slots.at(-1);
  }
}

export function slotsOf(module: Module, hierarchy: Hierarchy, wires: BlockWires): Slot[] {
  const { declarations, assignments, blocks } = module.outline;
  const finder = new SlotFinder(module, wires);
  for (const declaration of declarations)
    if (isDeclaredAs(declaration, 'wire')) finder.assignment([declaration.name], declaration.value, false);
  for (const { left, right } of assignments) finder.assignment(left, right, false);
  const running = blocks.filter(({ kind }) => kind === 'clocked' || kind === 'combinational');
  for (const statement of running.flatMap(({ body }) => descendants(body))) {
    const assignment = statement.kind === 'simple' ? parseAssignment(statement.head) : undefined;
    if (assignment) finder.assignment(assignment.left, assignment.right, true);
    else if (statement.kind === 'if') finder.condition(statement);
    else if (statement.kind === 'case') finder.selection(statement);
  }
  finder.connections(hierarchy);
  return finder.slots;
}
