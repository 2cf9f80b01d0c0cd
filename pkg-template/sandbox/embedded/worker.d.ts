/** bundled/machine/worker.ts as a classic script. Made by scripts/build/sandbox.js. */
export declare const source: string
