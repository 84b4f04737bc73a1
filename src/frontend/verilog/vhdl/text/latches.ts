/**
 * GHDL 2 makes a latch into 'X', without a word, if nothing has read its signal by the end of the process. And it drops
 * what no output depends on, which in a CPU that shows only its PC is the register file.
 */
import { ARCHITECTURE, bodyStart, signalsIn } from './code.js';

/** Starts the name of a component whose only job is to read an array. */
export const KEEPER = 'cpucheck_keeper_';
const STANDARD_TYPE = /^\s*(std_u?logic|bit|(un)?signed|integer|natural|positive|boolean)(_vector)?\b/i;

function keeperOf({ name, subtype }: { name: string; subtype: string }): string {
  const component = KEEPER + name;
  const declaration = `component ${component} port (kept: in ${subtype}); end component;`;
  return `${name}_kept: block ${declaration} begin keeper: component ${component} port map (${name}); end block;`;
}

/** Starts each architecture with statements that read the signals that it assigns. Nothing depends on those. */
export function withSignalsRead(code: string): string {
  const starts = [0, ...[...code.matchAll(ARCHITECTURE)].map(({ index }) => index)];
  const units = starts.map((start, i) => {
    const text = code.slice(start, starts[i + 1]);
    const at = i > 0 ? bodyStart(text) : undefined;
    if (at === undefined) return text;
    const assigned = new Set(
      text
        .slice(at)
        .toLowerCase()
        .match(/\w+(?=\s*(\([^;]*?\))?\s*<=)/g),
    );
    const signals = signalsIn(text.slice(0, at)).flatMap(({ names, subtype }) =>
      names
        .filter((name) => assigned.has(name.toLowerCase()))
        .map((name) => ({ name, subtype, type: `${name}_read_type` })),
    );
    if (signals.length === 0) return text;
    // A type of its own has an "=" that no package makes ambiguous.
    const types = signals.map(({ type, subtype }) => `type ${type} is array (0 to 0) of ${subtype};`);
    const tests = signals.map(({ type, name }) => `${type}'(0 => ${name}) = ${type}'(0 => ${name})`);
    const reader = `process (${signals.map(({ name }) => name).join(', ')}) ${types.join(' ')} begin if ${tests.join(' and ')} then null; end if; end process;`;
    const keepers = signals.filter(({ subtype }) => !STANDARD_TYPE.test(subtype)).map(keeperOf);
    return `${text.slice(0, at)} ${reader} ${keepers.join(' ')}${text.slice(at)}`;
  });
  return units.join('');
}
