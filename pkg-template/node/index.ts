export { ChildProcessPlugin, type ChildProcessOptions } from './child-process.js'
export { parentConnector } from './parent.js'
export { WorkerThreadPlugin, type WorkerThreadOptions } from './worker-thread.js'
