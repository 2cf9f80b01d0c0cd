import { describe } from 'node:test'
import { allBrowserNames } from '../../support/index.js'
import { Rig } from '../rig/index.js'
import { abilities } from './abilities.js'
import { badMessages } from './bad-messages.js'
import { connecting } from './connecting.js'
import { envelope2018 } from './envelope-2018.js'
import { following } from './following.js'
import { frames } from './frames.js'
import { identity } from './identity.js'
import { isolation } from './isolation.js'
import { limits } from './limits.js'
import { notifications2018 } from './notifications-2018.js'
import { oldClientsRun } from './old-clients.js'
import { publishedClients } from './published-clients.js'
import { sockets } from './sockets.js'
import { values } from './values.js'

const suites = {
  'the published clients': publishedClients,
  'the old clients': oldClientsRun,
  'the 2018 envelope': envelope2018,
  'notifications to 2018 plugins': notifications2018,
  identity,
  connecting,
  'frames that change': frames,
  'a connection follows its client': following,
  'what a frame may do': abilities,
  values,
  isolation,
  'sockets that drop': sockets,
  'bad messages': badMessages,
  limits,
}

/** Runs every suite in one browser, which is started once. */
export function describeConnections(browserName) {
  describe(`connections in ${browserName}`, { skip: !allBrowserNames.includes(browserName) }, () => {
    const rig = new Rig(browserName)
    for (const [title, suite] of Object.entries(suites)) describe(title, () => suite(rig))
  })
}
