// The `reearth` global, with the members of API 1 and API 2 side by side, as plugins mix them.
import { RELAY, type ReearthState, type ViewKind, type Viewport } from '../../script/protocol.js'
import type { Callback } from './channel.js'
import type { Listeners } from './listeners.js'
import type { Mortise } from './mortise.js'
import { mapApi, missing, withMapApis } from './reearth-map.js'

type Size = number | string | undefined
type EventMethods = Partial<Record<'on' | 'once' | 'off', (type: string, callback: Callback) => void>>

/** The topic of each event of API 1. */
const API_1_EVENTS = new Map([
  ['message', 'reearth.message'],
  ['update', 'reearth.update'],
  ['close', 'ui.close'],
  ['modalclose', 'modal.close'],
  ['popupclose', 'popup.close'],
  ['pluginmessage', 'reearth.extensionMessage'],
])

/** Re:Earth sends messages as JSON, and plugins rely on its dropping what JSON cannot say. */
function asJson(value: unknown): unknown {
  const text = JSON.stringify(value)
  return text === undefined ? undefined : JSON.parse(text)
}

function moveTo(): never {
  throw new Error('reearth.widget.moveTo is not available: this host decides where a widget is shown.')
}

/** Makes the global. `supplied` is the host's namespace of the same name, whose members win. */
export function createReearth(first: ReearthState, mortise: Mortise, notices: Listeners, supplied: unknown) {
  let state = first
  notices.add('reearth.state', (next: ReearthState) => (state = next))
  const viewport = { ...first.viewport }
  notices.add('reearth.viewport', (next: Viewport) => {
    Object.assign(viewport, next)
    notices.fire('reearth.resize', [next])
  })
  for (const kind of ['ui', 'modal', 'popup']) {
    notices.add(`${kind}.message`, (message: unknown) => notices.fire('reearth.message', [message]))
  }

  /** API 2's `on` and `off`. As in Re:Earth, an unknown event is never heard. */
  const events = (topics: Record<string, string>) => ({
    on: (type: string, callback: Callback, options?: { once?: boolean }) =>
      void notices.add(topics[type], callback, options?.once),
    off: (type: string, callback: Callback) => notices.remove(topics[type], callback),
  })

  const view = (kind: ViewKind, defaults?: () => object) => ({
    show: (html: string, options?: object) =>
      mortise[kind].show(html, { ...defaults?.(), ...(asJson(options) as object) }),
    update: mortise[kind].update,
    postMessage: (message: unknown) => mortise[kind].postMessage(asJson(message)),
    close: mortise[kind].close,
    ...events({ close: `${kind}.close`, update: 'reearth.update' }),
  })

  const api1Event = (method: keyof EventMethods) => (type: string, callback: Callback) => {
    const topic = type === 'resize' && !host.on ? 'reearth.resize' : API_1_EVENTS.get(type)
    if (topic && method === 'off') notices.remove(topic, callback)
    else if (topic) notices.add(topic, callback, method === 'once')
    // Any other event is the map's, and without a map it never happens.
    else if (host.on || host[method])
      (host[method] ?? missing(`reearth.${method}("${type}")`))(type, callback)
  }

  const host = (supplied ?? {}) as EventMethods
  const isWidget = state.self.extensionType === 'widget'
  const naturalWidth = isWidget ? 'auto' : undefined
  const describe = () => ({ ...state.self, property: state.property })
  function widget() {
    if (!isWidget) return undefined
    const extended = { horizontally: false, vertically: false }
    // Not enumerable, so that the widget can still be sent or stored as data.
    return Object.defineProperty({ ...describe(), layout: state.layout, extended }, 'moveTo', {
      value: moveTo,
    })
  }
  const block = () => (isWidget ? undefined : describe())
  const postMessage = (id: string, message: unknown) =>
    void mortise.call(RELAY, 'postMessage', id, asJson(message)).catch(console.error)

  const { storage } = mortise
  const clientStorage = {
    getAsync: storage.get,
    setAsync: storage.set,
    deleteAsync: storage.delete,
    keysAsync: storage.keys,
    dropStoreAsync: storage.clear,
  }

  const reearth = {
    version: '1.0.0',
    apiVersion: '2.0.0',
    engine: { name: 'mortise' },
    ui: {
      ...view('ui', () => ({ width: naturalWidth })),
      resize: (width: Size, height: Size, extended?: boolean) =>
        mortise.ui.update({
          width: width ?? naturalWidth,
          height,
          ...(extended == null ? {} : { extended }),
        }),
    },
    modal: view('modal', () => ({ clickBgToClose: false })),
    popup: view('popup'),
    extension: {
      ...events({ message: 'reearth.message', extensionMessage: 'reearth.extensionMessage' }),
      postMessage,
      get list() {
        return state.list
      },
      get widget() {
        return widget()
      },
      get block() {
        return block()
      },
    },
    data: { clientStorage },

    clientStorage,
    plugin: { ...state.self, id: state.self.pluginId },
    plugins: {
      postMessage,
      get instances() {
        return state.list
      },
    },
    get widget() {
      return widget()
    },
    get block() {
      return block()
    },
  }
  const viewer = {
    viewport,
    interactionMode: mapApi('reearth.viewer.interactionMode'),
    ...events({ resize: 'reearth.resize' }),
  }
  Object.defineProperties(reearth, withMapApis(host, { viewer, viewport }))
  return Object.assign(reearth, { on: api1Event('on'), once: api1Event('once'), off: api1Event('off') })
}
