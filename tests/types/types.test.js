import assert from 'node:assert/strict'
import { test } from 'node:test'
import { fileURLToPath } from 'node:url'
import ts from 'typescript'

const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}.ts`, import.meta.url))

// Parsing the standard library once, not for each program, saves most of the time.
const host = ts.createCompilerHost({})
const { getSourceFile } = host
const parsed = new Map()
host.getSourceFile = (path, ...rest) => {
  if (!parsed.has(path)) parsed.set(path, getSourceFile(path, ...rest))
  return parsed.get(path)
}

/** The compiler's complaints about `names`; each `@ts-expect-error` that is not needed is one too. */
function complaints(names, options) {
  const program = ts.createProgram(
    names.map(fixture),
    {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ESNext,
      moduleResolution: ts.ModuleResolutionKind.Bundler,
      useDefineForClassFields: false,
      types: ['node'],
      lib: ['lib.es2022.d.ts', 'lib.dom.d.ts', 'lib.esnext.disposable.d.ts'],
      ...options,
    },
    host,
  )
  const diagnostics = names
    .map((name) => program.getSourceFile(fixture(name)))
    .flatMap((file) => [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)])
  return ts.formatDiagnostics(diagnostics, host)
}

const existingCode = ['api-map', 'subclasses']

for (const strict of [true, false]) {
  const mode = strict ? 'strict' : 'loose'

  test(`the fixtures of existing code are right for the Remix packages (${mode})`, () => {
    assert.equal(complaints(existingCode, { strict, paths: { 'mortise-engine': [fixture('remix')] } }), '')
  })

  test(`existing code compiles, with the same mistakes caught, and so do the additions (${mode})`, () => {
    assert.equal(complaints([...existingCode, 'untyped-client', 'additions', 'apis'], { strict }), '')
  })
}
