import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { confirm } from '../../src/analysis/explain/diagnose.js';
import { packagePath } from '../../src/core/input/files.js';
import { fuzzerFor } from '../../src/discover/rig.js';
import { loadYamlDesign } from '../../src/frontend/yaml/load.js';
import { decode } from '../../src/isa/spec/encoding.js';
import { ROLES } from '../../src/trial/exceptions/cp0.js';
import { program, writeFile } from '../isa/spec/support.js';

const PIPELINE = readFileSync(packagePath('specs/designs/pipeline.yaml'), 'utf8');

/** The bundled pipeline, with each text replaced by the one after it. */
function changed(...edits) {
  let text = PIPELINE;
  for (let i = 0; i < edits.length; i += 2) {
    expect(text).toContain(edits[i]);
    text = text.replace(edits[i], edits[i + 1]);
  }
  return loadYamlDesign(writeFile('cpu.yaml', text), {});
}

const NO_PORT = [/^interrupt:.*\n/m.exec(PIPELINE)[0], ''];
const EPC = 'Req ? (InSlot ? PC - 4 : PC) : DIn';

describe('finds', () => {
  test.each([
    ['mtc0 reading a stale value', ['CP0.DIn: BypassMrt', 'CP0.DIn: EM_WData'], /mtc0|interrupt/],
    ['Tnew forgetting mfc0', ['lhu lw mfc0 }', 'lhu lw }'], /addi|mfc0/],
    [
      'a stall beating the jump to the handler',
      ['enable: Flush || !Stall', 'enable: "!Stall"'],
      /handler|raise|astray/,
    ],
    [
      'EPC masked at the wrong end',
      [EPC, `Req ? (InSlot ? PC - 4 : PC) & 0x3fffffff : DIn`],
      /EPC is wrong after the AdEL/,
    ],
    ['EPC at the delay slot', [EPC, 'Req ? PC : DIn'], /EPC is wrong after .* delay slot/],
    ['BD stuck at 1', ['next: InSlot,', 'next: InSlot || BD,'], /Cause.BD is wrong/],
    ['BD only after a taken branch', ['BD: isBranch', 'BD: isBranch && NPC.NPC != NPC.PCplus8'], /delay slot/],
    ['BD lost in a bubble', ['flushed: FD_BD && !Flush', 'flushed: 0'], /interrupt .* delay slot/],
    ['a bubble with no PC', ['Flush ? Restart : FD_PC', 'Flush ? Restart : 0'], /interrupt/],
    [
      'two timers driving one bus',
      ['ToTimer0 ? FromTimer0 : ToTimer1 ? FromTimer1 : 0', 'ToTimer ? FromTimer0 | FromTimer1 : 0'],
      /timer/,
    ],
    [
      'a timer that never interrupts',
      ['IRQ: CTRL[3] && Request', 'IRQ: CTRL[3] && Request && Enabled && !OneShot'],
      /timer/,
    ],
    ['a timer that does not restart', ['State == 3 && OneShot"', 'State == 3"'], /timer/],
    ['a COUNT that reads 0', ['10: COUNT, default', '10: 0, default'], /timer/],
    [
      'an EPC that reset leaves',
      ['Req || (We && Addr == 14), reset: 0', '(Req || (We && Addr == 14)) && (reset == 0), initial: 0'],
      /reset/,
    ],
    ['a store by the victim', ['Bus.Cancel: CP0.Req', 'Bus.Cancel: Bus.AdES'], /should cancel it|generator|timer/],
    ['a register write by the victim', ['flush: CP0.Req\n', 'flush: CP0.IntReq\n'], /should cancel it/],
    ['a multiplication behind the victim', ['Flush ? 0 : E.MDOp', 'M.eret ? 0 : E.MDOp'], /mf(hi|lo) .* wrong after/],
    ['a delay slot after eret', ['Flush ? 0 : E.MDOp', 'CP0.Req ? 0 : E.MDOp'], /eret|mf(hi|lo)/],
    [
      'an exception beating an interrupt',
      ['IntReq ? 0 : Code', 'Code'],
      /Cause.ExcCode is wrong after the .* interrupt/,
    ],
    ['an interrupt that ignores IE', ['IntReq: IE && !EXL', 'IntReq: 1 && !EXL'], /SR forbids it/],
    [
      'an interrupt that waits for a delay slot to end',
      ['IntReq: IE &&', 'IntReq: IE && !InSlot &&'],
      /late or lost|EPC/,
    ],
    ['a lost acknowledgement', ['acknowledge: Bus.Write && Bus.ToGenerator', 'acknowledge: 0'], /generator/],
    ['a store to COUNT', ['Bad || (ToTimer && Addr[3:2] == 2)', 'Bad'], /sw .* does not raise AdES/],
    ['no reserved instructions', ['D.default ? 10 : FD_ExcCode', 'FD_ExcCode'], /reserved word .* does not raise RI/],
    ['an overflow of an unsigned sum', ['E.Ov && ALU.Overflow', '(E.Ov || E.addu) && ALU.Overflow'], /addu/],
    [
      'a wrong EPC, with no interrupt port',
      [...NO_PORT, EPC, 'Req ? (InSlot || IntReq ? PC - 4 : PC) : DIn'],
      /interrupt|astray/,
    ],
  ])('%s', (_, edits, message) => {
    const fuzzer = fuzzerFor(changed(...edits));
    const { failure } = fuzzer.search(1, 20_000);
    const finding = confirm(fuzzer, failure);
    expect(finding.message).toMatch(message);
    // A timer takes four instructions to start, and then has to be waited for.
    expect(finding.program.words.length).toBeLessThanOrEqual(/timer/.test(finding.message) ? 16 : 10);
  });
});

describe('passes', () => {
  test.each([
    ['the pipeline', []],
    ['a design with no interrupt port', NO_PORT],
    ['a design whose line drops by itself', [', acknowledge: Bus.Write && Bus.ToGenerator', '']],
    ['an EPC without low bits', [EPC, `(${EPC}) & ~3`]],
    ['an mtc0 that acts although it is the victim', ['We && Addr == 12 && !Req', 'We && Addr == 12']],
    ['a timer that takes longer to load', ['State == 1 ? PRESET :', 'State == 1 ? PRESET - zext(PRESET > 1) :']],
  ])('%s', (_, edits) => {
    const fuzzer = fuzzerFor(changed(...edits));
    const { failure } = fuzzer.search(1, 1500);
    expect(failure && confirm(fuzzer, failure)).toBeUndefined();
  });
});

describe('an interrupt in any cycle passes', () => {
  const fuzzer = fuzzerFor(changed());
  const handler = '.ktext 0x4180; mfc0 $26,$14; mfc0 $27,$13; sw $0,0x7f00($0); sb $0,0x7f20($0); mtc0 $28,$14; eret';
  const timer = (cycles) => `ori $2,$0,${cycles}; sw $2,0x7f04($0); ori $2,$0,9; sw $2,0x7f00($0)`;

  // EPC without its low bits, and the macroscopic PC, cannot tell these fetches from an instruction just before.
  test.each([
    ['on a bad fetch from within the jump', 'ori $1,$0,0x3022; jr $1; nop'],
    ['on a bad fetch from within the delay slot', 'ori $1,$0,0x3026; jr $1; nop'],
    ['on a branch to its own delay slot', 'beq $0,$0,slot; slot: nop'],
  ])('%s', (_, text) => {
    for (let cycle = 0; cycle < 20; cycle++) {
      for (const [preset, interrupts] of [
        [cycle, []],
        [99, [cycle]],
      ]) {
        const source = `la $28,end; ori $1,$0,0x1401; mtc0 $1,$12; ${timer(preset)}; ${text}; end: ori $3,$0,1; ${handler}`;
        const test = { program: program(fuzzer.design.isa, source), stimulus: { interrupts } };
        expect(fuzzer.isDefined(test, 100)).toBe(true);
        expect(fuzzer.judge.judge(test, 100)).toBeUndefined();
      }
    }
  });
});

test('handlers are written with instructions that are chosen by meaning, whatever they are called', () => {
  const { isa } = changed();
  const instructions = isa.instructions.map((each, number) => ({ ...each, name: `i${number}` })).reverse();
  const playing = (role) => instructions.filter(ROLES[role]).map(({ match }) => decode(isa, match).name);
  expect(['or', 'and', 'add', 'upper', 'ifEqual'].map(playing)).toEqual([
    ['ori'],
    ['andi'],
    ['addiu', 'addi'],
    ['lui'],
    ['beq'],
  ]);
});
