// The part of a manifest that says what a package offers, and when and after what it starts.
import { parseGrant } from '../../host/internal.js'
import { core } from '../../wasm/load.js'
import type { Fields } from './fields.js'
import { AT_STARTUP } from './startup.js'
import type { Manifest } from './types.js'

type Activation = Pick<Manifest, 'contributes' | 'activationEvents' | 'requires' | 'optional'>

const PLUGIN_NAME = /^[\w$@/.-]+$/
const EVENT = /^on:[\w$@/-]+\.[\w$@/:.-]*[\w$@/:-]$/

function readNames(fields: Fields, key: string): string[] {
  const names = fields.texts(key)
  const wrong = names.find((name) => !PLUGIN_NAME.test(name) || !parseGrant(`activate:${name}`))
  return wrong === undefined ? names : fields.refuse(key, `has "${wrong}", which is not a plugin's name`)
}

function readEvents(fields: Fields): string[] {
  const events = fields.texts('activationEvents')
  const wrong = events.find((event) => event !== AT_STARTUP && !EVENT.test(event))
  if (wrong === undefined) return events
  const advice = 'A command, view or language that it contributes starts it without an entry here'
  return fields.refuse(
    'activationEvents',
    `has "${wrong}", which is neither on:plugin.event nor ${AT_STARTUP}. ${advice}`,
  )
}

/** Those of the four keys that the manifest has. The host checks the entries of `contributes`. */
export function readActivation(fields: Fields): Activation {
  const { contributes, activationEvents, requires, optional } = fields.values
  return {
    ...(contributes != null && { contributes: fields.mapping('contributes').values }),
    ...(activationEvents != null && { activationEvents: readEvents(fields) }),
    ...(requires != null && { requires: readNames(fields, 'requires') }),
    ...(optional != null && { optional: readNames(fields, 'optional') }),
  }
}

/** `listed`, and the grants to hear the events and start the plugins that are named, so that the user is asked. */
export function withImpliedGrants(listed: string[], activation: Activation): string[] {
  const { activationEvents = [], requires = [], optional = [] } = activation
  const called = listed.map(parseGrant).filter((grant) => grant?.right === 'call')
  const implied = [
    ...activationEvents.filter((event) => event !== AT_STARTUP),
    ...[...requires, ...optional]
      .filter((name) => !called.some((grant) => grant?.plugin === name))
      .map((name) => `activate:${name}`),
  ]
  const isListed = (wanted: string) => listed.some((held) => core().grantIncludes(held, wanted))
  return [...listed, ...new Set(implied.filter((entry) => !isListed(entry)))]
}
