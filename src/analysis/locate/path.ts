import type { Term } from '../../core/model/term.js';
import { isGenerated } from '../mutate/phrase.js';
import type { Inquiry } from './inquiry.js';
import { namesIn, type Site } from './sites.js';
import type { Suspect } from './suspects.js';

const MAX_OPERANDS = 10;

/** The user's signals that a suspect reads, then those on a short way from it to an output through sites that matter. */
export function pathOf({ sites, suspects }: Inquiry, suspect: Suspect, output: Term): string[] {
  const { wires, memories } = sites.cpu.model;
  const start = suspect.site ?? suspect.statement.sites[0];
  const isOwn = (name: string): boolean =>
    !isGenerated(name) && wires.get(name)?.role !== 'internal' && !memories.has(name);
  const ownerOf = (key: string): string => (sites.all.get(key) as Site).owner;
  const operands = new Set(namesIn([(sites.all.get(start) as Site).term]));
  for (const name of operands)
    if (!isOwn(name)) for (const used of namesIn([wires.get(name)?.value ?? []].flat())) operands.add(used);

  const goals = new Set(namesIn([output]));
  const wayAvoiding = (closed: Set<string>): string[] | undefined => {
    const ways = new Map([[ownerOf(start), [ownerOf(start)]]]);
    for (const [name, way] of ways) {
      if (goals.has(name)) return way;
      for (const next of sites
        .readersOf(name)
        .filter((key) => !closed.has(key))
        .map(ownerOf))
        if (!ways.has(next)) ways.set(next, [...way, next]);
    }
    return undefined;
  };
  const sitesBelow = (...standings: Suspect['standing'][]): Set<string> =>
    new Set(suspects.flatMap(({ standing, statement }) => (standings.includes(standing) ? statement.sites : [])));
  const way =
    wayAvoiding(sitesBelow('idle', 'matters')) ?? wayAvoiding(sitesBelow('idle')) ?? wayAvoiding(new Set()) ?? [];
  // A port only gives a signal a second name.
  const isNew = (name: string, index: number): boolean =>
    index === 0 || wires.get(name)?.value.name !== way[index - 1] || !isOwn(way[index - 1]);
  return [...new Set([...[...operands].filter(isOwn).slice(0, MAX_OPERANDS), ...way.filter(isNew).filter(isOwn)])];
}
