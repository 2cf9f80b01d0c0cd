import { failure } from '../common/errors.js'
import { LONGEST_TIMER } from '../common/values.js'
import { readLimits } from '../host/internal.js'
import { core } from '../wasm/load.js'

/** How long a manager waits for code that is not its own. */
export class Deadline {
  /** The host's setting, in milliseconds, if it made one. */
  readonly given: number | undefined

  constructor(activationTimeout?: number) {
    this.given = readLimits('modules', { activationTimeout }).activationTimeout
  }

  /** Settles as `work` does, or rejects with `TIMEOUT`. `what` names the work, as a sentence's subject. */
  bound<T>(work: T | Promise<T>, what: string): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = () => reject(failure('TIMEOUT', `${what} did not finish in time (activationTimeout).`))
      const timer = setTimeout(
        giveUp,
        Math.min(this.given ?? core().defaultActivationTimeout(), LONGEST_TIMER),
      )
      void Promise.resolve(work)
        .then(resolve, reject)
        .finally(() => clearTimeout(timer))
    })
  }
}
