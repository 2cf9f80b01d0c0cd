import { describeConnections } from './suites/index.js'

describeConnections('webkit')
