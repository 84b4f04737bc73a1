/** Gives the memories in GHDL's Verilog the form that a person would write. */

const DECLARATION = /^ *reg (?:\[\d+:0\] )?(\w+)\[(\d+):0\] ; \/\/ memory$/gm;
const SHORTEST_RUN = 8;

/** An array whose indices ascend is stored upside down, and used at its last index less the address. */
function upright(text: string, name: string, last: number): string | undefined {
  const use = new RegExp(String.raw`\b${name}\[([a-z]\w*|\d+'b[01]+)\]`, 'gi');
  const turned = new Map<string, string>();
  for (const [, index] of text.matchAll(use)) {
    const [, bits, address] = new RegExp(String.raw`assign ${index} = \d+'b([01]+) - (\w+);`).exec(text) ?? [];
    const [, constant] = index.split("'b");
    if (constant) turned.set(index, `'d${last - Number.parseInt(constant, 2)}`);
    else if (address && Number.parseInt(bits, 2) === last) turned.set(index, address);
    else return undefined;
  }
  if ([...turned.keys()].every((index) => index.includes("'b"))) return undefined;
  return text.replace(use, (_, index) => `${name}[${turned.get(index)}]`);
}

/** GHDL assigns each word by itself, and Yosys takes minutes over some thousands of those. */
function filling(name: string, words: [index: number, value: string][]): string {
  const runs: { from: number; to: number; value: string }[] = [];
  for (const [index, value] of words.sort((a, b) => a[0] - b[0])) {
    const run = runs.at(-1);
    if (run?.value === value && run.to === index - 1) run.to = index;
    else runs.push({ from: index, to: index, value });
  }
  const i = `${name}_word`;
  const statements = runs.flatMap(({ from, to, value }) =>
    to - from >= SHORTEST_RUN
      ? `for (${i} = ${from}; ${i} <= ${to}; ${i} = ${i} + 1) ${name}[${i}] = ${value};`
      : Array.from({ length: to - from + 1 }, (_, step) => `${name}[${from + step}] = ${value};`),
  );
  return `${statements.join('\n')}\n`;
}

/** Beside a ROM, GHDL leaves the signal that it came from as one constant, which nothing reads. */
function withoutSpentVectors(module: string): string {
  const spent = /^ *always @\*\n *(\w+) = [\w'"-]+;.*\n *initial\n *\1 <= [\w'"-]+;\n/gm;
  return [...module.matchAll(spent)].reduce((text, [assignments, name]) => {
    const rest = text.replace(assignments, '').replace(new RegExp(String.raw`^ *reg \[\d+:0\] ${name};\n`, 'm'), '');
    return new RegExp(String.raw`\b${name}\b`).test(rest) ? text : rest;
  }, module);
}

/** `module` is the text of one. */
export function tidyMemories(module: string): string {
  return [...module.matchAll(DECLARATION)].reduce((text, [declaration, name, high]) => {
    const last = Number(high);
    const words: [number, string][] = [];
    const place = `\0${name}\0`;
    const bare = text.replace(new RegExp(String.raw`^ *${name}\[(\d+)\] = (.*);\n`, 'gm'), (_, index, value) =>
      words.push([Number(index), value]) === 1 ? place : '',
    );
    const turned = upright(bare, name, last);
    const contents = filling(name, turned ? words.map(([index, value]) => [last - index, value]) : words);
    return (turned ?? bare).replace(place, () => contents).replace(declaration, `integer ${name}_word; ${declaration}`);
  }, withoutSpentVectors(module));
}
