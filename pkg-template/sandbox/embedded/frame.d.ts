/** bundled/frame/guard.ts as a classic script. Made by scripts/build/sandbox.js. */
export declare const guard: string
/** bundled/frame/content.ts as a classic script. */
export declare const content: string
/** bundled/frame/fetcher.ts as a classic script. */
export declare const fetcher: string
