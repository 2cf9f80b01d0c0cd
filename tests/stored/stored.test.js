import { describe } from 'node:test'
import { browserNames } from '../support/index.js'
import { useHost } from './session.js'
import { faults } from './suites/faults.js'
import { formats } from './suites/formats.js'
import { tabs } from './suites/tabs.js'

for (const browser of browserNames) {
  describe(browser, () => {
    const context = useHost(browser)
    for (const suite of [formats, faults, tabs]) suite(context)
  })
}
