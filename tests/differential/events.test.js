import { same } from './harness.js'

/** Like `same`, with the active plugins `files`, `a`, `b` and `c`; `hear(label)` is a logging listener. */
function sameEvents(name, program) {
  same(name, async (ide) => {
    const [files, a, b, c] = ['files', 'a', 'b', 'c'].map((each) => ide.plugin(each))
    const { manager } = await ide.start([files, a, b, c])
    const hear =
      (label) =>
      (...payload) =>
        ide.log(label, payload)
    await program({ ...ide, manager, files, a, b, c, hear })
  })
}

sameEvents('listeners hear an event during emit, in the order they came', ({ files, a, b, c, hear, log }) => {
  for (const listener of [c, a, files, b]) log(listener.on('files', 'saved', hear(listener.name)))
  log(files.emit('saved', 1, undefined, [2], 3, 4, 5))
  files.emit('saved')
  files.emit('other', 1)
  a.emit('saved', 1)
})

sameEvents('a second on or once from the same plugin is ignored', ({ files, a, hear }) => {
  a.on('files', 'saved', hear('first'))
  a.on('files', 'saved', hear('second'))
  a.once('files', 'saved', hear('third'))
  files.emit('saved', 1)
  files.emit('saved', 2)
})

sameEvents('an event is replayed only if it had a listener', ({ files, a, b, c, hear }) => {
  files.emit('saved', 'unheard')
  a.on('files', 'saved', hear('a'))
  files.emit('saved', 'first')
  files.emit('saved', 'last', 2)
  b.on('files', 'saved', hear('b'))
  a.off('files', 'saved')
  b.off('files', 'saved')
  files.emit('saved', 'after they left')
  c.on('files', 'saved', hear('c'))
})

sameEvents('an ignored second on still gets the replay', ({ files, a, hear }) => {
  a.on('files', 'saved', hear('first'))
  files.emit('saved', 1)
  a.on('files', 'saved', hear('second'))
  files.emit('saved', 2)
})

sameEvents('a replay uses up a once', ({ files, a, b, hear }) => {
  a.once('files', 'saved', hear('a'))
  files.emit('saved', 1)
  b.once('files', 'saved', hear('b'))
  files.emit('saved', 2)
})

sameEvents('after off, a plugin can listen again, at the end of the line', ({ files, a, b, hear }) => {
  a.on('files', 'saved', hear('a'))
  b.on('files', 'saved', hear('b'))
  a.off('files', 'saved')
  a.off('files', 'saved')
  a.on('files', 'saved', hear('a again'))
  files.emit('saved', 1)
})

sameEvents('deactivation forgets an emitter’s replay and keeps its listeners', async (ide) => {
  const { files, a, b, hear, manager } = ide
  a.on('files', 'saved', hear('a'))
  files.emit('saved', 1)
  await manager.deactivatePlugin('files')
  b.on('files', 'saved', hear('b'))
  await manager.activatePlugin('files')
  files.emit('saved', 2)
})

sameEvents('deactivation drops a plugin’s own listeners', async ({ files, a, b, hear, manager }) => {
  a.on('files', 'saved', hear('a'))
  b.on('files', 'saved', hear('b'))
  await manager.deactivatePlugin('a')
  await manager.activatePlugin('a')
  files.emit('saved', 1)
})

same('a plugin can listen to one that is not registered yet', async ({ plugin, start, log }) => {
  const [app, late] = [plugin('app'), plugin('late')]
  const { engine, manager } = await start([app])
  app.on('late', 'ready', log)
  engine.register(late)
  await manager.activatePlugin('late')
  late.emit('ready', 1)
})

sameEvents('an emit from inside a listener is delivered first', ({ files, a, b, c, hear }) => {
  a.on('files', 'saved', (depth) => depth < 2 && files.emit('saved', depth + 1))
  b.on('files', 'saved', hear('b'))
  files.emit('saved', 0)
  c.on('files', 'saved', hear('replay'))
})

sameEvents('a listener that joins during an emit gets the previous payload', ({ files, a, b, hear }) => {
  a.on('files', 'saved', (count) => count === 2 && b.on('files', 'saved', hear('b')))
  for (const count of [1, 2, 3]) files.emit('saved', count)
})

sameEvents('a listener that leaves during an emit does not disturb the next', ({ files, a, b, hear }) => {
  a.on('files', 'saved', () => a.off('files', 'saved'))
  b.on('files', 'saved', hear('b'))
  files.emit('saved', 1)
  files.emit('saved', 2)
})

sameEvents('a number names the same event as its text', ({ files, a, hear }) => {
  a.on('files', 7, hear('a'))
  files.emit('7', 1)
  files.emit(7, 2)
})

same('the queue event lists a plugin’s pending calls', async ({ plugin, start, log }) => {
  const app = plugin('app')
  await start([app, plugin('files', { read: async () => {} })])
  app.on('files', 'queue', (queue) => log(queue.map(({ method, request }) => [method, request.from])))
  await Promise.all([app.call('files', 'read'), app.call('files', 'read')])
})
