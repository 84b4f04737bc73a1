/** Long programs, each with the lines that the golden model prints for it. */
import { fileSnippet } from '../../dist/core/input/diagnostic.js';
import { Golden } from '../../dist/engine/golden/golden.js';
import { assemble } from '../../dist/isa/asm/assemble.js';
import { romImage } from '../../dist/isa/asm/program.js';
import { Generator } from '../../dist/trial/generate/generator.js';
import { Shapes } from '../../dist/trial/shape.js';
import { formatWrite, writesOf } from '../../dist/trial/trace.js';

/** Far from the seeds that checks use. */
const SEED = 0x5eed0000;
const MAX_STEPS = 100_000;
const IDLE = 'idle: beq $0, $0, idle\nnop';

/** It shows every register as reset leaves it, fills and reads all of data memory, and ends in the ROM's last words. */
function sweep({ text, data, instructions }) {
  const add = instructions.some(({ name }) => name === 'add') ? 'add' : 'addu';
  const stride = data.words > 1024 ? 28 : 4;
  const last = 4 * data.words - 4;
  const walk = (label, body) => `ori $1, $0, ${last % stride}\n${label}: ${body}\nbeq $1, $3, ${label}_end\nnop
    ${add} $1, $1, $2\nbeq $0, $0, ${label}\nnop\n${label}_end:`;
  return `${Array.from({ length: 31 }, (_, i) => `sw $${i + 1}, ${4 * i}($0)`).join('\n')}
    ori $2, $0, ${stride}\nori $3, $0, ${last}
    ${walk('fill', 'lw $4, 0($1)\nsw $1, 0($1)')}
    ${walk('read', 'lw $4, 0($1)')}
    beq $0, $0, far\nnop
    .text ${text.base + 4 * text.words - 16}
    far: ori $5, $0, 5\nori $6, $0, 6\n${IDLE}`;
}

const SKIP =
  'mfc0 $26, $14\nmfc0 $27, $13\nmfc0 $25, $12\nandi $27, $27, 0x7c\nbeq $27, $0, line\nnop\naddi $26, $26, 8\nmtc0 $26, $14\neret';
const FAULTS = [
  ...['add $3, $1, $1', 'sub $3, $2, $1', 'addi $3, $1, 1', 'syscall', '.word 0xfc000000', '.word 0x0000003f'],
  ...['lw $3, 2($0)', 'lh $3, 1($0)', 'lw $3, 0x3000($0)', 'lb $3, 0x7f00($0)', 'lw $3, 0x7f0c($0)', 'lw $3, 4($1)'],
  ...[
    'sw $1, 1($0)',
    'sh $1, 3($0)',
    'sb $1, 0x3000($0)',
    'sh $1, 0x7f14($0)',
    'sw $1, 0x7f08($0)',
    'sw $1, 0x7f18($0)',
  ],
];
const WORK = 'ori $4, $0, 8\nsw $4, 0($4)\nlw $5, 0($4)\nadd $6, $5, $5\nbeq $6, $0, never\nmflo $7\nsw $6, 4($0)\n';

/** `requests` are the labels at which a line is raised, by the testbench or by a timer that the program waits for. */
function exceptional({ text }) {
  const faults = FAULTS.map((fault, i) => `${fault}\nmthi $2\nbeq $0, $${i % 2}, f${i}\n${fault}\nf${i}: mfhi $4`);
  const handler = `.ktext 0x4180\n${SKIP}\nline: sb $0, 0x7f20($0)\neret`;
  const timed = (line, base = 0x7f00 + 16 * line) => `ori $1, $0, ${(0x400 << line) + 1}\nmtc0 $1, $12\nori $1, $0, 40
    sw $1, ${base + 4}($0)\nlw $2, ${base + 4}($0)\nori $1, $0, 9\nsw $1, ${base}($0)\n${IDLE}
    .ktext 0x4180\nlw $2, ${base}($0)\nwait: beq $0, $0, wait\nnop`;
  return [
    { source: `lui $1, 0x7fff\nori $1, $1, 0xffff\nlui $2, 0x8000\n${faults.join('\n')}\n${IDLE}\n${handler}` },
    {
      source: `ori $1, $0, 0x1001\nmtc0 $1, $12\nnop\nnop\n${WORK.repeat(8)}never: ${IDLE}\n${handler}`,
      external: Array.from({ length: 7 }, (_, i) => text.base + 4 * (4 + 8 * i)),
    },
    ...[0, 1].map((line) => ({ source: timed(line), timer: line })),
  ];
}

function interrupted(golden, program, { external = [], timer }) {
  const { isa } = golden;
  const lines = golden.state(isa.exceptions.lines);
  const waiting = new Set(timer === undefined ? external : [isa.text.base + 4 * (program.words.length - 2)]);
  golden.start(program);
  for (let steps = 0, acknowledged = 0; steps < 2000; steps++) {
    if (waiting.delete(golden.pc)) {
      lines[0] = timer === undefined ? 4 : 1 << timer;
      // A timer that has run out clears its enable bit.
      if (timer !== undefined) golden.setDeviceWord(isa.devices[timer], isa.devices[timer].base, 8);
      golden.enter('interrupt');
    } else golden.step();
    if (timer === undefined && golden.deviceWrites.count > acknowledged)
      [lines[0], acknowledged] = [0, acknowledged + 1];
  }
  return golden.trace;
}

/** Each ends in an idle loop, since a plain testbench stops at a time and not at an address. */
export function longPrograms(isa, { count = 3, length = 2500, sweeps = true } = {}) {
  const golden = new Golden(isa);
  const parse = (source) => assemble(isa, fileSnippet('program', source));
  const capacity = Math.min(isa.text.words, isa.handler ? 1100 : 4000) - 8;
  const generator = new Generator(new Shapes(isa), golden, { capacity, avoid: {}, length });
  const random = Array.from({ length: isa.handler ? 2 * count : count }, (_, i) => {
    const { words } = generator.generate(SEED + i).program;
    return { program: { words: [...words, ...parse(IDLE).words] } };
  });
  const written = [...(sweeps ? [{ source: sweep(isa) }] : []), ...(isa.handler ? exceptional(isa) : [])];
  return [...written, ...random].map((item) => {
    const { source, program = parse(source), external = [], timer } = item;
    const isInterrupted = external.length > 0 || timer !== undefined;
    const trace = isInterrupted ? interrupted(golden, program, item) : golden.run(program, MAX_STEPS);
    if (!isInterrupted && trace.end !== 'idle') throw new Error(`a judge's program ends as ${trace.end}`);
    const lines = writesOf(trace).map(formatWrite);
    return {
      program,
      image: romImage(isa, program),
      lines,
      steps: isInterrupted ? 200 : trace.steps,
      external,
      isInterrupted,
    };
  });
}
