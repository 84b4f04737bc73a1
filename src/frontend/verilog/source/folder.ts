/** Finds every module in a design's folder. */
import { basename, dirname, join, normalize } from 'node:path';
import { exists, isFolder } from '../../../core/input/access.js';
import { type Diagnostic, InputError } from '../../../core/input/diagnostic.js';
import { readText } from '../../../core/input/text.js';
import { type Listing, listFiles } from '../../files.js';
import { SETTINGS_FILE } from '../vendor/settings.js';
import { readVhdl, VHDL_FILE } from '../vhdl/ghdl.js';
import { type Outline, outlineModule } from './outline.js';
import { givenMacros, type Macro, preprocess, readMacro } from './preprocess.js';
import type { Translation } from './sv/translate.js';
import { Translator } from './sv/translate.js';
import { splitUnit } from './sv/units.js';
import { type Token, tokenize } from './tokens.js';

/** A file that is named on the command line may have any ending. */
const SOURCE = /(?<!\.(s?vh|h|inc|xci|xco|vhdl?))$/i;
const HEADER = /\.(s?vh|h|inc)$/i;
/** Netlists that Vivado writes beside a generated core are left out. */
const WANTED = /(?<!_sim_netlist|_funcsim)\.(s?vh?|h|inc|xci|xco|vhdl?)$/i;
/** Projects keep these beside their sources. */
const SIBLINGS = ['inc', 'include', 'includes', 'pkg', 'packages', 'ip'];

export interface SourceModule extends Outline {
  /** The file that holds its text. */
  file: string;
  /** The files whose compilation brings it in: its own, and those that `include that. */
  units: string[];
  /** Its tokens have been translated from SystemVerilog, whose keywords are then no names. */
  isSystemVerilog: boolean;
  /** Set if it stands for a vendor's generated core. */
  model?: { note: string; settings?: string };
  /** Set if it is empty, and stands for a module that no file defines. */
  missing?: Diagnostic;
}

export interface Folder {
  root: string;
  modules: SourceModule[];
  /** Why a file could not be read. It matters only if a module is missing. */
  faults: Diagnostic[];
  /** For each file, those that it includes. */
  includes: Map<string, Set<string>>;
  /** The settings files of generated cores. */
  settings: string[];
  vhdl: string[];
  /** How the files were read, for the user. */
  notes: string[];
}

/** Designs come from other machines, so a path that leads nowhere is matched by its last part, in any letter case. */
export function findNamedFile(name: string, from: string, root: string, known: string[] = []): string | undefined {
  const path = name.replace(/\\+/g, '/');
  const near = [dirname(from), root].flatMap((folder) => [join(folder, path), join(folder, basename(path))]);
  const sameName = (file: string): boolean => basename(file).toLowerCase() === basename(path).toLowerCase();
  return near.find((file) => exists(file)) ?? known.find(sameName);
}

class FolderReader {
  readonly folder: Folder;
  private readonly tokenized = new Map<string, Token[]>();
  private readonly macros = new Map<string, Macro>();
  /** By position, since a file may be compiled both by itself and through an `include. */
  private readonly modules = new Map<string, SourceModule>();

  /** Only modules in `own` may be the design's. The other files give headers, packages and settings. */
  constructor(
    root: string,
    own: string[],
    private readonly files: string[],
    private readonly given: Map<string, Macro>,
  ) {
    this.folder = {
      root,
      modules: [],
      faults: [],
      includes: new Map(),
      settings: files.filter((file) => SETTINGS_FILE.test(file)),
      vhdl: own.filter((file) => VHDL_FILE.test(file)),
      notes: [],
    };
    const sources = files.filter((file) => SOURCE.test(file) || HEADER.test(file));
    for (const tokens of sources.map((file) => this.tokensOf(file))) {
      for (const [index, { text }] of tokens.entries()) {
        const name = tokens[index + 1]?.text;
        if (text === '`define' && !this.macros.has(name)) this.macros.set(name, readMacro(tokens, index));
      }
    }
    const compiled = sources.filter(
      (file) => SOURCE.test(file) || this.tokensOf(file).some(({ text }) => text === 'endpackage'),
    );
    const units = new Map(compiled.map((file) => [file, splitUnit(this.attempt(() => this.preprocess(file)) ?? [])]));
    const translator = new Translator([...units.values()]);
    for (const [file, unit] of units) {
      if (!own.includes(file) || HEADER.test(file)) continue;
      for (const tokens of unit.modules)
        this.attempt(() => this.add(tokens, file, () => translator.translate(tokens, unit)));
    }
  }

  private attempt<Result>(work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.folder.faults.push(...error.diagnostics);
      return undefined;
    }
  }

  private tokensOf(file: string): Token[] {
    const tokens = this.tokenized.get(file) ?? this.attempt(() => tokenize(file, readText(file, { file }))) ?? [];
    this.tokenized.set(file, tokens);
    return tokens;
  }

  private preprocess(unit: string): Token[] {
    const { folder, given } = this;
    const included = new Set<string>();
    folder.includes.set(unit, included);
    const include = (name: Token): Token[] | undefined => {
      const file = findNamedFile(name.text.slice(1, -1), name.at.file, folder.root, this.files);
      if (file) included.add(file);
      return file ? this.tokensOf(file) : undefined;
    };
    return preprocess(this.tokensOf(unit), { include, given, foreignMacro: (name) => this.macros.get(name) });
  }

  private add([{ at }]: Token[], unit: string, translate: () => Translation): void {
    const key = `${at.line}:${at.column}:${at.file}`;
    if (!this.modules.has(key)) {
      const { tokens, isSystemVerilog } = translate();
      const module = { ...outlineModule(tokens), file: at.file, units: [], isSystemVerilog };
      this.modules.set(key, module);
      this.folder.modules.push(module);
    }
    this.modules.get(key)?.units.push(unit);
  }
}

/** `path` is a folder, or a file that stands for its folder. `define` holds macros, as `NAME` or `NAME=VALUE`. */
export function readFolder(path: string, define: string[] = []): Folder {
  const isWhole = isFolder(path);
  if (!isWhole) readText(path);
  const root = isWhole ? normalize(path) : dirname(path);
  // A submission that is one file cannot see the folder around it.
  const { files, faults, excess }: Listing = isFolder(root) ? listFiles(root, WANTED) : { files: [], faults: [] };
  if (excess && isWhole) throw new InputError([excess]);
  const own = isWhole ? files : [...new Set([normalize(path), ...files])];
  const siblings = SIBLINGS.map((name) => join(root, '..', name)).filter(isFolder);
  const all = [...new Set([...own, ...siblings.flatMap((folder) => listFiles(folder, WANTED).files)])];
  const { folder } = new FolderReader(root, own, all, givenMacros(define));
  folder.faults.push(...faults, ...(excess ? [excess] : []));
  return folder;
}

/** Puts the modules of the folder's VHDL design in the place of its own, and returns the name of the top one. */
export function takeVhdl(folder: Folder, name: string | undefined): string {
  const { top, at, files, tokens } = readVhdl(folder.vhdl, name);
  folder.modules = splitUnit(tokens).modules.map((module) => {
    return { ...outlineModule(module), file: at.file, units: files, isSystemVerilog: false };
  });
  folder.includes.set(at.file, new Set(files));
  folder.notes.push('The design is VHDL, and is read as the netlist that GHDL synthesises from it.');
  return top;
}
