/** Starts a guest in a frame or a worker, and gives the window or worker once its script can hear. */
export async function spawn(kind, url) {
  if (kind === 'worker') return new Worker(url, { type: 'module' })
  const frame = Object.assign(document.createElement('iframe'), { src: url })
  await new Promise((resolve) => (document.body.appendChild(frame).onload = resolve))
  return frame.contentWindow
}

/** Starts a guest and hands it `count` private ports. Gives their other ends. */
export async function spawnWithPorts(kind, url, count) {
  const channels = Array.from({ length: count }, () => new MessageChannel())
  const guest = await spawn(kind, url)
  guest.postMessage('ports', { targetOrigin: '*', transfer: channels.map(({ port2 }) => port2) })
  return channels.map(({ port1 }) => port1)
}

/** In a guest: the ports of `spawnWithPorts`. */
export function receivePorts() {
  return new Promise((resolve) => addEventListener('message', ({ ports }) => resolve(ports), { once: true }))
}
