import { createClient, PluginClient } from '../../../pkg-template/client/index.ts'
import { equip } from './equip.js'

createClient(equip(new PluginClient()))
