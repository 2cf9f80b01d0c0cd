// Starts a package in a test host, to find what reading its zip cannot.
import { describe } from '../common/errors.js'
import { meantName } from '../common/spelling.js'
import { Contributions, type BuiltInPoints } from '../contributions/index.js'
import type { Manifest } from '../sandbox/index.js'
import { createTestHost, type TestHost } from '../testing/index.js'
import { warn } from './terminal.js'

const POINTS = Object.keys({
  commands: true,
  menus: true,
  keybindings: true,
  views: true,
  statusBarItems: true,
  configuration: true,
  languages: true,
  languageServers: true,
} satisfies Record<keyof BuiltInPoints, true>)

/** A host may add points of its own, so one that is not built in is only warned of. */
function acceptOtherPoints(contributions: Contributions, { contributes = {} }: Manifest): void {
  for (const point of Object.keys(contributes).filter((name) => !POINTS.includes(name))) {
    contributions.addPoint(point, (entry) => entry)
    const meant = meantName(point, POINTS)
    const advice = meant ? `Is "${meant}" meant?` : 'A host that has not added it will skip it.'
    warn(`warning: contributes.${point} is not a built-in point. ${advice}`)
  }
}

async function problemsIn(host: TestHost, zip: Uint8Array, manifest: Manifest): Promise<string[]> {
  const { id, requires = [] } = manifest
  const contributions = new Contributions(host.engine)
  acceptOtherPoints(contributions, manifest)
  for (const name of requires) {
    if (name !== id && !host.engine.isRegistered(name)) await host.stub(name)
  }
  const problems: string[] = []
  try {
    await host.addPackage(zip, { onLog() {} })
    const { methods = [] } = await host.manager.getProfile(id)
    for (const { command, method } of contributions.list('commands')) {
      if (methods.includes(method)) continue
      const exposed = methods.length > 0 ? `It exposes ${methods.join(', ')}.` : 'It exposes none.'
      problems.push(
        `The command "${command}" needs the method "${method}", which the script lacks. ${exposed}`,
      )
    }
  } catch (error) {
    problems.push(describe(error))
  }
  const skipped = host.diagnostics.filter(({ code }) => code === 'INVALID_ARGUMENT')
  return [...skipped.map(({ message }) => message), ...problems]
}

/** Throws, with every problem, if the package does not start or its contributions would not work. */
export async function tryPackage(zip: Uint8Array, manifest: Manifest): Promise<void> {
  warn(`Starting ${manifest.id} in the sandbox…`)
  const host = await createTestHost()
  const problems = await problemsIn(host, zip, manifest).finally(() => host.dispose())
  if (problems.length === 0) return
  const count = problems.length === 1 ? 'a problem' : `${problems.length} problems`
  throw new Error([`${manifest.id} has ${count}:`, ...problems].join('\n- '))
}
