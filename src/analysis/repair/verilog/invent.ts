/** What the missing arm of a multiplexer may have given, going by the arms that it has. */
import type { Module } from './module.js';

const OPERATORS = ['+', '-', '&', '|', '^', '<', '<<', '>>'];
const OPERATOR = /(?<=[\w)\]] ?)(<<|>>>?|[-+&|^*/%<])(?= ?[\w$(])/g;
const LANES = [8, -8, 16, -16, 24, -24];
const MAX_OPERANDS = 3;

/** The signals that stand whole in the arms, the commonest first. */
function operandsOf({ signals }: Module, arms: string[]): { text: string; width: number }[] {
  const counts = new Map<string, number>();
  for (const name of arms.flatMap((arm) => arm.match(/(?<![\w'`$])[a-z_]\w*/gi) ?? []))
    if ((signals.get(name)?.width ?? 0) > 1) counts.set(name, (counts.get(name) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, MAX_OPERANDS)
    .flatMap(([name]) => signals.get(name) ?? []);
}

function operations(a: string, b: string): string[] {
  const signed = [`$signed(${a}) < $signed(${b})`, `$signed($signed(${a}) >>> ${b})`];
  return [...OPERATORS.map((sign) => `${a} ${sign} ${b}`), `~(${a} | ${b})`, ...signed];
}

function extensions(name: string, own: number, width: number): string[] {
  const fill = width - own;
  if (fill <= 0) return own === 32 ? [`${name} << 16`, `${name} + 4`, `${name} + 8`] : [];
  return [`{{${fill}{${name}[${own - 1}]}}, ${name}}`, `{${fill}'b0, ${name}}`, `{${name}, ${fill}'b0}`];
}

/** An arm with another operator or sign, another lane of its operand, or the other extension. */
function variations(arm: string): string[] {
  const lanes = LANES.map((by) =>
    arm.replace(/(?<=\[(?:\d+ ?: ?)?)\d+(?=(?: ?: ?\d+)?\])/g, (bit) => String(+bit + by)),
  );
  return [
    ...(arm.match(OPERATOR)?.length === 1 ? [...OPERATORS, ...'*/%'].map((sign) => arm.replace(OPERATOR, sign)) : []),
    arm.replace(/\$signed\((\w+)\)/g, '$1'),
    arm.replace(/^(\w+)( ?[*/%<] ?)(\w+)$/, '$$signed($1)$2$$signed($3)'),
    ...lanes.filter((text) => !/[[:] ?-/.test(text)),
    arm.replace(/\{(\d+) ?\{\w+\[\d+\]\}\}/, "$1'b0"),
    arm.replace(/(\d+)'[bdh]0+(, ?(\w+)\[(\d+) ?:)/, '{$1{$3[$4]}}$2'),
  ];
}

export function variedValues(arms: string[]): [text: string, cost: number][] {
  return [...new Set(arms.flatMap(variations))].filter((text) => !arms.includes(text)).map((text) => [text, 0.6]);
}

/** Expressions that none of `arms` is, with how unlikely each is. */
export function inventedValues(module: Module, arms: string[], width: number): [text: string, cost: number][] {
  const operands = width > 4 ? operandsOf(module, arms) : [];
  const computes = arms.some((arm) => /\w ?[-+&|^<>]/.test(arm));
  const pairs = operands.flatMap((a) =>
    operands.flatMap((b) => (computes && a !== b && a.width === width ? operations(a.text, b.text) : [])),
  );
  const families = [arms.flatMap(variations), operands.flatMap((a) => extensions(a.text, a.width, width)), pairs];
  const costs = new Map<string, number>();
  for (const [index, family] of families.entries())
    for (const text of family) if (!costs.has(text) && !arms.includes(text)) costs.set(text, 0.3 + index / 10);
  return [...costs];
}
