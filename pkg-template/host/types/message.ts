import type { Untyped } from './api.js'
import type { PluginRequest } from './profile.js'

/** The envelope in which a host and a plugin outside the page speak. */
export interface Message {
  id: number
  action:
    'request' | 'call' | 'response' | 'emit' | 'notification' | 'on' | 'listen' | 'once' | 'off' | 'cancel'
  /** The plugin that is called or heard. */
  name: string
  /** The method or event. */
  key: string
  /** The arguments, or the result. */
  payload: Untyped
  /** In the host's requests: who calls. */
  requestInfo: PluginRequest
  error?: Error | string
}

/** What a call is made of. */
export interface RequestParams {
  name: string
  key: string
  payload: Untyped[]
}
