// A sandboxed script: it cannot reach the page, only `mortise` and what mortise.yml asks for.
/* global mortise */

async function count() {
  const path = await mortise.call('fileManager', 'getCurrentFile').catch(() => '')
  const text = path && (await mortise.call('fileManager', 'readFile', path))
  const words = text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []
  const counts = new Map()
  for (const word of words) if (word.length > 3) counts.set(word, (counts.get(word) ?? 0) + 1)
  const frequent = [...counts].sort((a, b) => b[1] - a[1]).slice(0, 8)
  const theme = await mortise.call('theme', 'currentTheme')
  mortise.ui.postMessage({ path, total: words.length, frequent, theme })
}

mortise.assets.text('view.html').then((html) => {
  mortise.ui.show(html)
  for (const event of ['currentFileChanged', 'fileSaved', 'noFileSelected'])
    mortise.on('fileManager', event, count)
  mortise.on('theme', 'themeChanged', count)
  return count()
})
