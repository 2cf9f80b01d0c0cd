// Runs in the frame round a view, and passes messages between the view and the host.
addEventListener('message', ({ source, data }) => {
  if (source === parent) frames[0].postMessage(data, '*')
  else if (source === frames[0]) parent.postMessage(data, '*')
})
addEventListener('focus', () => frames[0]?.focus())
