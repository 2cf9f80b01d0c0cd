/** Buses that every importer in a process or page shares. */
import { Eventbus } from './index.js'

/** The application's main bus. */
export const eventbus = new Eventbus('mainEventbus')

/** A bus to give to a module manager. */
export const pluginEventbus = new Eventbus('pluginEventbus')

/** A bus for tests. */
export const testEventbus = new Eventbus('testEventbus')

export { eventbus as mainEventbus }
