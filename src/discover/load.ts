import { locateDesign } from '../frontend/locate.js';
import type { Design, Loaded, LoadOptions } from '../isa/design/design.js';

type Loader = (path: string, options: LoadOptions) => Design | Promise<Design>;

/** Only the front end that is needed gets loaded. */
const LOADERS: Record<Design['origin'], () => Promise<Loader>> = {
  yaml: async () => (await import('../frontend/yaml/load.js')).loadYamlDesign,
  verilog: async () => (await import('./verilog/load.js')).loadVerilog,
  logisim: async () => (await import('./logisim/load.js')).loadLogisim,
};

/** Loads a bundled design by name, a YAML, Verilog or `.circ` file, or the design in a folder. */
export async function loadDesign(name: string, options: LoadOptions = {}): Promise<Design> {
  const { origin, path } = locateDesign(name);
  const load = await LOADERS[origin]();
  return { ...(await load(path, options)), name };
}

/** Also takes a YAML file that holds only a controller or unit. */
export async function loadDesignOrPart(name: string, options: LoadOptions = {}): Promise<Loaded> {
  const { origin, path } = locateDesign(name);
  return origin === 'yaml'
    ? { ...(await import('../frontend/yaml/load.js')).loadYaml(path, options), name }
    : loadDesign(name, options);
}
