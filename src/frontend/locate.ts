import { isFolder } from '../core/input/access.js';
import { InputError, reject } from '../core/input/diagnostic.js';
import type { Design } from '../isa/design/design.js';
import { listFiles } from './files.js';
import { mainFile } from './logisim/folder.js';
import { bundledDesigns } from './yaml/document.js';

export interface Located {
  origin: Design['origin'];
  path: string;
}

const VERILOG = /\.(s?v|vhdl?)$/i;
const LOGISIM = /\.circ$/i;
/** Gate files, adapters and hidden files are YAML too. */
const YAML_DESIGN = /(?<!(^|[/\\])cpucheck|adapter)\.ya?ml$/i;
const LISTED = 6;

function inFolder(folder: string): Located {
  const { files, faults, excess } = listFiles(folder, /\.(s?v|vhdl?|circ|ya?ml)$/i);
  if (excess) throw new InputError([excess]);
  if (files.some((file) => VERILOG.test(file))) return { origin: 'verilog', path: folder };
  for (const [origin, pattern] of [
    ['logisim', LOGISIM],
    ['yaml', YAML_DESIGN],
  ] as const) {
    const found = files.filter((file) => pattern.test(file));
    const path = found.length > 1 && origin === 'logisim' ? mainFile(found) : found.length === 1 && found[0];
    if (path) return { origin, path };
    if (found.length > 1) {
      reject(
        { file: folder },
        `this folder holds ${found.length} designs`,
        `name one, such as ${found.slice(0, LISTED).join(', ')}`,
      );
    }
  }
  if (bundledDesigns().includes(folder)) return { origin: 'yaml', path: folder };
  if (faults.length > 0) throw new InputError(faults);
  return reject({ file: folder }, 'this folder holds no .v, .circ or .yaml file', 'name the folder of your CPU');
}

/** A folder with a design in it comes before a bundled design of the same name. */
export function locateDesign(name: string): Located {
  if (isFolder(name)) return inFolder(name);
  return { origin: LOGISIM.test(name) ? 'logisim' : VERILOG.test(name) ? 'verilog' : 'yaml', path: name };
}
