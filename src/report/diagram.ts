/** A pipeline diagram as text: a line for each cycle and a column for each stage. */
import type { Diagram, DiagramRow, DiagramSlot } from '../core/result/diagram.js';

const FATE_MARKS = { stalled: '*', flushed: '!' };

export function cyclesOf({ cycle, cycles }: DiagramRow): string {
  return cycles > 1 ? `${cycle}-${cycle + cycles - 1}` : String(cycle);
}

/** What happens in a row besides moving on, in words. */
export function eventsOf({ slots, waitsFor, bypasses }: DiagramRow): string[] {
  const suffers = (fate: DiagramSlot['fate']): boolean => slots.some((slot) => slot?.fate === fate);
  return [
    ...(suffers('stalled') ? [waitsFor.length > 0 ? `stall for ${waitsFor.join(', ')}` : 'stall'] : []),
    ...(suffers('flushed') ? ['flush'] : []),
    ...bypasses.map(({ register, from, to }) => `bypass ${register} ${from}->${to}`),
  ];
}

function cellOf(slot: DiagramSlot | null): string {
  return slot ? (slot.fate ? FATE_MARKS[slot.fate] : '') + slot.instruction.replaceAll(', ', ',') : '.';
}

export function diagramLines({ stages, rows }: Diagram): string[] {
  const table = [
    ['cycle', ...stages, ''],
    ...rows.map((row) => [cyclesOf(row), ...row.slots.map(cellOf), eventsOf(row).join(', ')]),
  ];
  const widths = table[0].map((_, column) => Math.max(...table.map((cells) => cells[column].length)));
  return table.map((cells) =>
    cells
      .map((cell, column) => cell.padEnd(widths[column]))
      .join('  ')
      .trimEnd(),
  );
}
