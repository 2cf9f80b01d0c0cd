import assert from 'node:assert/strict'
import { setTimeout as sleep } from 'node:timers/promises'
import { until } from '../../support/index.js'
import { it } from './it.js'

const options = { reconnectDelay: 50, queueTimeout: 600_000 }

const drop = (guest) => guest.run(({ socket }) => socket.terminate())

export function sockets(rig) {
  const untilNotOpen = () =>
    rig.host.until(({ guests }) => guests.guest.socket?.readyState !== WebSocket.OPEN)

  /** No condition shows that nothing will happen, so this waits for several reconnection delays. */
  async function assertNoAttempt() {
    const { length } = rig.peer.attempts
    await sleep(options.reconnectDelay * 6)
    assert.equal(rig.peer.attempts.length, length)
  }

  it('a socket that drops twice reconnects twice; its call rejects, and events come once', async () => {
    let guest = await rig.start('plugin-ws', {}, options)
    assert.equal(await rig.host.run(({ guests }) => guests.guest.socket.readyState), 1)
    await guest.hear('files', 'changed')
    for (let round = 0; round < 2; round++) {
      const { rejected } = await rig.hang(guest, 'DISCONNECTED')
      await drop(guest)
      await rejected
      guest = await rig.arrival()
      await rig.host.reconnected()
      await guest.hear('files', 'changed')
    }
    await rig.host.emit('files', 'changed', 'once')
    assert.deepEqual(await guest.heard(), [['once']])
    assert.equal(rig.peer.attempts.length, 3)
  })

  it('calls in the gap reject at once, and events in it trouble no one', async () => {
    const guest = await rig.start('plugin-ws', {}, { ...options, reconnectDelay: 20_000 })
    await guest.hear('files', 'changed')
    await drop(guest)
    await untilNotOpen()
    await assert.rejects(rig.host.call('guest', 'echo'), { code: 'DISCONNECTED' })
    await rig.host.hear('files', 'changed')
    await rig.host.emit('files', 'changed', 1)
    assert.deepEqual(await rig.host.heard(), [[1]])
    assert.equal(rig.peer.attempts.length, 1)
  })

  it('each failed attempt doubles the wait, until the peer is back', async () => {
    const guest = await rig.start('plugin-ws', {}, options)
    const { peer } = rig
    peer.refusing = true
    await drop(guest)
    await until(() => peer.attempts.length >= 4)
    peer.refusing = false
    await rig.host.reconnected()
    // A loaded machine only lengthens a wait. The tenth is for the grain of timers.
    const [, first, second, third, fourth] = peer.attempts
    assert.ok(second - first >= 90 && third - second >= 180 && fourth - third >= 360, String(peer.attempts))
  })

  it('a peer that comes back silent is dropped at the deadline, and dialled again', async () => {
    const guest = await rig.start('plugin-ws', {}, options)
    const setDeadline = (connectTimeout) =>
      rig.host.run(({ guests }, options) => guests.guest.setOptions(options), { connectTimeout })
    await setDeadline(200)
    rig.peer.silent = true
    await drop(guest)
    await until(() => rig.peer.attempts.length >= 3)
    await setDeadline(30_000)
    rig.peer.silent = false
    assert.deepEqual(await rig.host.reconnected(), [])
  })

  it('deactivation in the gap stops the attempts', async () => {
    const guest = await rig.start('plugin-ws', {}, { ...options, reconnectDelay: 150 })
    await rig.host.run(({ guests, manager }) => {
      guests.guest.socket.addEventListener('close', () => setTimeout(() => manager.deactivatePlugin('guest')))
    })
    await drop(guest)
    await until(async () => (await rig.host.row()).state === 'inactive')
    await assertNoAttempt()
  })

  it('a peer that closes normally is not dialled again, and its call rejects', async () => {
    const guest = await rig.start('plugin-ws', {}, options)
    const { rejected } = await rig.hang(guest, 'DISCONNECTED')
    await guest.run(({ socket }) => socket.close(1000))
    await rejected
    await assertNoAttempt()
    assert.equal(rig.peer.attempts.length, 1)
  })
}
