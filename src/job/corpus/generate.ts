/** Random programs for other simulators, each with its machine code and the trace that it must give. */

import { fileSnippet } from '../../core/input/diagnostic.js';
import type { Trace } from '../../core/model/execution.js';
import type { Write } from '../../core/result/finding.js';
import { Golden } from '../../engine/golden/golden.js';
import { disassemble } from '../../isa/asm/disassemble.js';
import { buildIsa } from '../../isa/spec/build.js';
import type { Isa } from '../../isa/spec/isa.js';
import { parseStatements } from '../../isa/spec/statements.js';
import { Generator } from '../../trial/generate/generator.js';
import { capacityOf } from '../../trial/judge.js';
import { scramble } from '../../trial/random.js';
import { Shapes } from '../../trial/shape.js';
import { describeProgram } from '../../trial/stored/entry.js';
import { writesOf } from '../../trial/trace.js';

/** What MARS can use in its compact layout: it refuses the last byte of data, and a PC at the last word of text. */
const MARS_WORDS = { text: 1022, data: 3071 };

interface Sample {
  /** A corpus entry. */
  asm: string;
  words: number[];
  writes: Write[];
}

/** MARS traps on every overflow and starts `$gp` and `$sp` non-zero, so programs must count on neither. */
function portable(isa: Isa): Isa {
  const body = parseStatements(fileSnippet('gen', 'unpredictable(an_overflow)'));
  const procedures = new Map(isa.spec.procedures).set('onOverflow', { parameters: [], body });
  const data = { ...isa.data, words: Math.min(isa.data.words, MARS_WORDS.data) };
  return {
    ...buildIsa(isa.name, { ...isa.spec, procedures, data }),
    startsZero: { ...isa.startsZero, registers: false },
  };
}

/** An endless supply. Each program runs about `length` instructions, if the ROM has the room. */
export function* randomPrograms(target: Isa, seed: number, length: number): Iterator<Sample, never> {
  const isa = portable(target);
  const capacity = Math.min(capacityOf(isa), isa.text.words - 1, Math.max(MARS_WORDS.text, 2 * length));
  const generator = new Generator(new Shapes(isa), new Golden(isa), { capacity, avoid: {}, length });
  for (let number = 1; ; number++) {
    const words = Array.from(generator.generate(scramble(scramble(seed) + number)).program.words, (word) => word >>> 0);
    const header = describeProgram(isa, words, { origin: `random program ${number} of seed ${seed}` });
    const asm = `${header}\n${disassemble(isa, { words }, { spellOut: true })}`;
    yield { asm, words, writes: writesOf(generator.expected as Trace, true, isa) };
  }
}
