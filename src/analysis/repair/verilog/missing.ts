/** Assignments and `case` arms that a block may lack. */
import { mux } from '../../../core/model/build.js';
import type { Block } from '../../../frontend/verilog/source/outline.js';
import { assignmentsIn, type Statement as Source } from '../../../frontend/verilog/source/statements.js';
import { split, type Token } from '../../../frontend/verilog/source/tokens.js';
import type { Change, Moment, Statement, TextEdit } from '../../locate/statement.js';
import { glimpsesOf } from './glimpse.js';
import type { Module } from './module.js';
import { namesLike, otherLiterals } from './others.js';
import { attempt } from './syntax.js';
import { spell } from './text.js';

/** A place where a statement could be put. */
interface Gap {
  /** The conditions under which it would run. */
  path: string[];
  /** The variables that are assigned there already. */
  taken: string[];
  cost: number;
  /** For a new arm of a `case`: its place among the likeliest. */
  arm?: number;
  insert(statement: string): TextEdit;
}

const OPERATORS = ['+', '-', '&', '|', '^', '<', '<<', '>>'];
const MAX_ARMS = 12;

function gapsOf(module: Module, statement: Source, path: string[]): Gap[] {
  const { text, outline } = module;
  const { kind, head, children } = statement;
  const spelt = (tokens: Token[]): string => spell(text.wordsOf(tokens));
  const wordsOf = ({ start, end }: Source) => text.wordsOf(outline.tokens.slice(start, end));
  const before = (sibling: Source, inserted: string): TextEdit => {
    const [word] = wordsOf(sibling);
    return { file: word.file, start: word.start, end: word.start, text: inserted + text.lineBreakAt(word) };
  };
  if (kind === 'if')
    return children.flatMap((child, index) => gapsOf(module, child, [...path, `${index ? '!' : ''}(${spelt(head)})`]));
  if (kind === 'case') {
    const labelsOf = (arm: Source): string[] =>
      arm.head[0]?.text === 'default' ? [] : split(arm.head, ',').map(spelt);
    const test = (labels: string[]): string =>
      `(${labels.map((label) => `(${spelt(head)}) == ${label}`).join(' || ')})`;
    const labels = children.flatMap(labelsOf);
    if (labels.length === 0) return [];
    const named = module.constants.get(labels[0]);
    const free = named
      ? namesLike(module, named.width, labels, 'constants')
      : otherLiterals(module, labels[0], []).map((label): [string, number] => [label, 0.3]);
    const arms = free
      .filter(([label]) => !labels.includes(label))
      .map(
        ([label, cost], arm): Gap => ({
          path: [...path, test([label])],
          taken: [],
          cost,
          arm,
          insert: (inserted) => before(children[children.length - 1], `${label}: ${inserted}`),
        }),
      );
    const pathTo = (arm: Source): string[] => [
      ...path,
      labelsOf(arm).length > 0 ? test(labelsOf(arm)) : `!${test(labels)}`,
    ];
    return [...arms, ...children.flatMap((arm) => gapsOf(module, arm, pathTo(arm)))];
  }
  const inner = kind === 'loop' ? [] : children.flatMap((child) => gapsOf(module, child, path));
  if (kind !== 'block' || wordsOf(children[0] ?? statement).length === 0) return inner;
  const taken = children
    .filter((child) => child.kind === 'simple')
    .flatMap(assignmentsIn)
    .flatMap(({ targets }) => targets.map((name) => name.text));
  const place = children[0] ?? { ...statement, start: statement.end - 1 };
  return [{ path, taken, cost: path.length > 0 ? 0 : 0.2, insert: (inserted) => before(place, inserted) }, ...inner];
}

function insertions(module: Module, block: Block, name: string, moments: Moment[]): Change[] {
  const { text, instances, sites } = module;
  const own = assignmentsIn(block.body).filter(({ targets }) => targets.some((target) => target.text === name));
  const rights = own.map(({ right }) => spell(text.wordsOf(right)));
  const signals = namesLike(module, module.signals.get(name)?.width ?? 0, [name, ...rights]).slice(0, 16);
  const varied = rights.flatMap((right) =>
    /^\w+ ?[-+&|^] ?\w+$/.test(right) ? OPERATORS.map((sign) => right.replace(/[-+&|^]/, sign)) : [],
  );
  const glimpses = glimpsesOf(module, moments, ({ prefix }) => [prefix + name]);
  const operator = own[0].blocking ? '=' : '<=';
  return gapsOf(module, block.body, [])
    .filter(({ taken }) => !taken.includes(name))
    .filter(({ path, arm = 0 }) =>
      moments.length > 0 ? glimpses.some((glimpse) => glimpse.holds(path.join(' && ') || '1')) : arm < MAX_ARMS,
    )
    .flatMap((gap) => {
      const typed = [...new Set(gap.arm === undefined ? rights.slice(0, 4) : [...varied, ...rights.slice(0, 16)])].map(
        (right): [string, number] => [right, 0.3],
      );
      return [['0', 0] as const, ['1', 0.2] as const, ...signals, ...typed].map(([value, cost]): Change => {
        const inserted = `${name} ${operator} ${value};`;
        const values = () =>
          attempt(
            () =>
              new Map(
                instances.flatMap((instance) => {
                  const key = instance.prefix + name;
                  const term = sites.all.get(key)?.term;
                  const runs = instance.truth(module.parse(gap.path.join(' && ') || '1'));
                  return term
                    ? [[key, mux(runs, instance.assigned(module.parse(value), term.width), term)] as const]
                    : [];
                }),
              ),
          );
        const describe = () => {
          const edit = gap.insert(inserted);
          return { at: text.spanOf(edit), words: `add "${edit.text.trim()}"`, spellings: [[edit]] };
        };
        return { cost: 3 + (gap.cost + cost) / 2, values, describe };
      });
    });
}

/** One statement for each variable of each block, which stands for all that the block does not say about it. */
export function missingStatements(module: Module): Statement[] {
  const blocks = module.outline.blocks.filter(({ kind }) => kind === 'clocked' || kind === 'combinational');
  return blocks.flatMap((block) => {
    const names = new Set(assignmentsIn(block.body).flatMap(({ targets }) => targets.map(({ text }) => text)));
    return [...names].map(
      (name): Statement => ({
        at: block.keyword.at,
        sites: module.instances.map(({ prefix }) => prefix + name),
        absent: true,
        changes: (size, moments) => (size >= 3 ? insertions(module, block, name, size === 3 ? moments : []) : []),
      }),
    );
  });
}
