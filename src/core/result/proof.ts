/** A claim about a design, and how far it holds. It is part of the JSON of `--json`. */
export interface Proof {
  name: string;
  status: 'proved' | 'bounded' | 'refuted' | 'unknown';
  seconds: number;
  /** What the proof covers and assumes; for `bounded`, the depth; for `unknown`, why. */
  scope?: string;
  design?: string;
}
