import { join } from 'node:path'
import ts from 'typescript'

const OPTIONS = {
  strict: true,
  noEmit: true,
  allowJs: true,
  checkJs: true,
  skipLibCheck: true,
  jsx: ts.JsxEmit.Preserve,
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.NodeNext,
  moduleDetection: ts.ModuleDetectionKind.Force,
  types: ['node'],
}

/**
 * Gives the compiler's complaints about each block, in order. A `whole` block is checked in full; of any
 * other only the syntax and the imports from the package count.
 */
export function compile(workspace, blocks) {
  const paths = blocks.map(({ code, language, files }) => {
    const name = `example.${language}`
    return join(workspace.folder({ ...files, [name]: code }), name)
  })
  const program = ts.createProgram(paths, OPTIONS)
  return blocks.map(({ whole }, index) => {
    const source = program.getSourceFile(paths[index])
    const ours = source.statements.filter((node) => node.moduleSpecifier?.text.startsWith('mortise-engine'))
    const counts = ({ start }) =>
      whole || ours.some((node) => node.getStart(source) <= start && start < node.end)
    return [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source).filter(counts),
    ].map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
  })
}
