import { type Diagnostic, InputError } from '../../core/input/diagnostic.js';
import { MisfitError } from './fit.js';

const MAX_ERRORS = 10;

/** A wrong instruction leaves the lines after it readable, so its error waits for theirs. */
export class LineErrors {
  private readonly errors: Diagnostic[] = [];

  gather(assembleLine: () => void): void {
    try {
      assembleLine();
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof MisfitError) throw error;
      if (this.errors.push(...error.diagnostics) >= MAX_ERRORS) this.finish();
    }
  }

  /** Throws all that were gathered. */
  finish(): void {
    if (this.errors.length > 0) throw new InputError(this.errors);
  }
}
