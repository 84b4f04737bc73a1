/** Each judge runs a design as it stands, and says whether it prints what the golden model does. */
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { loadDesign } from '../../dist/discover/load.js';
import { engineFor } from '../../dist/engine/choose.js';
import { formatHex } from '../../dist/isa/asm/hex.js';
import { formatWrite, writesOf } from '../../dist/trial/trace.js';
import { longPrograms } from './programs.js';

function run(cwd, command, ...args) {
  return spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
    timeout: 60_000,
    killSignal: 'SIGKILL',
  });
}

/** As the course's judge reads them: no time, no blanks, no `$0`, and stores apart from register writes. */
function streamsOf(lines) {
  const writes = lines
    .map((line) => line.replace(/\s/g, '').replace(/^[^@]*(?=@)/, ''))
    .filter((line) => !line.includes('$0<'));
  return JSON.stringify(['$', '*'].map((sigil) => writes.filter((line) => line.includes(sigil))));
}

function icarus({ isa }) {
  const programs = longPrograms(isa);
  const bench = fileURLToPath(new URL(isa.handler ? 'external.v' : 'internal.v', import.meta.url));
  const pace = isa.handler ? 5 : isa.delaySlot ? 2 : 1;
  return (folder) => {
    const sources = readdirSync(folder).filter((file) => file.endsWith('.v'));
    if (run(folder, 'iverilog', '-s', 'testbench', '-o', 'simulation', bench, ...sources).status !== 0)
      return undefined;
    return programs.every(({ image, lines, steps, external }) => {
      writeFileSync(join(folder, 'code.txt'), formatHex(image));
      writeFileSync(join(folder, 'targets.txt'), formatHex(external));
      const { stdout } = run(folder, 'vvp', '-n', 'simulation', `+cycles=${steps * pace + 64}`);
      const printed = stdout.split('\n').filter((line) => !/^(WARNING|ERROR)|\$finish/.test(line));
      return streamsOf(printed) === streamsOf(lines);
    });
  };
}

function part(library, name, x, y, attributes) {
  const list = Object.entries(attributes).map(([key, value]) => `<a name="${key}" val="${value}"/>`);
  return `<comp lib="${library}" loc="(${x},${y})" name="${name}">${list.join('')}</comp>`;
}

/** Below the circuit: a pin that shows the clock, and `halt`, from a counter's carry. */
function stopwatch(cycles) {
  const pin = (x, y, label) => part(0, 'Pin', x, y, { facing: 'west', output: 'true', label });
  const counter = part(4, 'Counter', 120, 4980, { width: 16, max: `0x${cycles.toString(16)}` });
  return [part(0, 'Clock', 100, 5000, {}), pin(100, 5000, 'tick'), counter, pin(120, 4990, 'halt')].join('');
}

function logisim({ isa }) {
  const programs = longPrograms(isa, { count: 1, length: 1500, sweeps: false });
  const jar = realpathSync(run('.', 'which', 'logisim').stdout.trim());
  const hex = (bits) => (/^[01]+$/.test(bits) ? Number.parseInt(bits, 2).toString(16).padStart(8, '0') : bits);
  return (file) =>
    programs.every(({ image, lines, steps }) => {
      const contents = Array.from(image, (word) => word.toString(16)).join(' ');
      const text = readFileSync(file, 'utf8')
        .replace(/(addr\/data: \d+ 32\n)[^<]*/, `$1${contents}\n`)
        .replace('</circuit>', `${stopwatch(steps + 8)}</circuit>`);
      writeFileSync(`${file}.run`, text);
      const { stdout } = run(
        '.',
        'java',
        '-Djava.awt.headless=true',
        '-XX:TieredStopAtLevel=1',
        '-jar',
        jar,
        `${file}.run`,
        '-tty',
        'table',
      );
      const rows = stdout.split('\n').map((line) => line.replaceAll(' ', '').split('\t'));
      const printed = rows
        .filter((row) => row.at(-1) === '0')
        .flatMap(([, pc, writes, register, value, stores, address, stored]) => [
          ...(writes === '0' ? [] : [`@${hex(pc)}: $${Number.parseInt(register, 2)} <= ${hex(value)}`]),
          ...(stores === '0' ? [] : [`@${hex(pc)}: *${hex(address)} <= ${hex(stored)}`]),
        ]);
      return streamsOf(printed) === streamsOf(lines);
    });
}

/** YAML has no outside simulator. Its proofs are held to simulation, with which they share only the model. */
function simulator({ isa }) {
  const programs = longPrograms(isa, { count: 40 }).filter(({ isInterrupted }) => !isInterrupted);
  return async (file) => {
    const design = await loadDesign(file);
    const engine = engineFor(design);
    // A YAML design may choose its own sizes.
    if (design.isa.text.words < isa.text.words || design.isa.data.words < isa.data.words) return undefined;
    return programs.every(({ program, lines, steps }) => {
      const trace = engine.run({ program, stimulus: {} }, 12 * steps + 64);
      return streamsOf(writesOf(trace).map(formatWrite)) === streamsOf(lines);
    });
  };
}

/** A function from a copy of `original` to whether it is right, or to undefined if the judge cannot run it. */
export function judgeFor(original) {
  return { verilog: icarus, logisim, yaml: simulator }[original.origin](original);
}
