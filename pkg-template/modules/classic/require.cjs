// What `require` gives: the class, as typhonjs-plugin-manager does, with the module's exports as its properties.
const { PluginManager } = require('./index.js')

module.exports = Object.assign(PluginManager, { PluginManager, default: PluginManager })
