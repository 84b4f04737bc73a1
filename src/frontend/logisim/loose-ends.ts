import { entry } from '../../core/maps.js';
import { formatPoint, type Point } from './geometry.js';

/** Where one of `wires` ends, or one of the `passing` ports lies, with nothing else there. `ports` are all the ports. */
export function looseEndsOf(wires: [Point, Point][], ports: Point[], passing: Point[]): Point[] {
  const meeting = new Map<string, Point[]>();
  for (const point of [...wires.flat(), ...ports]) entry(meeting, formatPoint(point), () => []).push(point);
  return [...wires.flat(), ...passing].filter((point) => meeting.get(formatPoint(point))?.length === 1);
}
