/** Lists from which a program draws its instructions. */
import { Random } from '../random.js';
import type { Shape } from '../shape.js';

const MENUS = 64;
export const MENU_SIZE = 256;

/** Instructions that use the datapath alike. Menus weigh kinds, so that twenty ALU operations do not crowd out `sw`. */
function kindOf({ instruction: { effects }, sources, jumps, via, destination, link }: Shape): string {
  return [
    sources.length,
    jumps,
    !via,
    !(destination ?? link),
    !effects.load,
    !effects.store,
    effects.state.size,
  ].join();
}

/** Half the menus offer everything. The others leave out some kinds, which makes the rest meet more often. */
export function buildMenus(shapes: readonly Shape[]): Shape[][] {
  const kinds = new Map<string, Shape[]>();
  for (const shape of shapes) kinds.set(kindOf(shape), [...(kinds.get(kindOf(shape)) ?? []), shape]);
  const random = new Random();
  return Array.from({ length: MENUS }, (_, index) => {
    const chosen = [...kinds.values()].filter(() => index % 2 === 0 || random.oneIn(2));
    const weighted = (chosen.length > 0 ? chosen : [...kinds.values()]).flatMap((kind) =>
      Array<Shape[]>(Math.ceil(Math.sqrt(kind.length))).fill(kind),
    );
    return Array.from({ length: MENU_SIZE }, () => random.pick(random.pick(weighted)));
  });
}
