/** The search, with what an adapter says about the board. */
import { reject } from '../../core/input/diagnostic.js';
import { suggest } from '../../core/input/suggest.js';
import type { YamlText } from '../../core/input/yaml.js';
import { variable } from '../../core/model/build.js';
import { copyModel, findLoop } from '../../core/model/model.js';
import type { Adapter, BusSignals } from '../../frontend/adapter/adapter.js';
import { applyAdapter, conditionOf, expressionOf } from '../../frontend/adapter/wiring.js';
import type { Isa } from '../../isa/spec/isa.js';
import { type Board, openInputs, withInputs } from './board.js';
import type { Progress, Search } from './found.js';
import { findCpu } from './search.js';
import { RESET_CYCLES } from './starts.js';
import { supply, withStores } from './supply.js';

function inputNamed(board: Board, { text, at }: YamlText, bits?: number): string {
  const open = openInputs(board, (width) => width === (bits ?? width));
  if (open.includes(text)) return text;
  return reject(at, `the design has no free ${bits ? `${bits}-bit ` : ''}input ${text}`, suggest(text, open));
}

function withDriven(board: Board, { input, value }: { input: YamlText; value: YamlText }): Board {
  const name = inputNamed(board, input);
  const driven = withInputs(board, [
    [name, expressionOf(board.model, value, board.model.inputs.get(name)?.width ?? 1)],
  ]);
  if (findLoop(driven.model)) reject(value.at, `${name} would depend on itself`, 'give it a number');
  return driven;
}

function withBus(board: Board, { address, read, store, isLate }: BusSignals): Board {
  const model = copyModel(board.model);
  const name = `the memory on ${read.text}`;
  const output = variable(`the address ${address.text}`, 32);
  model.wires.set(output.name, { value: expressionOf(model, address, 32), role: 'internal' });
  const bus = { input: inputNamed(board, read, 32), output, shift: 2, isLate };
  const { board: supplied, storage } =
    supply({ ...board, model }, name, bus) ??
    reject(address.at, `this address depends on ${read.text}, so no memory can answer at once`, 'add "latency: 1"');
  if (!store) return supplied;
  const lanes = store.lanes && expressionOf(model, store.lanes, 4);
  const port = { enable: conditionOf(model, store.enable), value: expressionOf(model, store.value, 32), lanes };
  const storages = supplied.storages.map((each) => (each === storage ? { ...each, lacksLanes: !lanes } : each));
  return withStores({ ...supplied, storages }, storage, port);
}

function storageNamed({ storages }: Board, name: YamlText | undefined): string | undefined {
  const names = storages.map((storage) => storage.name);
  if (name && !names.includes(name.text))
    reject(name.at, `the design has no memory ${name.text}`, suggest(name.text, names));
  return name?.text;
}

/** `isTrusted` says that the design is known to be of the first of `isas`. */
export function findStatedCpu(
  board: Board,
  isas: Isa[],
  adapter: Adapter | undefined,
  isTrusted: boolean,
): Search | { progress: Progress } {
  if (!adapter) return findCpu(board, isas, { isTrusted });
  const model = copyModel(board.model);
  // The search itself reads these two, which may be arrays of bytes.
  const stated = applyAdapter({ ...adapter, rom: undefined, ram: undefined }, model, {});
  const reset = stated.reset ? { ...stated.reset, cycles: adapter.resetCycles ?? RESET_CYCLES } : board.reset;
  const driven = (adapter.inputs ?? []).reduce(withDriven, { ...board, model, reset });
  return findCpu((adapter.buses ?? []).reduce(withBus, driven), isas, {
    rom: storageNamed(board, adapter.rom),
    ram: storageNamed(board, adapter.ram),
    registers: adapter.registers?.text,
    fetch: adapter.pc && stated.fetch,
    registerWrites: adapter.registerWrite && stated.registerWrites,
    memoryWrites: adapter.memoryWrite && stated.memoryWrites,
    resetCycles: adapter.resetCycles,
    dataBase: adapter.fit.data?.base,
    isTrusted,
  });
}
