export * from '../host/index.js'
export { init, type WasmSource } from '../wasm/load.js'
