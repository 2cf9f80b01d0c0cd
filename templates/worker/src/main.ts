import { createClient } from 'mortise-engine/client'
import { WordCounter } from './plugin.js'

createClient(new WordCounter())
