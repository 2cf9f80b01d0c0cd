import { failure } from '../../common/errors.js'
import { HOST } from '../driver/names.js'
import { methodKey, rootOf } from '../../common/paths.js'
import type { PluginRecord } from './runtime.js'
import { notExposed, tooMuchWork } from './wording.js'

/** Cancels one plugin's calls to another: those of one method, or all. */
export function cancel(caller: PluginRecord, path: string, method?: string): Promise<void> {
  const { runtime, name: from } = caller
  return new Promise((resolve, reject) => {
    runtime.driver.post((kernel, now) => {
      try {
        const to = rootOf(path)
        const target = runtime.find(to)
        if (!target) {
          const message = `Cannot cancel ${method} on ${to} from ${from}, because ${to} is not registered`
          throw failure('NOT_REGISTERED', message)
        }
        const key = method ? methodKey(method, path) : ''
        if (method && target.state === 'active' && !target.exposes(method, key)) {
          throw notExposed('cancel', method, from, target)
        }
        if (target.overrides?.cancelsRequests && target.state === 'active') {
          target.dispatch.cancelRequests({ from, path }, method)
          return resolve()
        }
        const fault = -kernel.cancel(caller.id, target.id, key ? runtime.names.id(key) : HOST, now)
        if (fault === runtime.faults.TooMuchWork) throw tooMuchWork(from, 'cancellations')
        if (fault) {
          const what = method ? `${method} of ` : 'calls on'
          throw failure('NOT_ACTIVE', `${from} cannot cancel ${what}${to}, because ${to} is not activated`)
        }
        resolve()
      } catch (error) {
        reject(error)
      }
    })
  })
}
