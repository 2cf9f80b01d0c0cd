// A host's process. It commits each offence that its parent names, and reports what came of it.
import { createHost } from '../support.js'
import { OFFENCES } from './offences.js'

process.on('message', async (name) => {
  let dispose
  const host = await createHost({ after: (step) => (dispose = step) })
  await host.run('good', 'let calls = 0; mortise.expose({ count: () => ++calls })', { thread: 'host' })
  const offence = OFFENCES[name].commit(host).then(String, (error) => error.message)
  const during = await host.call('good', 'count')
  const outcome = { message: await offence, answers: [during, await host.call('good', 'count')] }
  await dispose()
  process.send(outcome)
})
