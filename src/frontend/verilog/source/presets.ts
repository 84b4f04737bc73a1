/** A testbench may reach into the CPU to give a register its first value, as in `initial uut.pc = 0`. */
import { basename } from 'node:path';
import { revised } from './edits.js';
import type { SourceModule } from './folder.js';
import { isDeclaredAs, type Outline } from './outline.js';
import { type Assignment, assignmentsIn, assigns } from './statements.js';
import { copied, spell, type Token } from './tokens.js';

/** Whether `path`, which starts in `module`, names a variable that has no first value of its own. */
function lacksStart(module: Outline | undefined, path: Token[], modules: Map<string, Outline>): boolean {
  const [{ text }, , ...rest] = path;
  if (!module) return false;
  if (rest.length > 0) {
    const instance = module.instances.find(({ name }) => name.text === text);
    return lacksStart(modules.get(instance?.type.text ?? ''), rest, modules);
  }
  const declarations = module.declarations.filter(({ name }) => name.text === text);
  return (
    declarations.some((each) => isDeclaredAs(each, 'reg', 'logic')) &&
    declarations.every(({ value, dimensions }) => value.length + dimensions.length === 0) &&
    !module.blocks.some(({ kind, body }) => kind === 'initial' && assigns(body, text))
  );
}

/** The numbers that `bench` assigns inside its instances of `top`, each with a path that starts there. */
function presetsIn(bench: Outline, top: Outline): Assignment[] {
  const instances = bench.instances.filter(({ type }) => type.text === top.name).map(({ name }) => name.text);
  return bench.blocks
    .flatMap(({ kind, body }) => (kind === 'initial' && instances.length > 0 ? assignmentsIn(body) : []))
    .filter(
      ({ left, right }) =>
        instances.includes(left[0].text) &&
        /^\w+( \. \w+)+$/.test(spell(left)) &&
        right.every(({ kind }) => kind === 'number'),
    )
    .map((each) => ({ ...each, left: each.left.slice(2) }));
}

/** Gives the first of `modules` an `initial` block for each such value in `benches`, and returns notes that say so. */
export function takePresets(modules: Map<string, SourceModule>, benches: Outline[]): string[] {
  const [top] = modules.values();
  const all = benches.flatMap((bench) => presetsIn(bench, top)).filter(({ left }) => lacksStart(top, left, modules));
  const presets = all.filter((each) => each === all.find(({ left }) => spell(left) === spell(each.left)));
  modules.set(
    top.name,
    revised(top, ({ tokens }, edits) => {
      for (const { left, right } of presets)
        edits.insertBefore(tokens[tokens.length - 1], 'initial', copied(left), '=', copied(right), ';');
    }),
  );
  return presets.map(
    ({ left, right }) =>
      `${spell(left).replaceAll(' ', '')} starts at ${spell(right)}, as the testbench in ${basename(left[0].at.file)} sets it.`,
  );
}
