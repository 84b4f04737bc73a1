/** What programs must keep clear of, so that a bug already found does not hide the others. Plain data. */
export interface Avoidance {
  instructions?: string[];
  dependences?: AvoidedDependence[];
  /** Register 0 among them is only not written. */
  registers?: number[];
  /** Kinds of exception or interrupt, as their judge names them, and `ODD_TARGETS`. */
  topics?: string[];
  /** No reset in the middle of a run. */
  resets?: boolean;
}

/** Jumps to a sum whose low bit the instruction must drop. */
export const ODD_TARGETS = 'odd targets';

/** One of `consumers` reading `field` when one of `producers` wrote that register at most `distance` before. */
export interface AvoidedDependence {
  producers: string[];
  consumers: string[];
  field: string;
  distance: number;
}

export function avoidBoth(a: Avoidance, b: Avoidance): Avoidance {
  return {
    instructions: [...new Set([...(a.instructions ?? []), ...(b.instructions ?? [])])],
    dependences: [...(a.dependences ?? []), ...(b.dependences ?? [])],
    registers: [...new Set([...(a.registers ?? []), ...(b.registers ?? [])])],
    topics: [...new Set([...(a.topics ?? []), ...(b.topics ?? [])])],
    resets: a.resets || b.resets,
  };
}
