/** The instructions that a design runs beyond its profile. No generated program has them, so none can speak for them. */
import { having, type Survey, surveyOf, widened } from '../../discover/survey.js';
import type { Engine } from '../../engine/engine.js';
import type { Design } from '../../isa/design/design.js';
import type { Isa } from '../../isa/spec/isa.js';

export class Extras {
  private readonly catalog?: Isa;
  private readonly decoded: string[] = [];
  /** One may seem wrong only because its probes meet the bug, so those count too that work with some change. */
  private readonly working = new Set<string>();

  /** `engine` runs `design`. */
  constructor(
    private readonly design: Design,
    engine: Engine,
  ) {
    const { isa, standard } = design;
    if (standard.unchecked.length === 0) return;
    this.catalog = widened(isa);
    const survey = this.ask(engine, (name) => !isa.instructions.some((checked) => checked.name === name));
    this.decoded = having(survey, 'works', 'wrong', 'alias');
  }

  /** `engine` runs the design with some change. */
  survey(engine: Engine): Survey {
    return this.decoded.length > 0 ? this.ask(engine, (name) => this.decoded.includes(name)) : new Map();
  }

  lostIn(survey: Survey): string[] {
    return [...this.working].filter((name) => survey.get(name) !== 'works');
  }

  /** Whether one is gone that has yet to be seen working. */
  isUnsureOf(survey: Survey): boolean {
    return having(survey, 'absent').some((name) => !this.working.has(name));
  }

  private ask(engine: Engine, isAsked: (name: string) => boolean): Survey {
    const survey = surveyOf(this.design.cpu, engine, this.catalog as Isa, {
      isAsked: ({ instruction }) => isAsked(instruction.name),
    });
    for (const name of having(survey, 'works')) this.working.add(name);
    return survey;
  }
}
