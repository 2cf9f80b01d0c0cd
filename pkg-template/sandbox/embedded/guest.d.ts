/** bundled/guest/ as an expression whose value is its `boot` function. Made by scripts/build/sandbox.js. */
export declare const source: string
/** bundled/web/ as an expression whose value is its `boot` function. */
export declare const web: string
