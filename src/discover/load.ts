import { locateDesign } from '../frontend/locate.js';
import type { Design, Loaded, LoadOptions } from '../isa/design/design.js';
import { withStandInsChecked } from './stand-ins.js';
import { holdDeclared } from './standard.js';

type Loader = (path: string, options: LoadOptions) => Design | Promise<Design>;

/** Only the front end that is needed gets loaded. */
const LOADERS: Record<Design['origin'], Loader> = {
  yaml: async (path, options) =>
    holdDeclared((await import('../frontend/yaml/load.js')).loadYamlDesign(path, options), options),
  verilog: async (path, options) => (await import('./verilog/load.js')).loadVerilog(path, options),
  logisim: async (path, options) => (await import('./logisim/load.js')).loadLogisim(path, options),
};

/** Loads a bundled design by name, a YAML, Verilog or `.circ` file, or the design in a folder. */
export async function loadDesign(name: string, options: LoadOptions = {}): Promise<Design> {
  const { origin, path } = locateDesign(name);
  return withStandInsChecked({ ...(await LOADERS[origin](path, options)), name });
}

/** Also takes a YAML file that holds only a controller or unit. */
export async function loadDesignOrPart(name: string, options: LoadOptions = {}): Promise<Loaded> {
  const { origin, path } = locateDesign(name);
  if (origin !== 'yaml') return loadDesign(name, options);
  const loaded = { ...(await import('../frontend/yaml/load.js')).loadYaml(path, options), name };
  return 'cpu' in loaded ? withStandInsChecked(holdDeclared(loaded, options)) : loaded;
}
