import * as engine from 'mortise-engine'
import * as client from 'mortise-engine/client'
import { engineGuest, engineHost } from '../engines.js'

export const host = (methods, traits) => engineHost(engine, methods, traits)
export const guest = (methods) => engineGuest(client, client.createClient, methods)
