/** What one design was held to. It is part of the JSON of `--json`. */
export interface Checked {
  design: string;
  profile: string;
  /** Who chose the profile: the user, the design's own YAML or adapter, or probing. */
  chosen: 'named' | 'declared' | 'detected';
  instructions: string[];
  /** Eight hexadecimal digits. */
  resetAddress: string;
  delaySlot: boolean;
  programWords: number;
  dataWords: number;
  /** Each way in which the check asks less than the profile does, or something else, in words. */
  leftOut: string[];
}
