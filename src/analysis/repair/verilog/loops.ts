/** Loops that reset only part of an array. */
import { FALSE } from '../../../core/model/build.js';
import { copyModel, type MemoryWrite, type Model } from '../../../core/model/model.js';
import { declarationOf } from '../../../frontend/verilog/source/outline.js';
import { assignmentsIn, descendants, type Statement as Source } from '../../../frontend/verilog/source/statements.js';
import { split } from '../../../frontend/verilog/source/tokens.js';
import type { Statement } from '../../locate/statement.js';
import type { Module } from './module.js';
import { attempt } from './syntax.js';
import { replacing, spell, type Word } from './text.js';

/** Gives each memory that one loop fills two idle writes, for the words below and above the loop's. */
export function withSpareFills(model: Model): Model {
  const copy = copyModel(model);
  for (const [name, memory] of model.memories) {
    const [fill, another] = memory.writes.filter((write) => write.kind === 'fill');
    if (!fill || another) continue;
    const spares: MemoryWrite[] = [
      { ...fill, enable: FALSE, from: 0, to: fill.from - 1 },
      { ...fill, enable: FALSE, from: fill.to + 1, to: 2 ** memory.addressWidth - 1 },
    ].filter(({ from, to }) => from <= to);
    copy.memories.set(name, { ...memory, writes: [...memory.writes, ...spares] });
  }
  return copy;
}

function statementsOf(module: Module, loop: Source): Statement[] {
  const { text, outline, instances, sites } = module;
  const name = assignmentsIn(loop.children[0])[0]?.targets[0]?.text ?? '';
  const writes = sites.cpu.model.memories.get(instances[0].prefix + name)?.writes ?? [];
  const own = writes.findIndex(({ kind }) => kind === 'fill');
  const [start = [], test = []] = split(loop.head, ';').map((tokens) => text.wordsOf(tokens));
  const bounds = split(declarationOf(outline, name)?.dimensions.slice(1, -1) ?? [], ':');
  const ends = attempt(() => bounds.map((bound) => instances[0].number(module.parse(spell(text.wordsOf(bound))))));
  if (ends?.length !== 2 || start.length < 3 || test.length < 3 || !/^<=?$/.test(test[1].text)) return [];
  return writes.flatMap((write, index): Statement[] => {
    if (write.kind !== 'fill' || write.enable !== FALSE || write.from > Math.max(...ends)) return [];
    const [words, bound]: [Word[], number] =
      write.from === 0 ? [start, Math.min(...ends)] : [test, Math.max(...ends) + Number(test[1].text === '<')];
    const edit = replacing(words.slice(2), String(bound));
    const at = text.spanOf(edit);
    const keys = instances.map(({ prefix }) => `${prefix}${name} ${index} enable`);
    const change = {
      cost: 1.1,
      values: () =>
        new Map(
          instances.flatMap(({ prefix }, copy) => {
            const enable = sites.all.get(`${prefix}${name} ${own} enable`)?.term;
            return enable && sites.all.has(keys[copy]) ? [[keys[copy], enable] as const] : [];
          }),
        ),
      describe: () => ({ at, words: `replace "${spell(words.slice(2))}" by "${bound}"`, spellings: [[edit]] }),
    };
    return [{ at, sites: keys, absent: true, isOdd: true, changes: (size) => (size === 1 ? [change] : []) }];
  });
}

export function loopStatements(module: Module): Statement[] {
  return module.outline.blocks
    .flatMap(({ kind, body }) => (kind === 'clocked' ? descendants(body) : []))
    .flatMap((statement) => (statement.kind === 'loop' ? statementsOf(module, statement) : []));
}
