import type { HOST } from './encoding.js';

/** TypeScript declares these only in its library for browsers. */
declare const WebAssembly: {
  Memory: new (pages: { initial: number; maximum: number }) => Heap;
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { run: Run } };
};

export interface Heap {
  buffer: ArrayBuffer;
}

export type Run = (argument: number, routine: number) => number;
export type Host = Record<keyof typeof HOST, (a: number, b: number) => void>;

/** It never grows, so views of it stay valid. The operating system supplies only the parts that are touched. */
export function createHeap(bytes: number): Heap {
  const pages = Math.floor(bytes / 0x10000) + 1;
  return new WebAssembly.Memory({ initial: pages, maximum: pages });
}

export function instantiate(bytes: Uint8Array, memory: Heap, host: Host): Run {
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { host: { ...host, memory } }).exports.run;
}
