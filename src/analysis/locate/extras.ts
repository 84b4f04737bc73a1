/** The instructions that a design runs beyond its profile. No generated program has them, so none can speak for them. */
import { having, surveyOf, widened } from '../../discover/survey.js';
import type { Engine } from '../../engine/engine.js';
import type { Design } from '../../isa/design/design.js';
import type { Isa } from '../../isa/spec/isa.js';

export class Extras {
  private readonly catalog?: Isa;
  private readonly working: string[] = [];

  /** `engine` runs `design`. */
  constructor(
    private readonly design: Design,
    engine: Engine,
  ) {
    const { isa, standard } = design;
    if (standard.unchecked.length === 0) return;
    this.catalog = widened(isa);
    this.working = this.runBy(engine, (name) => !isa.instructions.some((checked) => checked.name === name));
  }

  /** Those that no longer work on `engine`, which runs the design with some change. */
  lostBy(engine: Engine): string[] {
    if (this.working.length === 0) return [];
    const kept = this.runBy(engine, (name) => this.working.includes(name));
    return this.working.filter((name) => !kept.includes(name));
  }

  private runBy(engine: Engine, isAsked: (name: string) => boolean): string[] {
    const survey = surveyOf(this.design.cpu, engine, this.catalog as Isa, {
      isAsked: ({ instruction }) => isAsked(instruction.name),
    });
    return having(survey, 'works');
  }
}
