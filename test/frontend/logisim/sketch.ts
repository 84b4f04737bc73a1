/** Writes small Logisim files for tests. Ports are connected by tunnels, so nothing needs routing. */
import { mkdtempSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { portOffsets } from '../../../src/frontend/logisim/appearance.js';
import { Attributes } from '../../../src/frontend/logisim/attributes.js';
import { builtInPart } from '../../../src/frontend/logisim/parts/library.js';
import { circuitNamed, readProject } from '../../../src/frontend/logisim/project.js';
import { parseXml } from '../../../src/frontend/logisim/xml.js';

const LIBRARIES = [
  ['#Wiring', /Pin|Tunnel|Splitter|Clock|Constant|Power|Ground|Extender|Pull|Probe|Trans/],
  ['#Gates', /Gate|Parity|Buffer|Inverter/],
  ['#Plexers', /plexer|coder|BitSelector/],
  ['#Arithmetic', /Adder|Subtractor|Multiplier|Divider|Negator|Comparator|Shifter|BitFinder/],
  ['#Memory', /Register|Counter|Flip-Flop|RAM|ROM|Random/],
  ['#I/O', /./],
];

export function save(text, name = 'test.circ') {
  const file = join(mkdtempSync(join(tmpdir(), 'cpucheck-')), name);
  writeFileSync(file, text);
  return file;
}

export function projectXml(...sketches) {
  return [
    '<?xml version="1.0" encoding="UTF-8" standalone="no"?>',
    '<project source="2.7.1" version="1.0">',
    ...LIBRARIES.map(([desc], name) => `<lib desc="${desc}" name="${name}"/>`),
    `<main name="${sketches[0].name}"/>`,
    ...sketches.map(({ name, lines }) => `<circuit name="${name}">\n${lines.join('\n')}\n</circuit>`),
    '</project>',
  ].join('\n');
}

function attributeXml(attributes) {
  return Object.entries(attributes)
    .map(([name, value]) =>
      name === 'contents' ? `<a name="${name}">${value}</a>` : `<a name="${name}" val="${value}"/>`,
    )
    .join('');
}

export function portsOf(kind, attributes = {}) {
  const element = parseXml('sketch', `<comp>${attributeXml(attributes)}</comp>`);
  return builtInPart({ kind, library: '#', attributes: new Attributes(element) }).ports;
}

export class Sketch {
  lines = [];
  placed = 0;

  constructor(name = 'main') {
    this.name = name;
  }

  put(kind, [x, y], attributes = {}) {
    const library = LIBRARIES.findIndex(([, kinds]) => kinds.test(kind));
    this.lines.push(`<comp lib="${library}" loc="(${x},${y})" name="${kind}">${attributeXml(attributes)}</comp>`);
    return this;
  }

  wire(from, to) {
    this.lines.push(`<wire from="(${from})" to="(${to})"/>`);
    return this;
  }

  /** A free spot, below all earlier ones. */
  spot() {
    return [1000, 1000 * ++this.placed];
  }

  tunnel([x, y], [dx, dy], label, width) {
    if (label) this.put('Tunnel', [x + dx, y + dy], { label, width: width || 1 });
  }

  /** `nets` gives the tunnel label at each port. */
  add(kind, attributes, nets) {
    const at = this.spot();
    for (const { name, offset, width } of portsOf(kind, attributes)) this.tunnel(at, offset, nets[name], width);
    return this.put(kind, at, attributes);
  }

  /** `nets` gives the tunnel label at each pin of `inner`, by the pin's label. */
  use(inner, attributes, nets) {
    const at = this.spot();
    const circuit = circuitNamed(readProject(save(projectXml(inner))), inner.name);
    for (const [pin, offset] of portOffsets(circuit, attributes.facing)) {
      this.tunnel(at, offset, nets[pin.label], pin.attributes.width(1));
    }
    this.lines.push(`<comp loc="(${at})" name="${inner.name}">${attributeXml(attributes)}</comp>`);
    return this;
  }

  input(label, width = 1, attributes = {}) {
    return this.add('Pin', { label, width, ...attributes }, { out: label });
  }

  output(label, width = 1, attributes = {}) {
    return this.add('Pin', { label, width, output: true, ...attributes }, { in: label });
  }

  constant(net, width, value) {
    return this.add('Constant', { width, value: `0x${value.toString(16)}` }, { out: net });
  }

  save() {
    return save(projectXml(this));
  }
}
