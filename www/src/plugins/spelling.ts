/** Whether at most `slips` added, dropped or changed letters turn `typed` into `word`. */
export function isNear(typed: string, word: string, slips: number): boolean {
  if (Math.abs(typed.length - word.length) > slips) return false
  if (typed === word) return true
  const [restTyped, restOfWord] = [typed.slice(1), word.slice(1)]
  if (typed[0] === word[0]) return isNear(restTyped, restOfWord, slips)
  return (
    isNear(restTyped, word, slips - 1) ||
    isNear(typed, restOfWord, slips - 1) ||
    isNear(restTyped, restOfWord, slips - 1)
  )
}
