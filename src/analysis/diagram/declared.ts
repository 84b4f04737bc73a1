/** Watches a design that has a `pipeline` section, by its own stall, flush and table signals. */

import { variable } from '../../core/model/build.js';
import type { DiagramRow } from '../../core/result/diagram.js';
import type { Cell, Pipeline } from '../../isa/design/pipeline.js';
import { decode } from '../../isa/spec/encoding.js';
import { type Isa, registerName } from '../../isa/spec/isa.js';
import type { Observer, Peek } from './observer.js';

function applies({ wire }: Cell, peek: Peek): boolean {
  return wire !== undefined && peek(variable(wire, 1)) === 1;
}

/** A selector also switches for fields that the instruction does not read, which is of no interest. */
function bypasses(isa: Isa, pipeline: Pipeline, words: (number | undefined)[], peek: Peek): DiagramRow['bypasses'] {
  const found = pipeline.selectors.flatMap(({ stage, field, index, cells }) => {
    const { name: to, stall, flush } = pipeline.stages[stage];
    const reads = decode(isa, words[stage + 1] ?? isa.idle)?.timing.reads.some((read) => read.field?.name === field);
    const cell = reads && !(peek(stall) && !peek(flush)) && cells.find((each) => applies(each, peek));
    return cell ? [{ register: registerName(isa, peek(index)), from: cell.source.split('.')[0], to }] : [];
  });
  return [...new Map(found.map((bypass) => [JSON.stringify(bypass), bypass])).values()];
}

export function declaredObserver(isa: Isa, pipeline: Pipeline): Observer {
  const { fetch, stages, stall } = pipeline;
  return {
    stages: [fetch, ...stages.map(({ name }) => name)],
    watch(before, peek) {
      const flushed = stages.map(({ flush }) => peek(flush) === 1);
      const held = stages.map((stage, k) => !flushed[k] && peek(stage.stall) === 1);
      const moved = stages.map((_, k) => (flushed[k] ? undefined : before[held[k] ? k + 1 : k]));
      return (fetched) => ({ occupants: [fetched, ...moved], kept: [held[0] && fetched === before[0], ...held] });
    },
    marks(words, peek) {
      const cells = stall && peek(variable(stall.signal, 1)) ? stall.rows.flatMap((row) => row.cells) : [];
      const waitsFor = new Set(cells.filter((cell) => applies(cell, peek)).map(({ source }) => source));
      return { waitsFor: [...waitsFor], bypasses: bypasses(isa, pipeline, words, peek) };
    },
  };
}
