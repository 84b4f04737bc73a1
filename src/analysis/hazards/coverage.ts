import type { HazardCase } from '../../core/result/result.js';
import { HAZARD_REACH } from '../../trial/generate/draft.js';
import type { Shape, Shapes } from '../../trial/shape.js';
import type { Schedule } from './schedule.js';

/** The rows and columns of a stall table: instructions that a hazard unit treats alike. */
function classOf({ instruction, sources, jumps, label, destination, link }: Shape): string {
  const { effects, timing, operands } = instruction;
  if (jumps && (destination || link)) return label ? 'link' : 'link-register';
  if (jumps) return label ? 'branch' : 'jump-register';
  if (effects.load) return 'load';
  if (effects.store) return 'store';
  if (timing.busy > 0) return 'multiply-divide';
  if (timing.waits) return destination ? 'from-hi-lo' : 'to-hi-lo';
  if (operands.some(({ kind }) => kind === 'index')) return destination ? 'from-cp0' : 'to-cp0';
  return sources.length > 1 ? 'register-op' : 'immediate-op';
}

function keyOf(producer: string, consumer: string, operand: string, distance: number): string {
  return `${producer} ${consumer} ${operand} ${distance}`;
}

/** Counts how often each class of instruction read each operand from each class, at each distance. */
export class HazardCoverage {
  private readonly cases = new Map<string, HazardCase>();
  private readonly classes: string[];
  private missed: number;

  constructor({ all, isa }: Shapes) {
    this.classes = all.map(classOf);
    for (const writer of all.filter(({ destination, link }) => destination || link)) {
      for (const reader of all) {
        // No jump stands in a delay slot.
        const nearest = isa.delaySlot && writer.jumps && reader.jumps ? 2 : 1;
        const [producer, consumer] = [this.classes[writer.number], this.classes[reader.number]];
        for (const { name: operand } of reader.sources) {
          for (let distance = nearest; distance <= HAZARD_REACH; distance++) {
            this.cases.set(keyOf(producer, consumer, operand, distance), {
              producer,
              consumer,
              operand,
              distance,
              hits: 0,
            });
          }
        }
      }
    }
    this.missed = this.cases.size;
  }

  get complete(): boolean {
    return this.missed === 0;
  }

  record({ shapes, dependences }: Schedule): void {
    const classAt = (step: number): string => this.classes[(shapes[step] as Shape).number];
    for (const { producer, consumer, field } of dependences) {
      const found = this.cases.get(keyOf(classAt(producer), classAt(consumer), field.name, consumer - producer));
      if (found && found.hits++ === 0) this.missed--;
    }
  }

  report(): HazardCase[] {
    return [...this.cases.values()];
  }
}
