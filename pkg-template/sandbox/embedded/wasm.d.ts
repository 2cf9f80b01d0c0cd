/** QuickJS's wasm, gzipped, in base64. Made by scripts/build/sandbox.js. */
export declare const gzipped: string
