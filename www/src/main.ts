import { Plus } from 'lucide'
import { showContributions } from './commands/show.js'
import { compileButton } from './compiler/button.js'
import { fill, h, icon, region } from './dom.js'
import { serveLanguages } from './editor/language-servers.js'
import { showExplorer } from './files/explorer.js'
import { loadExamples } from './plugins/examples.js'
import { Installer } from './plugins/installer.js'
import { showPluginList } from './plugins/list.js'
import { Packages } from './plugins/packages.js'
import { offerDeclaredViews } from './shell/declared-views.js'
import { showDock } from './shell/dock.js'
import { arrangeRegions } from './shell/layout.js'
import { messageOf } from './text.js'
import { createWorkbench } from './workbench.js'

async function start(): Promise<void> {
  const workbench = await createWorkbench()
  const { engine, workspace, pane, solidity, terminal, theme, remote, own } = workbench
  const report = workbench.reportFor('workbench')
  const packages = new Packages(workbench)
  const installer = new Installer(workbench, packages)
  const onclick = () => installer.showDialog()
  const addButton = h(
    'button',
    { class: 'quiet labelled', 'aria-label': 'Add a plugin', onclick },
    icon(Plus),
    'Add',
  )

  const compile = compileButton(workspace, solidity, report)
  own.handle('compile', () => compile.click())
  own.handle('addPlugin', onclick)
  pane.bar.append(compile)
  showContributions(workbench)
  region('top').append(theme.button)
  offerDeclaredViews(workbench)
  serveLanguages(workbench)
  showExplorer(workbench)
  showPluginList(workbench, addButton)
  showDock(engine, terminal)
  arrangeRegions()
  installer.acceptDrops()

  await loadExamples(workbench, packages)
  remote.restore()
  await packages.restore().catch(report)
  terminal.print('info', 'workbench', 'Ready. F1 shows all commands, and F6 moves between the panels.')
  await installer.offerLinked()
}

start().catch((error) => {
  console.error(error)
  fill(region('editor'), h('p', { class: 'problem' }, `The workbench did not start. ${messageOf(error)}`))
})
