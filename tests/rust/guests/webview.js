import { PluginClient } from '@remixproject/plugin'
import { createClient } from '@remixproject/plugin-webview'
import { equip } from './equip.js'

createClient(equip(new PluginClient()))
