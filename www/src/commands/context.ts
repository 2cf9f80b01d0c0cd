import type { ContextValues } from 'mortise-engine/contributions'
import type { Workbench } from '../workbench.js'

/** The context keys that describe a file or a folder, named as in VS Code. */
export function contextOf({ languages, workspace }: Workbench, path: string | undefined): ContextValues {
  const name = path?.split('/').at(-1)
  return {
    resourcePath: path,
    resourceFilename: name,
    resourceExtname: name?.match(/\.[^.]+$/)?.[0],
    resourceLangId: path && languages.languageOf(path),
    explorerResourceIsFolder: path !== undefined && !workspace.isFile(path),
  }
}

/** Keeps the context true of the open file. */
export function followOpenFile(workbench: Workbench): void {
  const { contributions, workspace } = workbench
  function update() {
    const context = contextOf(workbench, workspace.current)
    contributions.setContext({ ...context, editorLangId: context.resourceLangId })
  }
  workspace.changed.listen(update)
  // A plugin may bring the file's language.
  contributions.watch(update)
  update()
}
