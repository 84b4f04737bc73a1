/** Buses such as pipelined Wishbone, on which a request lasts one cycle and its acknowledgement comes with the word. */
import { and, any, FALSE, ne, not, variable } from '../../../core/model/build.js';
import { type Board, openInputs, withInputs, withNote } from '../board.js';
import { plainName } from './bus.js';

const ANSWER = /(?<![a-z])(ack|r?valid)(?![a-z])/;
const REQUESTS = ['stb', 'req', 'rd', 'read', 'wr', 'write'];
/** So many of the first are strobes. */
const STROBES = 2;

/** The board with each such answer following its request by a cycle, if it has any. The memories are found as usual. */
export function withEchoes(board: Board): Board[] {
  const pairs = openInputs(board, (width) => width === 1).flatMap((input) => {
    const names = ANSWER.test(plainName(input)) ? REQUESTS.map((role) => plainName(input).replace(ANSWER, role)) : [];
    const requests = board.outputs.filter(({ name, width }) => width <= 4 && names.includes(plainName(name)));
    // A strobe goes with any access, so the others then only say of which kind it is.
    const strobes = requests.filter(({ name }) => names.indexOf(plainName(name)) < STROBES);
    return requests.length > 0
      ? {
          input,
          requests: strobes.length > 0 ? strobes : requests,
          echo: variable(`${input} of the supplied memory`, 1),
        }
      : [];
  });
  if (pairs.length === 0) return [];
  const grants = openInputs(board, (width) => width === 1).filter((input) =>
    /(?<![a-z])(gnt|accept)$/.test(plainName(input)),
  );
  const wired = withInputs(board, [
    ...pairs.map(({ input, echo }) => [input, echo] as const),
    ...grants.map((input) => [input, 1] as const),
  ]);
  const reset = board.reset ? variable(board.reset.input, 1) : FALSE;
  for (const { requests, echo } of pairs)
    wired.model.registers.set(echo.name, {
      width: 1,
      initial: 0n,
      next: and(any(requests.map((each) => ne(each, 0))), not(reset)),
    });
  const told = pairs
    .map(({ input, requests }) => `${requests.map(({ name }) => name).join(' or ')} on ${input}`)
    .join(' and ');
  return [withNote(wired, `cpucheck answers ${told} a cycle later, and never makes the core wait longer.`)];
}
