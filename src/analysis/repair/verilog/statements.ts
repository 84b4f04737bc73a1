/** The statements of a Verilog design, with changes that are edits of its text. */
import { entry } from '../../../core/maps.js';
import type { Term } from '../../../core/model/term.js';
import type { Hierarchy } from '../../../frontend/verilog/source/hierarchy.js';
import type { Sites, Values } from '../../locate/sites.js';
import type { Change, Moment, Size, Statement, TextEdit } from '../../locate/statement.js';
import { wireStatements } from '../wires.js';
import { Lender } from './borrow.js';
import { connectionStatements } from './connections.js';
import { flowsOf } from './gaps.js';
import { largerEdits } from './larger.js';
import { loopStatements } from './loops.js';
import { missingStatements } from './missing.js';
import { Module, misnaming } from './module.js';
import { readLiteral } from './numbers.js';
import { drivenNames, otherLiterals, otherValues, siblingNames } from './others.js';
import type { Rewrite } from './phrase.js';
import { reviveShadowedArms } from './shadowed.js';
import { BlockWires, type Slot, slotsOf } from './slots.js';
import { nearbyLiterals, nearbyRanges, smallEdits } from './small.js';
import { attempt, type Node } from './syntax.js';
import { NOWHERE, replacing, spell, type Text, type Word } from './text.js';
import { curing } from './undriven.js';
import { declarationStatements } from './widths.js';

/** Nobody works out a signal for nothing, so an edit that takes away its only use is less likely. */
const ORPHANING = 0.4;

const OUT_OF_LINE = 1.3;

/** Whether one of several tests of a selector, as in `s == A ? a : s == B ? b : c`, is to test something else. */
function isOutOfLine(words: Word[], { from, to, text }: Rewrite): boolean {
  const isTest = (index: number): boolean =>
    words[index].text === words[from].text && words[index + 1]?.text === '==' && /^[`\d]/.test(words[index + 2]?.text);
  const isRenaming = to === from + 1 && /^\w+$/.test(text) && !words.some((word) => word.text === text);
  return isRenaming && isTest(from) && [...words.keys()].filter(isTest).length > 1;
}

/** For each module, the paths of its instances. */
function prefixesOf({ top, modules }: Hierarchy): Map<string, string[]> {
  const found = new Map<string, string[]>();
  const pending = [{ module: top, prefix: '' }];
  for (const { module, prefix } of pending) {
    entry(found, module.name, () => []).push(prefix);
    for (const { type, name } of module.instances) {
      const child = modules.get(type.text);
      // A module that instantiates itself under a condition would never end.
      if (child && pending.length < 4096) pending.push({ module: child, prefix: `${prefix}${name.text}.` });
    }
  }
  return found;
}

function valuesOf(trees: () => [Slot, Node][]): Values | undefined {
  const driven = ([slot, node]: [Slot, Node]): [string, Term][] =>
    slot.phrase.module.instances.flatMap((instance) => slot.drives(instance, node));
  return attempt(() => new Map(trees().flatMap(driven)));
}

class Editor {
  private readonly lenders = new Map<Module, Lender>();

  constructor(
    private readonly text: Text,
    private readonly slots: Slot[],
    private readonly landmarks: readonly number[],
  ) {}

  changes(slot: Slot, size: Size, moments: Moment[]): Change[] {
    const { module } = slot.phrase;
    if (size >= 3 && !this.lenders.has(module)) this.lenders.set(module, new Lender(module));
    const rewrites =
      size === 1
        ? [...smallEdits(slot), ...siblingNames(slot), ...drivenNames(slot)]
        : size === 2
          ? otherValues(slot, this.landmarks)
          : largerEdits(slot, this.lenders.get(module) as Lender, size === 3 ? moments : undefined);
    return [
      ...rewrites.map((rewrite) => this.rewriting(slot, rewrite)),
      ...this.redefinitions(slot, size),
      ...(size === 2 ? this.exchanges(slot) : []),
    ];
  }

  private change(cost: number, trees: () => [Slot, Node][], edits: () => TextEdit[]): Change {
    const describe = () => {
      const all = edits();
      const words = all.map(({ file, start, end, text }) => {
        const [before, after] = [this.text.between(file, start, end), text].map((part) =>
          part.replace(/\s+/g, ' ').trim(),
        );
        return before && after ? `replace "${before}" by "${after}"` : before ? `remove "${before}"` : `add "${after}"`;
      });
      return { at: this.text.spanOf(all[0]), words: words.join(', and '), spellings: [all] };
    };
    return { cost, values: () => valuesOf(trees), describe };
  }

  private rewriting(slot: Slot, rewrite: Rewrite): Change {
    const { words, module } = slot.phrase;
    const { from, to, text, cost } = rewrite;
    const edit = (): TextEdit => {
      if (from === to) return { ...words[from], end: words[from].start, text };
      const whole = replacing(words.slice(from, to), text);
      const old = this.text.between(whole.file, whole.start, whole.end);
      // What only grows keeps its layout and comments.
      const kept = spell(words.slice(from, to));
      if (text.startsWith(`${kept} `)) return { ...whole, start: whole.end, text: text.slice(kept.length) };
      if (text !== '') return { ...whole, text: text.replace(kept, () => old) };
      // What is removed takes the gap on one side along.
      const isTail = from > 0 && /^[-+*/%&|^<>=]|^!=/.test(words[from].text) && to - from > 1;
      return isTail || !words[to]
        ? { ...whole, start: words[from - 1]?.end ?? whole.start }
        : { ...whole, end: words[to].start };
    };
    const isReplaced = words.length === 1 && to > from && !text.includes(words[0].text);
    const misnamed = isReplaced && slot.about[0] ? misnaming(slot.about[0], words[0].text, text) : 0;
    const isOrphaned = ({ text: name }: Word): boolean => {
      const signal = module.signals.get(name);
      return signal?.uses === 1 && !signal.undriven && !text.includes(name);
    };
    return this.change(
      cost +
        misnamed +
        (isOutOfLine(words, rewrite) ? OUT_OF_LINE : 0) +
        (words.slice(from, to).some(isOrphaned) ? ORPHANING : 0),
      () => [[slot, slot.phrase.after(rewrite)]],
      () => [edit()],
    );
  }

  /** Other values for the macros and parameters that the slot uses, wherever else they are used too. */
  private redefinitions({ phrase }: Slot, size: Size): Change[] {
    const { module, words } = phrase;
    const othersFor = (definition: Word[]): [string, number][] => {
      const [, high, low] = /^(\d+) ?: ?(\d+)$/.exec(spell(definition)) ?? [];
      if (low) return size === 1 ? nearbyRanges(Number(high), Number(low)) : [];
      if (definition.length !== 1 || !/^[\d']/.test(definition[0].text) || size >= 3) return [];
      return size === 1
        ? nearbyLiterals(definition[0].text)
        : otherLiterals(module, definition[0].text, this.landmarks).map((text) => [text, 2.7]);
    };
    return [...new Set(words.map(({ text }) => text))].flatMap((name) => {
      const definition = this.text.macros.get(name) ?? module.constants.get(name)?.definition;
      if (!definition || definition[0]?.file === NOWHERE) return [];
      const users = this.slots.filter(
        (user) =>
          (name[0] === '`' || user.phrase.module === module) && user.phrase.words.some(({ text }) => text === name),
      );
      // Codes mostly count up. Of two that collide, the one that is out of step is wrong.
      const isInStep = (text: string): boolean => {
        const listed = [...module.constants.values()];
        const index = listed.findIndex((constant) => constant.text === name);
        return [-1, 1].some((step) => {
          const other = index < 0 ? undefined : listed[index + step]?.definition[0];
          return other && readLiteral(other.text).value === (readLiteral(text).value ?? -9n) + BigInt(step);
        });
      };
      return othersFor(definition).map(([text, cost]) =>
        this.change(
          cost + (size === 1 && !isInStep(text) ? 0.6 : 0.1),
          () => users.map((user) => [user, user.phrase.redefining(name, text)]),
          () => [replacing(definition, text)],
        ),
      );
    });
  }

  private exchanges(slot: Slot): Change[] {
    const siblings = this.slots.filter(
      (other) => slot.group && other.group === slot.group && other !== slot && other.width === slot.width,
    );
    return siblings.flatMap((other) => {
      const [a, b] = [slot.phrase, other.phrase];
      const trees = (): [Slot, Node][] => [
        [slot, b.root as Node],
        [other, a.root as Node],
      ];
      const [own, theirs] = [a, b].map(({ words }) => spell(words));
      const cost = 2.1 + misnaming(slot.about[0], own, theirs) + misnaming(other.about[0], theirs, own);
      return a.root && b.root
        ? this.change(cost, trees, () => [replacing(a.words, theirs), replacing(b.words, own)])
        : [];
    });
  }
}

/** `landmarks` are numbers of the spec, such as the ends of memories, that a wrong constant may have been meant to be. `start` is the address of the first instruction. */
export function verilogStatements(
  hierarchy: Hierarchy,
  text: Text,
  sites: Sites,
  landmarks: readonly number[],
  start: number,
): Statement[] {
  const wires = new BlockWires(sites);
  const modules = [...prefixesOf(hierarchy)].flatMap(([name, prefixes]) => {
    const outline = hierarchy.modules.get(name);
    // The user did not write the modules that stand in for vendors' and missing ones.
    return outline && !outline.model && !outline.missing ? new Module(outline, text, sites, prefixes) : [];
  });
  const slots = modules.flatMap((module) => slotsOf(module, hierarchy, wires));
  const flows = modules.map(flowsOf);
  for (const flow of flows.flat()) reviveShadowedArms(flow, slots);
  const editor = new Editor(text, slots, landmarks);
  const written = slots
    .map((slot) => {
      const { module, words, root } = slot.phrase;
      const statement: Statement = {
        at: text.spanOf(replacing(words, '')),
        sites: module.instances.flatMap((instance) => slot.drives(instance).map(([key]) => key)),
        isCopy: root?.kind === 'name',
        changes: (size, moments) => editor.changes(slot, size, moments),
      };
      const undriven = module.namesIn(slot.phrase).filter((name) => module.signals.get(name)?.undriven);
      const nets = module.instances.flatMap(({ prefix }) => undriven.map((name) => prefix + name));
      return curing(statement, nets, slots, sites);
    })
    .filter((statement) => statement.sites.length > 0);
  // Functions, gates, generated instances and the operands of prints have wires, but no slot.
  const lines = new Set(
    written.flatMap(({ at: { file, line = 0, end } }) =>
      Array.from({ length: (end?.line ?? line) - line + 2 }, (_, index) => `${file}:${line - 1 + index}`),
    ),
  );
  const rest = [...sites.live].filter((key) => {
    const { at, value } = sites.cpu.model.wires.get(key) ?? {};
    return (
      at && value?.op !== 'var' && !/^\$(choice|runs)|\$\d+[^$]*\[/.test(key) && !lines.has(`${at.file}:${at.line}`)
    );
  });
  return [
    ...written,
    ...modules
      .flatMap((module, i) => [
        ...missingStatements(module, flows[i], start),
        ...connectionStatements(module, hierarchy),
      ])
      .map((statement) =>
        curing(
          statement,
          statement.sites.filter((key) => sites.isUndriven(key)),
          slots,
          sites,
        ),
      ),
    ...flows.flat().flatMap(loopStatements),
    ...declarationStatements(modules, slots),
    ...wireStatements(sites, rest),
  ];
}
