import type { Workbench } from '../workbench.js'

/** Gives each declared view a tab before its plugin is loaded, and starts the plugin when that tab is picked. */
export function offerDeclaredViews({ contributions, catalog, sidePanel }: Workbench): void {
  function start(name: string) {
    if (['waiting', 'failed'].includes(catalog.stateOf(name))) void catalog.turnOn(name)
  }
  function update() {
    const views = contributions
      .views(sidePanel.name)
      .filter(({ owner }) => catalog.listings.has(owner) && catalog.isWanted(owner))
    sidePanel.offer(new Map(views.map(({ owner, name }) => [owner, name])))
  }
  sidePanel.asked.listen(start)
  contributions.watch(update)
  catalog.changed.listen(update)
}
