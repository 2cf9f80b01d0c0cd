import './wasm/inline.js'

export * from './host/index.js'
