import { equip } from './equip.js'

// These clients fetch a list of origins for each message. It comes from here.
window.fetch = async () => ({ json: async () => [] })

equip(window.remixPlugin.createIframeClient({ devMode: { port: location.port }, customTheme: true }))
