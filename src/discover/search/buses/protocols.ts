import { all, and, mux, not, or, TRUE } from '../../../core/model/build.js';
import type { Protocol } from './bus.js';

/** The core holds its request until the answer, as on PicoRV32's native bus and on classic Wishbone. */
const held: Protocol = (ports, waits) => {
  const [ready, loaded] = [ports.input('ready|ack'), ports.input('r?_?data?|read_?data', 32)];
  const [request, address] = [ports.output('valid|stb|req'), ports.output('add?r|address', 8, 32)];
  // With one of these, the answer comes after the request has gone.
  if (!ready || !loaded || !request || !address || ports.input('stall|gnt|rvalid')) return undefined;
  const value = ports.output('w?_?data?|write_?data', 32);
  const [lanes, writes] = [ports.output('w?strb|sel|be|w?mask|byte_?en(able)?', 4), ports.output('we|wen|wr|write')];
  if (value && !lanes && !writes) return undefined;
  const answers = and(request, not(waits(0)));
  return {
    description: `a memory that answers ${request.name} on ${ready}`,
    port: address.name,
    readAddress: address,
    loaded: { input: loaded, when: answers },
    store: value && { enable: and(answers, writes ?? TRUE), address, value, lanes },
    inputs: [[ready, answers]],
    registers: [],
  };
};

/** One read and one write at a time. A write is taken once both its address and its data are there. */
const axiLite: Protocol = (ports, waits) => {
  const inputs = ['arready', 'rvalid', 'awready', 'wready', 'bvalid'].flatMap((role) => ports.input(role) ?? []);
  const [arvalid, rready, awvalid, wvalid, bready] = ['arvalid', 'rready', 'awvalid', 'wvalid', 'bready'].map((role) =>
    ports.output(role),
  );
  const [araddr, awaddr] = ['araddr', 'awaddr'].map((role) => ports.output(role, 8, 32));
  const [loaded, value, lanes] = [ports.input('rdata', 32), ports.output('wdata', 32), ports.output('wstrb', 4)];
  if (!arvalid || !rready || !awvalid || !wvalid || !bready || !araddr || !awaddr || !loaded || !value || !lanes)
    return undefined;
  // Bursts belong to full AXI.
  if (inputs.length < 5 || ports.input('rlast')) return undefined;
  const [reading, rShown, writing, bShown] = ['reading', 'rvalid', 'writing', 'bvalid'].map((role) =>
    ports.register(role),
  );
  const address = ports.register('address', araddr.width);
  const reads = all([arvalid, not(reading), not(waits(0))]);
  const writes = all([awvalid, wvalid, not(writing), not(waits(1))]);
  const rvalid = and(reading, or(rShown, not(waits(2))));
  const bvalid = and(writing, or(bShown, not(waits(3))));
  return {
    description: `an AXI4-Lite memory on ${araddr.name} and ${awaddr.name}`,
    port: araddr.name,
    readAddress: address,
    loaded: { input: loaded, when: rvalid },
    store: { enable: writes, address: awaddr, value, lanes },
    inputs: [reads, rvalid, writes, writes, bvalid].map((term, i) => [inputs[i], term]),
    registers: [
      [address, mux(reads, araddr, address)],
      [reading, mux(reading, not(and(rvalid, rready)), reads)],
      [rShown, and(rvalid, not(rready))],
      [writing, mux(writing, not(and(bvalid, bready)), writes)],
      [bShown, and(bvalid, not(bready))],
    ],
  };
};

/** Each with the end of the name of an input that no bus of its kind is without. */
export const PROTOCOLS: [mark: RegExp, protocol: Protocol][] = [
  [/arready$/, axiLite],
  [/(ready|ack)$/, held],
];
