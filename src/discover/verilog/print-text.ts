/** What the text of a design's trace prints would put out. */
import type { Hierarchy } from '../../frontend/verilog/source/hierarchy.js';
import { declarationOf, isDeclaredAs, type Outline } from '../../frontend/verilog/source/outline.js';
import { descendants, type Statement } from '../../frontend/verilog/source/statements.js';
import { parseTracePrint, type TracePrint, templateOf } from '../../frontend/verilog/source/tasks.js';

const EIGHT_DIGITS = /^(0*[1-8])?[hx]$/;
/** A line that was meant as a trace: a PC and at least one more value. */
const NEAR_MISS = /@(0x)?<\d+>.*<\d+>/;

export interface Located {
  statement: Statement;
  module: Outline;
}

export function statementsOf({ modules }: Hierarchy): Located[] {
  return [...modules.values()].flatMap((module) =>
    module.blocks.flatMap(({ body }) => descendants(body)).map((statement) => ({ statement, module })),
  );
}

export function isNearMiss({ statement }: Located): boolean {
  return !parseTracePrint(statement) && NEAR_MISS.test(templateOf(statement.head) ?? '');
}

function leavesLineOpen({ head }: Statement): boolean {
  return /^\$f?writeh?$/.test(head[0]?.text) && !head.some(({ text }) => text.endsWith('\\n"'));
}

/** Whether a block builds one line out of several prints, which no one of them then shows. */
export function joinsPrints({ statement: { kind, children } }: Located): boolean {
  const prints = children.filter(({ head }) => templateOf(head) !== undefined);
  return kind === 'block' && prints.slice(0, -1).some(leavesLineOpen);
}

function isSigned(module: Outline, [first, ...rest]: TracePrint['target']): boolean {
  const declaration = rest.length === 0 ? declarationOf(module, first.text) : undefined;
  return first.text === '$signed' || (declaration !== undefined && isDeclaredAs(declaration, 'signed'));
}

export function textFault({ statement, module }: Located, print: TracePrint): string | undefined {
  const { pc, target = 'd', value } = print.formats;
  const template = templateOf(statement.head) ?? '';
  const isRegister = print.kind === 'register';
  const notHex = (what: string, format: string): string | false =>
    !EIGHT_DIGITS.test(format) && `${what} with %${format}, not as eight hexadecimal digits`;
  const faults = [
    pc !== undefined && notHex('the PC', pc),
    isRegister
      ? !/^\d*d$/.test(target) && `the register's number with %${target}, not in decimal`
      : notHex('the address', target),
    isRegister && isSigned(module, print.target) && "the register's number as a signed value",
    notHex('the value', value),
    leavesLineOpen(statement) && 'no end of line',
    statement.head.some(({ text }) => /@.*\\n.*%/.test(text)) && 'a line break inside it',
    template.includes('0x') && '0x in front of a number',
    pc !== undefined && !template.includes(':') && 'no colon after the PC',
  ];
  return faults.find((fault) => fault !== false);
}

/** `%h` prints as many digits as its operand has, `%08h` at least eight, and zeros in the text add to either. */
export function printedDigits({ formats, zeros }: TracePrint, field: keyof TracePrint['zeros'], width: number): number {
  const [padded = 0] = /^0\d+/.exec(formats[field] ?? '') ?? [];
  return zeros[field] + Math.max(Math.ceil(width / 4), Number(padded));
}
