import { usePluginApi } from '../../../plugin-api/index.js'
import type { ScriptApi } from '../../script-api.js'
import type { Setup } from '../../script/protocol.js'
import { expect, type Callback, type Channel } from './channel.js'
import { createOnDeactivation } from './deactivation.js'
import { Listeners } from './listeners.js'
import type { Methods } from './methods.js'
import { createView } from './views.js'

/** The `mortise` global. */
export type Mortise = ReturnType<typeof createMortise>['mortise']

/** The `mortise` global, and `hear` for the engine's events. */
export function createMortise(
  { name, hasViews }: Setup,
  channel: Channel,
  methods: Methods,
  notices: Listeners,
) {
  const events = new Listeners(channel, (topic, wanted) =>
    channel.send([wanted ? 'on' : 'off', ...(JSON.parse(topic) as [string, string])]),
  )

  function topicOf(plugin: string, event: string): string {
    expect(plugin, 'string', 'The plugin of an event')
    expect(event, 'string', 'The name of an event')
    return JSON.stringify([plugin, event])
  }

  const port = {
    call: (plugin: string, method: string, ...args: unknown[]) =>
      channel.request((id) => {
        expect(plugin, 'string', 'The plugin of a call')
        expect(method, 'string', 'The method of a call')
        return ['call', id, plugin, method, args]
      }),
    on: (plugin: string, event: string, callback: Callback) => events.add(topicOf(plugin, event), callback),
    off: (plugin: string, event: string, callback?: Callback) =>
      events.remove(topicOf(plugin, event), callback),
  }

  const ask = (service: string) => (key: string, value?: unknown) =>
    channel.request((id) => {
      expect(key, 'string', service)
      return ['ask', id, service, key, value]
    })

  const mortise = {
    name,
    ...port,
    once: (plugin: string, event: string, callback: Callback) =>
      events.add(topicOf(plugin, event), callback, true),
    emit(event: string, ...args: unknown[]): void {
      expect(event, 'string', 'mortise.emit')
      channel.send(['emit', event, args])
    },
    expose: (object: object) => methods.expose(object),
    onDeactivation: createOnDeactivation(channel, notices),
    storage: {
      get: ask('storage.get'),
      set: ask('storage.set'),
      delete: ask('storage.delete'),
      keys: () => ask('storage.keys')(''),
      clear: () => ask('storage.clear')(''),
    },
    assets: { text: ask('assets.text'), bytes: ask('assets.bytes'), url: ask('assets.url') },
    ui: createView('ui', hasViews, channel, notices),
    modal: createView('modal', hasViews, channel, notices),
    popup: createView('popup', hasViews, channel, notices),
    get $eventbus() {
      return usePluginApi(port).$eventbus
    },
    get $store() {
      return usePluginApi(port).$store
    },
  } satisfies Record<keyof ScriptApi, unknown>

  const hear = (plugin: string, event: string, args: unknown[]) => events.fire(topicOf(plugin, event), args)
  return { mortise, hear }
}
