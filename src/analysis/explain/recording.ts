import type { TestCase } from '../../core/model/execution.js';
import type { Term } from '../../core/model/term.js';
import type { ModelEngine } from '../../engine/engine.js';

/** The values in any cycle of one run. Going back in time runs it again. */
export class Recording {
  private cycle = Infinity;

  constructor(
    private readonly runner: ModelEngine,
    private readonly test: TestCase,
  ) {}

  value(term: Term, cycle: number): bigint {
    if (cycle < this.cycle) {
      this.runner.start(this.test);
      this.cycle = 0;
    }
    for (; this.cycle < cycle; this.cycle++) this.runner.step();
    return this.runner.value(term);
  }
}
