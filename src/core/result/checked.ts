/** What one design was held to. It is part of the JSON of `--json`. */
export interface Checked {
  design: string;
  profile: string;
  /**
   * The profile was `named` by the user, `declared` by the design's YAML or adapter, or `detected` by probing. A design
   * whose instructions are `listed`, by itself or by probing, takes only their meaning from the profile.
   */
  chosen: 'named' | 'declared' | 'detected' | 'listed';
  instructions: string[];
  /** Eight hexadecimal digits. */
  resetAddress: string;
  delaySlot: boolean;
  /** The instruction set has no form with a delay slot. */
  knowsNoSlot?: true;
  byteOrder: 'little' | 'big';
  /** What a sum that overflows does, where it raises no exception. */
  overflow: 'wrap' | 'keep' | 'avoid';
  /** Set if links, and registers that are jumped through, count words. */
  links?: 'words';
  programWords: number;
  dataWords: number;
  /** Each way in which the check asks less than the profile does, or something else, in words. */
  leftOut: string[];
}
