/** Where else to look for the CPU, when the outermost module is a board that cpucheck cannot run. */
import { InputError, type Position } from '../../core/input/diagnostic.js';
import { type Hierarchy, hierarchyOf } from '../../frontend/verilog/source/hierarchy.js';

const MOST_TRIED = 6;
/** No CPU is written in fewer. */
const FEWEST_TOKENS = 300;

function sizeOf({ modules }: Hierarchy): number {
  return [...modules.values()].reduce((sum, { tokens }) => sum + tokens.length, 0);
}

function holds({ modules }: Hierarchy, place: Position | undefined): boolean {
  return [...modules.values()].some(({ tokens }) => tokens.some(({ at }) => at === place));
}

/** The modules inside the top one, the largest first. With `orBeside`, the rest of the folder's follow. None has the text at `broken`. */
export function innerTops(outer: Hierarchy, orBeside: boolean, broken?: Position): Hierarchy[] {
  const { top, modules, folder } = outer;
  const inside = [...modules.values()].filter((module) => module !== top);
  const beside = orBeside ? folder.modules.filter(({ name }) => !modules.has(name)) : [];
  const ranked = [inside, beside].flatMap((group) => {
    const hierarchies = group
      .filter(({ model, ports }) => !model && (ports.length > 0 || group === beside))
      .flatMap((module) => {
        try {
          return hierarchyOf(folder, module);
        } catch (error) {
          if (error instanceof InputError) return [];
          throw error;
        }
      });
    const large = hierarchies
      .filter((each) => sizeOf(each) >= FEWEST_TOKENS && !holds(each, broken))
      .sort((a, b) => sizeOf(b) - sizeOf(a));
    return large.slice(0, beside.length > 0 ? MOST_TRIED / 2 : MOST_TRIED);
  });
  return ranked;
}
