/** The one of `names` that `word` is a likely slip for: it differs by case, or by two letters at most. */
export function meantName(word: string, names: readonly string[]): string | undefined {
  if (names.includes(word)) return undefined
  return names.find((name) => isWithin(word.toLowerCase(), name.toLowerCase(), name.length >= 5 ? 2 : 1))
}

function isWithin(first: string, second: string, edits: number): boolean {
  if (Math.abs(first.length - second.length) > edits) return false
  let same = 0
  while (same < first.length && first[same] === second[same]) same++
  if (same === first.length && same === second.length) return true
  if (edits === 0) return false
  const [rest, otherRest] = [first.slice(same), second.slice(same)]
  return (
    isWithin(rest.slice(1), otherRest.slice(1), edits - 1) ||
    isWithin(rest.slice(1), otherRest, edits - 1) ||
    isWithin(rest, otherRest.slice(1), edits - 1)
  )
}
