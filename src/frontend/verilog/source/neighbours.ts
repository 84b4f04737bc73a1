/** Projects spread a design over folders side by side. What the named one lacks is looked for in those around it. */
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, extname, join, relative, resolve, sep } from 'node:path';
import { exists, isFolder, listFolder } from '../../../core/input/access.js';
import { InputError } from '../../../core/input/diagnostic.js';
import { readText } from '../../../core/input/text.js';
import { listFiles } from '../../files.js';
import { CONTENTS_FILE } from '../vendor/contents.js';
import { SETTINGS_FILE } from '../vendor/settings.js';

const LEVELS = 3;
/** A folder with more holds many projects, and is not one. */
const MOST_BRANCHES = 24;
const MOST_FOLDERS = 400;

interface Neighbour {
  file: string;
  /** Its modules, packages and interfaces; a header's macros, after a grave accent; its name in lower case; the core that it sets up. */
  offers: Set<string>;
}

function neighbourOf(file: string): Neighbour & { modules: string[] } {
  const name = basename(file).toLowerCase();
  if (CONTENTS_FILE.test(file)) return { file, modules: [], offers: new Set() };
  if (SETTINGS_FILE.test(file)) return { file, modules: [], offers: new Set([basename(file, extname(file))]) };
  const text = readText(file, { file }).replace(/\/\/.*/g, '');
  const named = (pattern: RegExp): string[] => [...text.matchAll(pattern)].map(([, word]) => word);
  const [modules, others] = [named(/\bmodule\s+(\w+)/g), named(/\b(?:package|interface)\s+(\w+)/g)];
  const macros = modules.length > 0 ? [] : named(/`define\s+(\w+)/g).map((macro) => `\`${macro}`);
  // Testbenches, which have no ports, are named alike in every folder.
  const parts = named(/\bmodule\s+(\w+)\b(?!\s*(?:\(\s*\)\s*)?;)/g);
  return { file, modules: parts, offers: new Set([name, ...modules, ...others, ...macros]) };
}

/** The files in `parent` that are outside `inner`, but for the folders that define one of the modules `own` again. */
function around(parent: string, inner: string, wanted: RegExp, own: Set<string>): Neighbour[] | undefined {
  if (listFolder(parent).filter((entry) => entry.isDirectory()).length > MOST_BRANCHES) return undefined;
  const { files, excess } = listFiles(parent, wanted, MOST_FOLDERS);
  if (excess) return undefined;
  const branchOf = (file: string): string => relative(parent, dirname(file)).split(sep)[0];
  const all = files.filter((file) => branchOf(file) !== basename(resolve(inner))).map(neighbourOf);
  const rivals = new Set(
    all.filter(({ modules }) => modules.some((name) => own.has(name))).map(({ file }) => branchOf(file)),
  );
  return all.filter(({ file }) => !rivals.has(branchOf(file)));
}

/** The files around `root` that may be of the same design, a ring at a time. A repository's root is as far as it goes. */
function* ringsAround(root: string, wanted: RegExp, own: Set<string>): Generator<Neighbour[]> {
  for (let [inner, level] = [root, 0]; level < LEVELS; level++, inner = join(inner, '..')) {
    const parent = join(inner, '..');
    const isBeyond = [homedir(), tmpdir(), dirname(resolve(parent))].includes(resolve(parent));
    if (isBeyond || exists(join(inner, '.git')) || !isFolder(parent)) return;
    try {
      const ring = around(parent, inner, wanted, own);
      if (!ring) return;
      yield ring;
    } catch (error) {
      if (error instanceof InputError) return;
      throw error;
    }
  }
}

export class Neighbourhood {
  private readonly rings: Neighbour[][] = [];
  private readonly further: Generator<Neighbour[]>;

  /** `own` are the names of the folder's modules. Nothing is opened until something is lacking. */
  constructor(root: string, wanted: RegExp, own: Set<string>) {
    this.further = ringsAround(root, wanted, own);
  }

  /** The files that offer `name`, in the nearest ring that has any. */
  private offering(name: string): string[] {
    for (let level = 0; ; level++) {
      this.rings[level] ??= this.further.next().value;
      const files = this.rings[level]?.filter(({ offers }) => offers.has(name)).map(({ file }) => file);
      if (files?.length !== 0) return files ?? [];
    }
  }

  /** For each of `lacking`, the nearest file that offers it. A module is not taken if files with other contents have one too. */
  suppliers(lacking: Set<string>): string[] {
    const found = [...lacking].flatMap((name) => {
      const files = this.offering(name);
      const [settings, sources] = [true, false].map((is) => files.filter((file) => SETTINGS_FILE.test(file) === is));
      const isClear = !/^\w+$/.test(name) || new Set(sources.map((file) => readText(file, { file }))).size === 1;
      return [...settings.slice(0, 1), ...(isClear ? sources.slice(0, 1) : [])];
    });
    return [...new Set(found)];
  }
}
