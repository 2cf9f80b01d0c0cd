import { PluginClient } from '@remixproject/plugin'
import { createClient } from '@remixproject/plugin-iframe'
import { equip } from './equip.js'

createClient(equip(new PluginClient()))
