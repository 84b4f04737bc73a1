/** What each stage of a pipeline holds in each cycle. It is part of the JSON of `--json`. */
export interface Diagram {
  stages: string[];
  rows: DiagramRow[];
}

/** One cycle, or several in a row in which nothing moves. */
export interface DiagramRow {
  cycle: number;
  cycles: number;
  /** One for each stage. A bubble is null. */
  slots: (DiagramSlot | null)[];
  /** The columns of the stall table that apply, such as `E.load`. */
  waitsFor: string[];
  bypasses: { register: string; from: string; to: string }[];
}

export interface DiagramSlot {
  /** Eight hexadecimal digits. */
  pc: string;
  instruction: string;
  /** What happens to it at the end of the cycle, unless it moves on. */
  fate?: 'stalled' | 'flushed';
}
