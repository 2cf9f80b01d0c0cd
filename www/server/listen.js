import { once } from 'node:events'
import { createServer } from 'node:http'

// `localhost` may resolve to either address, so a port is free only if it is free on both.
const LOOPBACK = ['127.0.0.1', '::1']
const NO_IPV6 = ['EADDRNOTAVAIL', 'EAFNOSUPPORT']
const PORTS_TO_TRY = 20

async function listenOn(port) {
  const servers = []
  for (const address of LOOPBACK) {
    const server = createServer()
    try {
      await once(server.listen(servers[0]?.address().port ?? port, address), 'listening')
      servers.push(server)
    } catch (error) {
      if (servers.length && NO_IPV6.includes(error.code)) break
      for (const started of servers) started.close()
      throw error
    }
  }
  return servers
}

/** Listens on loopback, at the first free port from `first` on (0: any). Gives a server per address. */
export async function listen(first) {
  for (let step = 0; step < PORTS_TO_TRY; step++) {
    try {
      return await listenOn(first && first + step)
    } catch (error) {
      if (error.code !== 'EADDRINUSE') throw error
    }
  }
  throw new Error(`Ports ${first} to ${first + PORTS_TO_TRY - 1} are busy. Choose another with --port.`)
}
