// `mortise-engine/testing`: a real engine around the plugin under test. It depends on no test runner.
export { createTestHost, type TestHost } from './host.js'
export type { RecordedPrompt } from './prompts.js'
export type { RecordedCall, RecordedEvent } from './recorder.js'
