// Runs in a hidden frame with a view's policy, and makes a script's requests.
import { receive, send } from '../../network/exchange.js'
import type { FromFetcher, ToFetcher } from '../../network/frame-messages.js'

const running = new Map<number, AbortController>()
const tell = (message: FromFetcher) => parent.postMessage(message, '*')

addEventListener('message', async ({ source, data }: MessageEvent<ToFetcher>) => {
  if (source !== parent) return
  const { id } = data
  if (data.type === 'abort') return running.get(id)?.abort()
  const controller = new AbortController()
  running.set(id, controller)
  try {
    const response = await send(data.request, controller.signal, 'follow')
    tell({ type: 'answer', id, incoming: await receive(response, data.maxSize) })
  } catch (error) {
    const { message, code } = error as Error & { code?: unknown }
    tell({ type: 'failure', id, message, isTooLarge: code === 'LIMIT_EXCEEDED' })
  } finally {
    running.delete(id)
  }
})
tell({ type: 'ready' })
