import { failure } from '../../common/errors.js'
import { LIMIT_OPTIONS, type PluginOptions } from '../types/options.js'

/** The limits that `options` set, as plain numbers. One that is no positive number throws, unless `onSlip` takes it. */
export function readLimits(
  name: string,
  options: PluginOptions,
  onSlip?: (message: string) => void,
): PluginOptions {
  const limits: PluginOptions = {}
  for (const option of LIMIT_OPTIONS) {
    const value = Number(options[option] ?? 0)
    if (value > 0) limits[option] = value
    else if (value !== 0) {
      const message = `The option ${option} of "${name}" must be a positive number, not ${String(options[option])}.`
      if (!onSlip) throw failure('INVALID_ARGUMENT', message)
      onSlip(message)
    }
  }
  return limits
}
