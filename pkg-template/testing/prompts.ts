import { failure } from '../common/errors.js'
import { PluginManager } from '../host/index.js'

/** One use of `askUserPermission`. */
export interface RecordedPrompt {
  /** The caller that the question is about. */
  from: string
  /** The plugin that asks. */
  to: string
  method: string
  message: string | undefined
}

/** A manager whose user gives the answers that a test has lined up. */
export class ScriptedManager extends PluginManager {
  readonly prompts: RecordedPrompt[] = []
  readonly answers: boolean[] = []

  override async canCall(from: string, to: string, method: string, message?: string): Promise<boolean> {
    this.prompts.push({ from, to, method, message })
    const answer = this.answers.shift()
    if (answer !== undefined) return answer
    const advice = 'Call host.answerPrompts(true) or host.answerPrompts(false) first.'
    throw failure(
      'DENIED',
      `"${to}" asks whether "${from}" may use ${method}, and no answer is left. ${advice}`,
    )
  }
}
