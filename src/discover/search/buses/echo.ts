/** Buses such as pipelined Wishbone, on which a request lasts one cycle and its acknowledgement comes with the word. */
import { and, FALSE, not, variable } from '../../../core/model/build.js';
import { type Board, openInputs, withInputs, withNote } from '../board.js';
import { plainName } from './bus.js';

const ANSWER = /(?<![a-z])(ack|rvalid)(?![a-z])/;
const REQUESTS = ['stb', 'req'];

/** The board with each such answer following its request by a cycle, if it has any. The memories are found as usual. */
export function withEchoes(board: Board): Board[] {
  const pairs = openInputs(board, (width) => width === 1).flatMap((input) => {
    const names = ANSWER.test(plainName(input)) ? REQUESTS.map((role) => plainName(input).replace(ANSWER, role)) : [];
    const request = board.outputs.find(({ name, width }) => width === 1 && names.includes(plainName(name)));
    return request ? { input, request, echo: variable(`${input} of the supplied memory`, 1) } : [];
  });
  if (pairs.length === 0) return [];
  const grants = openInputs(board, (width) => width === 1).filter((input) => /(?<![a-z])gnt$/.test(plainName(input)));
  const wired = withInputs(board, [
    ...pairs.map(({ input, echo }) => [input, echo] as const),
    ...grants.map((input) => [input, 1] as const),
  ]);
  const reset = board.reset ? variable(board.reset.input, 1) : FALSE;
  for (const { request, echo } of pairs)
    wired.model.registers.set(echo.name, { width: 1, initial: 0n, next: and(request, not(reset)) });
  const told = pairs.map(({ input, request }) => `${request.name} on ${input}`).join(' and ');
  return [withNote(wired, `cpucheck answers ${told} a cycle later, and never makes the core wait longer.`)];
}
