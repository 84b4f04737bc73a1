import { existsSync, statSync } from 'node:fs';
import type { Design, LoadOptions } from '../design/design.js';

function originOf(name: string): Design['origin'] {
  if (/\.circ$/i.test(name)) return 'logisim';
  return /\.(s?v|vh)$/i.test(name) || (existsSync(name) && statSync(name).isDirectory()) ? 'verilog' : 'yaml';
}

/** Loads a bundled design by name, a YAML or `.circ` file, or a Verilog file or folder. */
export async function loadDesign(name: string, options: LoadOptions = {}): Promise<Design> {
  switch (originOf(name)) {
    default:
      return (await import('../design/load.js')).loadYamlDesign(name, options);
  }
}
