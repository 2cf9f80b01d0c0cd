import { Play } from 'lucide'
import { h, icon } from '../dom.js'
import type { Workspace } from '../files/workspace.js'
import type { Solidity } from './solidity.js'

/** The button that compiles the open Solidity file. The command `workbench.compile` presses it. */
export function compileButton(workspace: Workspace, solidity: Solidity, onError: (error: unknown) => void) {
  const button = h(
    'button',
    {
      class: 'primary',
      title: 'Compile (Ctrl+S)',
      'aria-keyshortcuts': 'Control+S Meta+S',
      onclick: compile,
    },
    icon(Play),
    'Compile',
  )

  function compile() {
    if (!button.hidden && !button.ariaBusy) solidity.compile(workspace.current!).catch(onError)
  }

  const update = () => (button.hidden = !/\.sol$/i.test(workspace.current ?? ''))
  workspace.changed.listen(update)
  update()
  solidity.busy.listen((busy) => (button.ariaBusy = busy ? 'true' : null))
  return button
}
