// Imported once for each library, under a different query string, so that neither shapes the other's compiled code.
import { timeEach } from './measure.js'

const trigger = (bus, value) => bus.trigger('file:saved', value)
const triggerSync = (bus, value) => bus.triggerSync('file:saved', value)
const onAndOff = (bus) => bus.on('file:closed', trigger).off('file:closed', trigger)

export const cases = {
  '`trigger`, 1 listener': { run: trigger, listeners: 1 },
  '`trigger`, 10 listeners': { run: trigger, listeners: 10 },
  '`trigger`, no listener': { run: trigger, listeners: 0 },
  '`trigger` through a proxy': { run: trigger, listeners: 1, proxied: true },
  '`triggerSync`, 1 listener': { run: triggerSync, listeners: 1 },
  '`triggerSync`, 10 listeners': { run: triggerSync, listeners: 10 },
  '`triggerSync` through a proxy': { run: triggerSync, listeners: 1, proxied: true },
  '`on` and `off`': { run: onAndOff, listeners: 0, count: 2000, hasTarget: false },
}

/** Nanoseconds for one operation of a case, on a new bus of the given library. */
export async function sample({ Eventbus, EventbusProxy }, { run, listeners, proxied, count = 20_000 }) {
  const bus = new Eventbus()
  let heard = 0
  for (let other = 0; other < 50; other++) bus.on(`other:${other}`, () => {})
  for (let listener = 0; listener < listeners; listener++) bus.on('file:saved', (value) => (heard += value))
  const subject = proxied ? new EventbusProxy(bus) : bus
  const time = await timeEach(count, () => {
    for (let turn = 0; turn < count; turn++) run(subject, 1)
  })
  if (heard !== count * listeners) throw new Error(`${heard} deliveries, not ${count * listeners}`)
  return time
}
