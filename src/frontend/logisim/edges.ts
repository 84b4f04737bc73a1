/** What an edge of the clock does to the state that waits for it. */
import { and, FALSE } from '../../core/model/build.js';
import type { WordWrite } from '../../core/model/model.js';
import type { Term } from '../../core/model/term.js';
import type { Edge, Store } from './parts/part.js';
import { ones, zeros } from './signal.js';

/** A term over the model's names, as it stands at some moment of the period. */
export type Moment = (term: Term) => Term;

export function triggered({ clock, falling }: Edge, before: Moment, after: Moment): Term {
  const [from, to] = falling ? [ones, zeros] : [zeros, ones];
  return and(before(from(clock)), after(to(clock)));
}

export function wordWrite(
  { address }: Store,
  write: NonNullable<Store['write']>,
  when: Term,
  moment: Moment,
): WordWrite[] {
  if (when === FALSE) return [];
  const [enable, value, mask] = [
    and(when, moment(write.enable)),
    moment(write.value),
    write.mask && moment(write.mask),
  ];
  return [{ kind: 'word', enable, address: moment(write.address ?? address), value, ...(mask && { mask }) }];
}
