/** The ROM and RAM of Logisim-evolution. */
import { all, constant, FALSE, mux, not, TRUE } from '../../../core/model/build.js';
import type { Term } from '../../../core/model/term.js';
import type { Attributes } from '../attributes.js';
import { blend } from '../mask.js';
import { choose, erroneous, floating, hasError, isInvalid, ones, type Signal, valid, zeros } from '../signal.js';
import { contentsOf, dimensions, laneMask, storedWord } from './memories.js';
import { type Cell, type Io, input, type Library, output, type Part, range, type Store } from './part.js';

const BODY_WIDTH = 240;

/** The row of the data ports, below `controls` rows. */
function dataRow(attributes: Attributes, controls: number): number {
  return 60 + 10 * controls + (attributes.isIec && dimensions(attributes)[1] === 1 ? 10 : 0);
}

function hasOneLine(attributes: Attributes): boolean {
  return ['', 'single'].includes(attributes.text('line'));
}

function rom(attributes: Attributes): Part | undefined {
  if (!hasOneLine(attributes)) return undefined;
  const [addressWidth, width] = dimensions(attributes);
  const contents = contentsOf(attributes);
  const word = (io: Io): Signal => {
    const address = io.get('address');
    const spoilt = choose(hasError(address), erroneous(width), floating(width));
    return choose(isInvalid(address), spoilt, valid(io.read(address.value, width)));
  };
  return {
    ports: [input('address', [0, 10], addressWidth), output('data', [BODY_WIDTH, dataRow(attributes, 0)], width, word)],
    store: (io) => ({ address: io.get('address').value, width, contents }),
  };
}

/** Unless told otherwise, it reads at the clock edge too, and holds the word until the next. */
function ram(attributes: Attributes): Part | undefined {
  const byLines = attributes.text('enables') === 'line';
  if (byLines && !hasOneLine(attributes)) return undefined;
  const [addressWidth, width] = dimensions(attributes);
  const trigger = attributes.choice('trigger', ['rising', 'falling', 'high', 'low']);
  const isClocked = trigger === 'rising' || trigger === 'falling';
  const isSeparate = attributes.text('databus') === 'bibus';
  const readsAtOnce = byLines || !isClocked || attributes.flag('asyncread');
  const lanes =
    !byLines && isClocked && width > 8 && attributes.text('byteenables') === 'byteEnables' ? Math.ceil(width / 8) : 0;
  const isCompact = byLines && !attributes.isIec;
  const row = dataRow(attributes, isCompact ? 0 : isClocked || byLines ? 3 + lanes : 2);
  const hasClear = attributes.flag('clearpin');

  const isLoading = (io: Io): Term => (byLines && isSeparate ? TRUE : not(zeros(io.get('load'))));
  const stored = (io: Io): Term => io.read(io.get('address').value, width);
  const write = (io: Io): NonNullable<Store['write']> => {
    const clear = hasClear ? ones(io.get('clear')) : FALSE;
    const isStoring = (trigger === 'low' ? zeros : ones)(io.get('store'));
    return {
      enable: all([isStoring, not(isInvalid(io.get('address'))), not(clear)]),
      value: storedWord(io.get(isSeparate ? 'in' : 'data')),
      mask:
        lanes > 0
          ? laneMask(
              range(lanes).map((lane) => ones(io.get(`lane${lane}`))),
              width,
            )
          : undefined,
      clear,
      edge: isClocked ? { clock: io.get('clock'), falling: trigger === 'falling' } : undefined,
    };
  };
  const cells = (io: Io): Cell[] => {
    const { enable, value, mask, clear, edge } = write(io);
    if (readsAtOnce || !edge) return [];
    const written = mask ? blend(mask, value, stored(io)) : value;
    const word = attributes.text('readbehav') === 'war' ? stored(io) : mux(enable, written, stored(io));
    const clocked = {
      ...edge,
      enable: isLoading(io),
      value: mux(isInvalid(io.get('address')), io.unknown(width), word),
    };
    return [{ name: 'word', width, forced: { enable: clear, value: constant(width, 0) }, clocked }];
  };
  const word = (io: Io): Signal => {
    const now = readsAtOnce
      ? mux(hasClear ? ones(io.get('clear')) : FALSE, constant(width, 0), stored(io))
      : io.held('word', width);
    // A separate output that is not enabled stays as it was, which for a read at once only timing decides.
    const idle = !isSeparate ? floating(width) : valid(readsAtOnce ? io.unknown(width) : now);
    return choose(
      isLoading(io),
      choose(readsAtOnce ? isInvalid(io.get('address')) : FALSE, erroneous(width), valid(now)),
      idle,
    );
  };
  const ports = [
    input('address', [0, 10], addressWidth),
    input('store', [0, isCompact ? 30 : 50]),
    ...(byLines && isSeparate ? [] : [input('load', [0, isCompact ? 20 : 60])]),
    ...range(lanes).map((lane) => input(`lane${lane}`, [0, 60 + 10 * (lanes - lane)])),
    ...(isClocked ? [input('clock', [0, isCompact ? 40 : 70 + 10 * lanes])] : []),
    ...(hasClear ? [input('clear', [40, 0])] : []),
    ...(isSeparate ? [input('in', [0, row], width)] : []),
    output('data', [BODY_WIDTH + (isSeparate ? 0 : 10), row], width, word),
  ];
  return { ports, cells, store: (io) => ({ address: io.get('address').value, width, contents: [], write: write(io) }) };
}

export const EVOLUTION_MEMORIES: Library = { ROM: rom, RAM: ram };
