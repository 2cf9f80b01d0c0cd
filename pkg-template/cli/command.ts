import { parseArgs, type ParseArgsConfig } from 'node:util'
import { describe } from '../common/errors.js'

/** One of the things that `mortise` does. */
export interface Command {
  summary: string
  help: string
  run(args: string[]): Promise<void>
}

/** The command line is wrong, and nothing has been done. */
export class UsageError extends Error {}

function asUsage<T>(parse: () => T): T {
  try {
    return parse()
  } catch (error) {
    throw new UsageError(describe(error))
  }
}

type Values<Options extends ParseArgsConfig['options']> = {
  [Name in keyof Options]?: Options[Name] extends { type: 'string' } ? string : boolean
}

/** The options of a command, and its one operand if that is given. */
export function readArguments<const Options extends ParseArgsConfig['options']>(
  args: string[],
  options: Options,
): { operand: string | undefined; values: Values<Options> } {
  const config: ParseArgsConfig = { args, options, allowPositionals: true }
  const { positionals, values } = asUsage(() => parseArgs(config))
  if (positionals.length > 1) throw new UsageError(`"${positionals[1]}" is one argument too many.`)
  return { operand: positionals.at(0), values: values as Values<Options> }
}
