// Importing this file supplies the wasm from a string in the bundle. It is decoded on first use.
import { decode } from './decode.js'
import { size, spellings, text } from './generated/bytes.js'
import { supply } from './load.js'

supply(() => decode({ size, spellings, text }))
