// Bundled with QuickJS's glue by scripts/build/sandbox.js.
export { Machine } from '../bundled/machine/machine.js'
