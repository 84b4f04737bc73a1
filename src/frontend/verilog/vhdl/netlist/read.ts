/**
 * Reads the netlist that GHDL prints as Verilog. Every version prints some gates as text that means something else, or is
 * no Verilog, so each gate is known by its form and is written anew.
 */
import {
  type Circuit,
  type Gate,
  type Instance,
  literal,
  type Net,
  netOf,
  type Refusal,
  type Selection,
} from './circuit.js';

const LOGIC: [RegExp, string][] = [
  // Only an 'X' equals an 'X'.
  [/^(\w+) ([=!])= (\d+'bx+);/, '$1 $2== $3;'],
  [/^\w+ ([=!])= \d+'b\w*x\w*;/, "1'b0 $1= 1'b1;"],
  [/^(\$signed\(\S+\)) >> /, '$1 >>> '],
  [/^([\w']+) ([*/%]) ([\w']+)(?=; \/\/ s(mul|div|rem))/, '$signed($1) $2 $signed($3)'],
  [
    /^([\w']+) % ([\w']+)(?=; \/\/ smod)/,
    '$signed($1) % $signed($2) + ($signed($1) % $signed($2) != 0 && $signed($1 ^ $2) < 0 ? $signed($2) : 0)',
  ],
  [/^std_logic_vector\(abs \$signed\((\S+)\)\)/, '$signed($1) < 0 ? -$1 : $1'],
  [/^std_logic_vector \(\$unsigned\((\S+)\) \+ resize\(\$unsigned\((\S+)\), \d+\)\)/, '$1 + $2'],
];
const DECLARATION = /^(input|output|inout|wire|reg|localparam) (?:\[(\d+):0\] )?(\w+)(?: = (\S+))?;$/;
const INSTANCE = /^(\w+) (#\(.*\) )?(\w+) \((.*)\);$/;

/** With all literals as `N'b...` at their full width, in small letters. */
function withPlainLiterals(verilog: string): string {
  const plain = (bits: string): string => bits.toLowerCase().replace(/[^01z]/g, 'x');
  return verilog
    .replace(/"([01XZUWLH-]+)"/g, (_, bits) => literal(bits))
    .replace(/\b(\d+)'b([01XZUWLH-]+)/gi, (_, width, bits) => literal(plain(bits).padStart(width, plain(bits[0]))));
}

/** What GHDL leaves out of its Verilog and has in its VHDL, by entity and net: `others` arms, and the clocks of edges. */
function omissionsIn(vhdl: string): Map<string, string> {
  const spell = (value: string): string =>
    withPlainLiterals(
      value
        .replace(/\((\d+) downto 0 => '(.)'\)/, (_, high, bit) => `"${bit.repeat(Number(high) + 1)}"`)
        .replace(/^'(.)'$/, '"$1"')
        .replace(/^wrap_/, ''),
    );
  const forms = [
    /with \S+ select (\w+) <=[^;]*?^ *(\S.*) when others;/gm,
    /\b(\w+) <= '1' when \w+_edge \((\w+)\) else '0';/g,
  ];
  const entries = vhdl.split(/^architecture \w+ of /m).flatMap((text) => {
    const parts = forms.flatMap((form) => [...text.matchAll(form)]);
    return parts.map(([, net, value]) => [`${/^\w+/.exec(text)?.[0]} ${net}`.toLowerCase(), spell(value)] as const);
  });
  return new Map(entries);
}

class ModuleReader {
  readonly circuit: Circuit;
  private place = '';

  constructor(
    head: string,
    private readonly omission: (key: string) => string | undefined,
    private readonly refuse: Refusal,
  ) {
    const name = (/^module (\w+)/.exec(head)?.[1] ?? refuse('', head)).toLowerCase();
    this.circuit = { name, nets: new Map(), instances: [], statements: [], renamed: new Map() };
    for (const [port] of head.matchAll(/\b(input|output|inout) [^,)]+/g)) this.read(`${port};`);
  }

  read(statement: string): void {
    const text = statement.replace(/\s+/g, ' ').trim();
    const forms: [RegExp, (...parts: string[]) => void][] = [
      [/^\/\*#? (\S+) \*\/$/, (place) => this.moveTo(place)],
      [DECLARATION, (kind, high, name, value) => this.declare(kind, name, Number(high ?? 0) + 1, value)],
      [/^initial (\w+) <?= (\S+);$/, (name, value) => this.start(name, value)],
      [
        /^always @\((\w+ \S+)(?: or posedge \S+)?\) (?:if \((\S+)\) \w+ <= (\S+); else )?(\w+) <= (\S+);$/,
        (clock, reset, value, name, next) =>
          this.drive(name, { kind: 'register', clock, next, reset: reset ? [reset, value] : undefined }),
      ],
      [/^always @\((\S+)\) (\w+) <= (\S+);$/, (enable, name, value) => this.drive(name, choice(enable, value, name))],
      [/^always @\* case \((\S+)\) (\S+ (\w+) .*) endcase$/, (tests, arms, name) => this.select(name, tests, arms)],
      [
        /^always @\* begin .* (\w+) <?= (\S+); \1 \[(\S+) \+ (\d+) [-+]: \d+\] <?= (\S+); end$/,
        (name, from, index, offset, data) =>
          this.drive(name, { kind: 'insert', data, ...this.selection(from, index, offset) }),
      ],
      [
        /^assign (\w+) = 1'b0; \/\/ (\w+edge)$/,
        (name, edge) => this.drive(name, { kind: 'edge', clock: `${edge} ${this.omitted(name)}` }),
      ],
      [/^(?:assign |always @\* )?(\w+) <?= (.*)$/, (name, value) => this.assign(name, value)],
      [INSTANCE, (type, generics, label, ports) => this.instantiate(type, generics ?? '', label, ports)],
    ];
    const [form, handle] = forms.find(([each]) => each.test(text)) ?? this.refuse(this.place, text);
    handle(...(form.exec(text) as RegExpExecArray).slice(1));
  }

  private omitted(name: string): string {
    return (
      this.omission(`${this.circuit.name} ${name}`.toLowerCase()) ??
      this.refuse(this.place, 'one that it prints in part')
    );
  }

  private moveTo(place: string): void {
    if (/^\d+\.vhd:/.test(place)) this.place = place;
  }

  private declare(kind: string, name: string, width: number, value?: string): void {
    const role = kind === 'input' || kind === 'output' || kind === 'inout' ? kind : undefined;
    const gate: Gate = value ? netOf(this.circuit, value).gate : { kind: 'driven' };
    this.circuit.nets.set(name, { name, width, gate, place: '', role });
  }

  private start(name: string, value: string): void {
    const { gate } = netOf(this.circuit, value);
    const net = netOf(this.circuit, name);
    if (gate.kind === 'constant') net.initial = gate.bits;
    if (net.gate.kind === 'driven') this.drive(name, gate);
  }

  private drive(name: string, gate: Gate): void {
    Object.assign(netOf(this.circuit, name), { gate, place: this.place });
  }

  private assign(name: string, written: string): void {
    const net = netOf(this.circuit, name);
    const [value] = LOGIC.reduce((text, [form, meant]) => text.replace(form, meant), written).split(';');
    if (/\bi?signal\)?$/.test(written)) net.role ??= 'signal';
    if (net.role === 'inout' || net.gate.kind !== 'driven')
      this.circuit.statements.push({ text: `assign ${name} = ${value};`, place: this.place });
    else this.drive(name, this.gateOf(value, net));
    if (net.gate.kind === 'slice') net.gate.isCut = /\/\/ trunc$/.test(written);
  }

  private gateOf(value: string, { width }: Net): Gate {
    const forms: [RegExp, (...parts: string[]) => Gate][] = [
      [/^([\w']+)$/, (from) => ({ kind: 'alias', from })],
      [/^([\w']+) \? ([\w']+) : ([\w']+)$/, choice],
      [/^([\w']+)\[(?:\d+:)?(\d+)\]$/, (from, low) => ({ kind: 'slice', from, low: Number(low) })],
      [/^\{([\w', ]+)\}$/, (parts) => ({ kind: 'concat', parts: parts.split(', ') })],
      [
        /^([\w']+)\[(\S+) \+ (\d+) [-+]: \d+\]$/,
        (from, index, offset) => ({ kind: 'extract', ...this.selection(from, index, offset) }),
      ],
      [/^std_logic_vector \(rotate_left \(.*?\((\S+)\), .*\((\S+?)\)+$/, (bits, by) => rotation('l', bits, by, width)],
      [/^std_logic_vector|"|<unassigned>/, () => this.refuse(this.place, value)],
    ];
    const [form, make] = forms.find(([each]) => each.test(value)) ?? [];
    return make?.(...(form?.exec(value) ?? []).slice(1)) ?? { kind: 'logic', expression: value };
  }

  /** `position` adds up products of an index and a step. */
  private selection(from: string, position: string, offset: string): Selection {
    const indicesOf = (operand: string): Selection['indices'] => {
      const { gate } = netOf(this.circuit, operand);
      const [left, operator, right] = gate.kind === 'logic' ? gate.expression.split(' ') : [];
      if (operator === '*') return [{ index: left, step: Number(right) }];
      return operator === '+' ? [left, right].flatMap(indicesOf) : this.refuse(this.place, 'an index');
    };
    return { from, indices: indicesOf(position).sort((a, b) => b.step - a.step), offset: Number(offset) };
  }

  /** `tests` has a bit for each arm. */
  private select(name: string, tests: string, text: string): void {
    const { gate, width } = netOf(this.circuit, tests);
    const written = [...text.matchAll(/(?<!\S)(\S+): \w+ <?= (\S+);/g)];
    const arms = written.flatMap(([, label, value]): [string, string][] => {
      const arm = label.split("'b")[1]?.indexOf('1');
      if (arm === undefined) return [];
      const isListed = gate.kind === 'concat' && gate.parts.length === width;
      return [[isListed ? gate.parts[arm] : width === 1 ? tests : `${tests} == ${label}`, value]];
    });
    const otherwise = written.find(([, label]) => label === 'default')?.[2] ?? this.omitted(name);
    this.drive(name, { kind: 'choice', arms: arms.reverse(), otherwise });
  }

  private instantiate(type: string, generics: string, label: string, ports: string): void {
    const connections: Instance['connections'] = [...ports.matchAll(/\.(\w+)\((\S*)\)/g)].map(([, a, b]) => [a, b]);
    const [, gate] = /^gate_(\w+)$/.exec(type) ?? [];
    if (!gate || !/^inst_\d+$/.test(label)) {
      this.circuit.instances.push({ type: type.toLowerCase(), generics, label, connections, place: this.place });
      return;
    }
    const [bits, by] = connections.map(([, operand]) => operand);
    const name = [label.replace('inst_', 'n'), `${label.replace('inst_', 'n')}_o`].find((each) =>
      this.circuit.nets.has(each),
    );
    if (gate !== 'ror' || !name) this.refuse(this.place, gate);
    this.drive(name, rotation('r', bits, by, netOf(this.circuit, name).width));
  }
}

function choice(condition: string, value: string, otherwise: string): Gate {
  return { kind: 'choice', arms: [[condition, value]], otherwise };
}

function rotation(side: 'l' | 'r', bits: string, by: string, width: number): Gate {
  const [out, back] = side === 'l' ? ['<<', '>>'] : ['>>', '<<'];
  const turn = `(${by} % ${width})`;
  return { kind: 'logic', expression: `${bits} ${out} ${turn} | ${bits} ${back} (${width} - ${turn})` };
}

/** The modules, the top one last. `vhdl` gives the same netlist as VHDL. */
export function readNetlist(verilog: string, vhdl: () => string, refuse: Refusal): Circuit[] {
  let omissions: Map<string, string> | undefined;
  const omission = (key: string): string | undefined => {
    omissions ??= omissionsIn(vhdl());
    return omissions.get(key);
  };
  const modules = withPlainLiterals(verilog.replace(/\(\* .*? \*\) /g, '')).match(/^module .*?(?=^endmodule)/gms) ?? [];
  return modules.map((text) => {
    const headEnd = text.indexOf(';');
    const reader = new ModuleReader(text.slice(0, headEnd), omission, refuse);
    const statements = text.slice(headEnd + 1).split(/^(?= {2,3}(?!end$)\S)/m);
    for (const statement of statements) if (statement.trim()) reader.read(statement);
    return reader.circuit;
  });
}
