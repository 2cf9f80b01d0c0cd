import type { ViewKind } from '../../script/protocol.js'
import { expect, type Callback, type Channel } from './channel.js'
import type { Listeners } from './listeners.js'

/** `mortise.ui`, `.modal` or `.popup`. */
export function createView(kind: ViewKind, hasViews: boolean, channel: Channel, notices: Listeners) {
  function topic(type: string): string {
    if (type === 'message' || type === 'close') return `${kind}.${type}`
    throw new TypeError(`mortise.${kind} has the events "message" and "close", not "${type}".`)
  }
  return {
    show(html: string, options: object = {}): void {
      expect(html, 'string', `${kind}.show`)
      if (!hasViews) throw new Error(`The ${kind} cannot be shown: the host gives this plugin no placeView.`)
      channel.send(['view', kind, 'show', { ...options, html }])
    },
    update: (options: object) => channel.send(['view', kind, 'update', { ...options }]),
    postMessage: (message: unknown) => channel.send(['view', kind, 'post', message]),
    close: () => channel.send(['view', kind, 'close']),
    on: (type: string, callback: Callback) => notices.add(topic(type), callback),
    once: (type: string, callback: Callback) => notices.add(topic(type), callback, true),
    off: (type: string, callback?: Callback) => notices.remove(topic(type), callback),
  }
}
