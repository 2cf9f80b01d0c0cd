// A plugin on the client of 2018, which tells the probe all that it hears.
const extension = new window.RemixExtension()
const note = (...values) => extension.call('probe', 'note', values, () => {})

for (const [plugin, event] of [
  ['app', 'focus'],
  ['app', 'unfocus'],
  ['compiler', 'compilationFinished'],
  ['txlistener', 'newTransaction'],
]) {
  extension.listen(plugin, event, (values) => note(event, values))
}
extension.call('probe', 'caller', [], (_, result) => {
  extension.call('probe', 'absent', [], (error) => note(result, error))
})
