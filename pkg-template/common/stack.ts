/** Throws a `RangeError` unless the stack has room for the kernel. An overflow inside wasm would leave it locked. */
export function checkStack(frames = 200): number {
  return frames && checkStack(frames - 1) + 1
}
