/**
 * Uses buses and proxies while the stack overflows, and gives what each bus then answers and counts: `[1, 1]` if it
 * still works. It closes over nothing, so that a page can run its text.
 */
export function overflowBuses({ Eventbus, EventbusProxy }) {
  const one = () => 1
  return Array.from({ length: 10 }, (_, padding) => {
    const bus = new Eventbus()
    const holder = padding % 2 ? bus : new EventbusProxy(bus)
    let names = 0
    // Tries again in each frame on the way back from an overflow, each time with a little more room.
    const dive = (...args) => {
      try {
        dive(...args)
      } catch (error) {
        // V8's regular expressions overflow with a `SyntaxError`.
        if (!['RangeError', 'InternalError', 'SyntaxError'].includes(error.name)) throw error
        // A new name takes another path through `on` than a known one.
        holder.on(`name:${names++}`, one).on('x', one).trigger('x').off('x')
      }
    }
    dive(...Array.from({ length: padding }))
    return [bus.off().on('a', one).triggerSync('a'), bus.eventCount]
  })
}
