// `mortise-engine/contributions`: what plugins add to an IDE, with no user interface of its own.

export { CommandsPlugin } from './commands.js'
export { Contributions, type ContributionPoint } from './contributions.js'
export { KeybindingsPlugin } from './keybindings.js'
export { codeMirrorTransport, jsonRpcTransports } from './languages/adapters.js'
export type { LanguageChannel, LspMessage } from './languages/messages.js'
export { LanguagesPlugin } from './languages/plugin.js'
export { LanguageServerWorker } from './languages/worker.js'
export { SettingsPlugin } from './settings.js'
export type {
  BuiltInPoints,
  Command,
  ContextValues,
  Keybinding,
  KeybindingRule,
  Language,
  MenuItem,
  Setting,
  SettingSchema,
  StatusBarItem,
  View,
} from './types.js'
