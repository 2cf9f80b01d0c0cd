import { Engine, PluginManager } from 'mortise-engine'
import {
  CommandsPlugin,
  Contributions,
  KeybindingsPlugin,
  LanguagesPlugin,
  SettingsPlugin,
} from 'mortise-engine/contributions'
import {
  AppPlugin,
  ConfigPlugin,
  EventbusPlugin,
  PermissionPlugin,
  StorePlugin,
} from 'mortise-engine/services'
import { OwnCommands } from './commands/own.js'
import { Compiler2018 } from './compiler/compiler-2018.js'
import { createSolcWorker, Solidity } from './compiler/solidity.js'
import { Editor } from './editor/editor.js'
import { EditorPane } from './editor/pane.js'
import { FileManager } from './files/file-manager.js'
import { Workspace } from './files/workspace.js'
import { Catalog } from './plugins/catalog.js'
import { RemotePlugins } from './plugins/remote.js'
import { SidePanel } from './shell/side-panel.js'
import { StatusBar } from './shell/status-bar.js'
import { Terminal } from './shell/terminal.js'
import { Theme } from './shell/theme.js'
import { messageOf } from './text.js'

/** The engine, and the parts of the host that the interface is built on. */
export type Workbench = Awaited<ReturnType<typeof createWorkbench>>

/** Makes the engine, and starts the host's own plugins in it. */
export async function createWorkbench() {
  const engine = new Engine()
  const manager = new PluginManager()
  const permissions = new PermissionPlugin()
  manager.canCall = (...question) => permissions.ask(...question)

  const workspace = new Workspace()
  const pane = new EditorPane(workspace)
  const theme = new Theme()
  const app = new AppPlugin()
  const sidePanel = new SidePanel(app)
  const terminal = new Terminal()
  const statusBar = new StatusBar()
  const solidity = new Solidity(workspace)
  const editor = new Editor(workspace, pane)
  const started = [
    theme,
    statusBar,
    permissions,
    app,
    sidePanel,
    terminal,
    new FileManager(workspace),
    editor,
    solidity,
    new Compiler2018(app),
  ]
  const config = new ConfigPlugin()
  const contributed = {
    commands: new CommandsPlugin(),
    keybindings: new KeybindingsPlugin(),
    settings: new SettingsPlugin(),
    languages: new LanguagesPlugin(),
    own: new OwnCommands(),
  }
  // The first call to one of these starts it.
  const onDemand = [config, new StorePlugin(), new EventbusPlugin(), createSolcWorker()]

  engine.onDiagnostic(({ plugin, message }) => terminal.print('warn', plugin, message))
  engine.register([manager, ...started, ...onDemand, ...Object.values(contributed)])
  for (const { name } of started) await manager.activatePlugin(name)
  statusBar.follow(solidity.profile)
  engine.onRegistration = ({ profile }) => statusBar.follow(profile)

  const catalog = new Catalog(engine, manager, (name) =>
    Promise.all([config.clear(name), permissions.revoke({ from: name }), permissions.revoke({ to: name })]),
  )
  catalog.failed.listen((name, reason) => terminal.print('error', name, reason))
  const remote = new RemotePlugins(engine, catalog)
  return {
    engine,
    manager,
    permissions,
    catalog,
    remote,
    workspace,
    pane,
    solidity,
    sidePanel,
    terminal,
    theme,
    editor,
    statusBar,
    contributions: new Contributions(engine),
    ...contributed,
    /** What puts a plugin's failure in the terminal. */
    reportFor: (plugin: string) => (error: unknown) => terminal.print('error', plugin, messageOf(error)),
  }
}
