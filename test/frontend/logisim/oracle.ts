/** Runs a file in real Logisim and in the imported model. Both give one row of output pins for each clock period. */
import { execFileSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { constant } from '../../../src/core/model/build.js';
import { frame, powerOnState, withState } from '../../../src/core/model/frame.js';
import { importCircuit } from '../../../src/frontend/logisim/circuit.js';
import { circuitNamed, readProject } from '../../../src/frontend/logisim/project.js';

const jar = process.env.PATH.split(delimiter)
  .map((folder) => join(folder, 'logisim'))
  .find(existsSync);

export const hasLogisim = jar !== undefined;
if (!hasLogisim) console.warn('logisim is not installed, so the comparisons with it are skipped');

/** Adds the output pins `clock` and `halt`, and the net `step`, which counts periods. */
export function addTimer(sketch, periods) {
  return sketch
    .add('Clock', {}, { out: 'clock' })
    .output('clock')
    .output('halt')
    .add('Counter', { width: 8 }, { clock: 'clock', Q: 'step' })
    .constant('periods', 8, periods)
    .add('Comparator', {}, { a: 'step', b: 'periods', equal: 'halt' });
}

/** Logisim prints a row for each tick and leaves out `halt`. The rows of the low phase are kept. */
function logisimRows(file, clockColumn) {
  const command = ['-Djava.awt.headless=true', '-XX:TieredStopAtLevel=1', '-jar', realpathSync(jar), file];
  return execFileSync('java', [...command, '-tty', 'table'], { encoding: 'utf8', maxBuffer: 1 << 28, timeout: 100_000 })
    .split('\n')
    .map((line) => line.replaceAll(' ', '').split('\t'))
    .filter((row) => row[clockColumn] === '0');
}

function spell(signal, value) {
  const [bits, invalid, error] = [signal.value, signal.invalid, signal.error].map((term) =>
    value(term).value.toString(2).padStart(term.width, '0'),
  );
  return [...bits].map((bit, i) => (error[i] === '1' ? 'E' : invalid[i] === '1' ? 'x' : bit)).join('');
}

/** For each period, the output pins by label. Inputs and unknowns are 0 unless `inputs` gives them. */
export function modelRows(file, periods, inputs = {}, isAligned = false) {
  const project = readProject(file);
  const { schematic, outputs } = importCircuit(circuitNamed(project, project.main), isAligned);
  const { model } = schematic;
  const shown = outputs.filter(({ label }) => label !== 'halt');
  let state = powerOnState(model);
  return Array.from({ length: periods }, () => {
    const { value, next } = frame(model, state, ({ name, width }) => constant(width, inputs[name] ?? 0));
    state = withState(next, new Map([...model.registers.keys()].map((name) => [name, next.register(name)])));
    return Object.fromEntries(shown.map(({ name, signal }) => [name, spell(signal, value)]));
  });
}

/** The first differences between Logisim and the model, one for each pin. */
export function differences(file, periods, model = file, isAligned = false) {
  const observed = modelRows(model, periods, {}, isAligned);
  const pins = Object.keys(observed[0]);
  const expected = logisimRows(file, pins.indexOf('clock'));
  return pins.flatMap((pin, column) => {
    const period = observed.findIndex((row, i) => row[pin] !== expected[i]?.[column]);
    return period < 0
      ? []
      : [`${pin} in period ${period}: ${expected[period]?.[column]}, not ${observed[period][pin]}`];
  });
}
