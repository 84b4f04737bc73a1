import type { Command } from 'commander';
import { replay } from '../../check/replay.js';
import { readEntry } from '../../corpus/entry.js';
import { parseHeader } from '../../corpus/header.js';
import type { LoadOptions } from '../../design/design.js';
import { fuzzerFor } from '../../fuzz/rig.js';
import { fileSnippet, reject } from '../../input/diagnostic.js';
import { readText } from '../../input/text.js';
import { loadDesign } from '../../load/load.js';
import { conclude, mergeOutcomes } from '../../result/result.js';
import { type OutputFlags, withDesignOptions, withJson } from '../options.js';
import { present } from '../present.js';

interface ReplayFlags extends LoadOptions, OutputFlags {
  design?: string;
}

/** The design in which a saved finding was found. */
function originOf(file: string): string {
  const { origin = '' } = parseHeader(fileSnippet(file, readText(file)));
  const [, design] = /^found in (.+)$/.exec(origin) ?? [];
  return design ?? reject({ file }, 'this program does not say which design it is for', 'name the design after it');
}

async function run(file: string, name: string | undefined, flags: ReplayFlags): Promise<void> {
  const design = await loadDesign(name ?? flags.design ?? originOf(file), flags);
  const outcome = replay(fuzzerFor(design), readEntry(file, design.isa), true);
  present(conclude(mergeOutcomes([outcome])), [design], flags);
}

export function register(program: Command): void {
  const command = program
    .command('replay')
    .description('run a saved finding, corpus entry or any program on a design, and compare it with the spec')
    .argument('<program>')
    .argument('[design]', 'by default, the design in which it was found')
    .option('--design <design>', 'the same as the second argument');
  withJson(withDesignOptions(command)).option('--out <dir>', 'write an HTML report to this folder').action(run);
}
