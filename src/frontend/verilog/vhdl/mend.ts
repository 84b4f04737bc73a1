/** GHDL 2 writes some of its netlist as Verilog that means something else. Its VHDL of the same netlist is right. */
import { tidyMemories } from './memories.js';

const bitsOf = (literal: string): string => `${literal.length}'b${literal.replace(/[^01Z]/g, 'x')}`;

/** The `others` arm of each selection, by entity and target. */
function othersIn(vhdl: string): Map<string, string> {
  const arms = vhdl.split(/^architecture \w+ of /m).flatMap((text) => {
    const selections = [...text.matchAll(/with \w+ select (\w+) <=[^;]*?^ *(\S.*) when others;/gm)];
    return selections.map(([, target, value]) => [`${/^\w+/.exec(text)?.[0]} ${target}`, value] as const);
  });
  const spell = (value: string): string =>
    value
      .replace(/\((\d+) downto 0 => '(.)'\)/, (_, high, bit) => bitsOf(bit.repeat(Number(high) + 1)))
      .replace(/^["'](.+)["']$/, (_, literal) => bitsOf(literal))
      .replace(/^wrap_/, '');
  return new Map(arms.map(([key, value]) => [key, spell(value)]));
}

export function mend(verilog: string, vhdl: string): string {
  const others = othersIn(vhdl);
  const modules = verilog.split(/^(?=module )/m).map((text) => {
    const name = /^module (\w+)/.exec(text)?.[1];
    return tidyMemories(text)
      .replace(/"([01XZUWLH-]+)"/g, (_, literal) => bitsOf(literal))
      .replace(/= (\$signed\(\S+\)) >> /g, '= $1 >>> ')
      .replace(/= ([\w']+) ([/%]) ([\w']+); \/\/ s(div|rem)/g, '= $signed($1) $2 $signed($3);')
      .replace(/= ([\w']+) % ([\w']+); \/\/ smod/g, (_, a, b) => {
        const rest = `$signed(${a}) % $signed(${b})`;
        return `= ${rest} != 0 && $signed(${a} ^ ${b}) < 0 ? ${rest} + $signed(${b}) : ${rest};`;
      })
      .replace(/\b(\w+) <= std_logic_vector\(abs \$signed\((\w+)\)\);/g, 'assign $1 = $signed($2) < 0 ? -$2 : $2;')
      .replace(/^( *\d+'b[01]+: (\w+) <= .*\n *)endcase/gm, (all, arm, target) => {
        const value = others.get(`${name} ${target}`);
        return value ? `${arm}default: ${target} <= ${value}; endcase` : all;
      });
  });
  return modules.join('');
}
