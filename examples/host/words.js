import { createClient, PluginClient } from '../../pkg/client/index.js'

class Words extends PluginClient {
  methods = ['count']

  async count(path) {
    const text = await this.call('files', 'read', path)
    return text.split(/\s+/).filter(Boolean).length
  }
}

createClient(new Words())
