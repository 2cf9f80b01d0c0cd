/** How many words of at least `minLength` characters a text has. */
export function countWords(text: string, minLength: number): number {
  return (text.match(/\S+/g) ?? []).filter((word) => word.length >= minLength).length
}
