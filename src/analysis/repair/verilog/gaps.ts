/** The places of a block at which a statement could be put, and the conditions under which each statement runs. */
import type { Block } from '../../../frontend/verilog/source/outline.js';
import { assignmentsIn, type Statement as Source } from '../../../frontend/verilog/source/statements.js';
import { split, type Token } from '../../../frontend/verilog/source/tokens.js';
import type { TextEdit } from '../../locate/statement.js';
import type { Module } from './module.js';
import { namesLike, otherLiterals } from './others.js';
import { attempt } from './syntax.js';
import { spell, type Word } from './text.js';

export interface Gap {
  /** The conditions under which a statement there would run. */
  path: string[];
  /** The variables that are assigned there already, in their order. */
  taken: string[];
  /** Assignments from this token on come later, and win. */
  start: number;
  cost: number;
  /** It is a branch with nothing in it. */
  isEmpty?: boolean;
  /** For a new arm of a `case`: its place among the likeliest. */
  arm?: number;
  /** Puts a statement behind the assignments of `after`, or else first. The first edit is where it then stands. */
  insert(statement: string, after: string[]): TextEdit[];
}

function targetsOf(statement: Source): string[] {
  const own = statement.kind === 'simple' ? assignmentsIn(statement) : [];
  return own.flatMap(({ targets }) => targets.map(({ text }) => text));
}

function inserting({ file }: Word, start: number, text: string): TextEdit {
  return { file, start, end: start, text };
}

export class Flow {
  readonly gaps: Gap[] = [];
  readonly paths = new Map<Source, string[]>();
  readonly assignments: ReturnType<typeof assignmentsIn>;

  constructor(
    readonly module: Module,
    readonly block: Block,
  ) {
    this.assignments = assignmentsIn(block.body);
    this.visit(block.body, []);
  }

  private visit(statement: Source, path: string[]): void {
    const { kind, head, children } = statement;
    this.paths.set(statement, path);
    if (kind === 'if')
      for (const [index, child] of children.entries())
        this.branch(child, [...path, `${index ? '!' : ''}(${this.spell(head)})`]);
    else if (kind === 'case') this.selection(statement, path);
    else if (kind !== 'loop') {
      if (kind === 'block') this.sequence(statement, path);
      for (const child of children) this.visit(child, path);
    }
  }

  /** A branch of one statement needs `begin` and `end` to take another. */
  private branch(statement: Source, path: string[]): void {
    const words = statement.kind === 'simple' ? this.wordsOf(statement) : [];
    const [first, last] = [words[0], words[words.length - 1]];
    const insert = (added: string): TextEdit[] => [
      inserting(first, first.start, `begin ${added} `),
      inserting(last, last.end, ' end'),
    ];
    if (first) this.gaps.push({ path, taken: targetsOf(statement), start: statement.start, cost: 0.4, insert });
    this.visit(statement, path);
  }

  private sequence(block: Source, path: string[]): void {
    const { children, start } = block;
    const insert = (added: string, after: string[]): TextEdit[] =>
      this.placing(
        block,
        children.findLastIndex((child) => targetsOf(child).some((name) => after.includes(name))) + 1,
        added,
      );
    if (this.wordsOf(block).length > 0)
      this.gaps.push({
        path,
        taken: children.flatMap(targetsOf),
        start,
        cost: path.length > 0 ? 0 : 0.2,
        isEmpty: children.length === 0,
        insert,
      });
  }

  private selection(statement: Source, path: string[]): void {
    const { module } = this;
    const { head, children, end } = statement;
    const arms = children.filter(({ kind }) => kind === 'arm');
    const labelsOf = (arm: Source): string[] =>
      arm.head[0]?.text === 'default' ? [] : split(arm.head, ',').map((label) => this.spell(label));
    const test = (labels: string[]): string =>
      `(${labels.map((label) => `(${this.spell(head)}) == ${label}`).join(' || ')})`;
    const labels = arms.flatMap(labelsOf);
    if (labels.length === 0 || this.wordsOf(statement).length === 0) return;
    const named = module.constants.get(labels[0]);
    const free = named
      ? namesLike(module, named.width, labels, 'constants')
      : otherLiterals(module, labels[0], []).map((label): [string, number] => [label, 0.3]);
    const numberOf = (label?: string): number =>
      (label ? attempt(() => module.instances[0].number(module.parse(label))) : undefined) ?? Infinity;
    const numbers = children.map((arm) => numberOf(labelsOf(arm)[0]));
    const add = (label: string, condition: string, cost: number, arm: number, index: number): void => {
      const insert = (added: string): TextEdit[] => this.placing(statement, index, `${label}: ${added}`);
      this.gaps.push({ path: [...path, condition], taken: [], start: end, cost, arm, insert });
    };
    if (arms.every((arm) => labelsOf(arm).length > 0))
      add('default', `!${test(labels)}`, named ? 0.8 : 0.2, 0, children.length);
    const taken = new Set(labels.map(numberOf));
    for (const [arm, [label, cost]] of free.filter(([each]) => !taken.has(numberOf(each))).entries()) {
      // Arms mostly stand in the order of their codes.
      const below = Math.max(...numbers.filter((number) => number < numberOf(label)));
      add(label, test([label]), cost, arm, numbers.indexOf(below) + 1);
    }
    for (const arm of arms)
      this.branch(arm.children[0], [...path, labelsOf(arm).length > 0 ? test(labelsOf(arm)) : `!${test(labels)}`]);
  }

  /** Puts text on a line of its own before a child of `parent`, or before the keyword that ends it. */
  private placing(parent: Source, index: number, added: string): TextEdit[] {
    const { text } = this.module;
    const [[next], [last]] = [index, index - 1].map((at) =>
      parent.children[at] ? this.wordsOf(parent.children[at]) : [],
    );
    const word = next ?? this.wordsOf(parent).at(-1);
    const lineBreak = text.lineBreakAt(word);
    const indent = next
      ? ''
      : last
        ? text.lineBreakAt(last).slice(lineBreak.length)
        : lineBreak.includes('\t')
          ? '\t'
          : '  ';
    return [inserting(word, word.start, indent + added + lineBreak)];
  }

  private wordsOf({ start, end }: Source): Word[] {
    return this.module.text.wordsOf(this.module.outline.tokens.slice(start, end));
  }

  private spell(tokens: Token[]): string {
    return spell(this.module.text.wordsOf(tokens));
  }
}

export function flowsOf(module: Module): Flow[] {
  return module.outline.blocks
    .filter(({ kind }) => kind === 'clocked' || kind === 'combinational')
    .map((block) => new Flow(module, block));
}
