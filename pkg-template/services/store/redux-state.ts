import { failure } from '../../common/errors.js'
import { child } from '../../plugin-api/values.js'
import type { Follower, SharedState } from './shared-state.js'
import type { StateContainer, Write, WriteAction } from './state.js'

/** The state in the host's own store, which the host's actions change too. */
export class ReduxState implements SharedState {
  constructor(private readonly container: StateContainer) {}

  read(path: readonly string[]): unknown {
    return path.reduce(child, this.container.getState())
  }

  has(section: string): boolean {
    return this.read([section]) !== undefined
  }

  write(payload: Write, plugin?: string): void {
    const before = this.read([])
    this.container.dispatch({ type: 'mortise/write', payload, meta: { plugin } } satisfies WriteAction)
    if (payload.mode !== 'remove' && this.read([]) === before) {
      throw failure(
        'INVALID_ARGUMENT',
        `The host's store ignored a write to "${payload.path[0]}": pass its reducers through withPluginState.`,
      )
    }
  }

  follow(follower: Follower): () => void {
    let known = this.read([])
    let isFollowing = true
    const unsubscribe = this.container.subscribe(() => {
      // Redux still calls a listener that was removed in the course of the same dispatch.
      if (!isFollowing) return
      const state = this.read([])
      follower.note({ path: [], before: known, after: state })
      known = state
      follower.announce()
    })
    return () => {
      isFollowing = false
      unsubscribe()
    }
  }
}
