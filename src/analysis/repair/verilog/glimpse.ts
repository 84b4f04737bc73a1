/** What text would come to in a cycle in which a statement went wrong. Few terms and arms would act just then. */
import type { Moment } from '../../locate/statement.js';
import type { Instance } from './elaborate.js';
import type { Module } from './module.js';
import type { Rewrite } from './phrase.js';
import type { Slot } from './slots.js';
import { attempt } from './syntax.js';

export class Glimpse {
  private readonly values = new Map<string, bigint | undefined>();

  constructor(
    private readonly module: Module,
    private readonly instance: Instance,
    private readonly moment: Moment,
  ) {}

  value(text: string): bigint | undefined {
    if (!this.values.has(text))
      this.values.set(
        text,
        attempt(() => this.moment.value(this.instance.own(this.module.parse(text)))),
      );
    return this.values.get(text);
  }

  holds(text: string): boolean {
    return !!this.value(text);
  }

  /** Whether the slot would have another value with the rewrite. */
  isMovedBy({ phrase, drives }: Slot, rewrite: Rewrite): boolean {
    const { site, value } = this.moment;
    const [before, after] = [() => undefined, () => phrase.after(rewrite)].map((tree) =>
      attempt(() => drives(this.instance, tree()).find(([key]) => key === site)?.[1]),
    );
    return !!before && !!after && value(before) !== value(after);
  }
}

/** `keysIn` gives the statement's sites in an instance. */
export function glimpsesOf(module: Module, moments: Moment[], keysIn: (instance: Instance) => string[]): Glimpse[] {
  return moments.flatMap((moment) => {
    const instance = module.instances.find((each) => keysIn(each).includes(moment.site));
    return instance ? new Glimpse(module, instance, moment) : [];
  });
}
