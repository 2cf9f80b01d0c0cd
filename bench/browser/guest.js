import { served, workloads } from './workloads.js'

/** Runs in a frame or a worker. `connect` is a contender's `guest`. */
export function startGuest(connect) {
  let heard = 0
  const host = connect({
    ...served,
    measure: async (workload) => workloads[workload](await host),
    // After a call to the host, it has this guest's subscription too.
    ready: async () => (await host).call('echo', true),
    hear({ isLast }) {
      heard++
      if (!isLast) return
      const count = heard
      heard = 0
      void host.then(({ call }) => call('heardAll', count))
    },
  })
}
