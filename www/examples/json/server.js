// A language server from npm, as it is published. It knows nothing of Mortise.
// oxlint-disable-next-line no-unassigned-import -- importing it starts it
import 'vscode-json-languageserver/out/browser/jsonServerMain.js'

// Its own build gets this from its bundler.
globalThis.setImmediate = (work) => setTimeout(work)
