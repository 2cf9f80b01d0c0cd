/** An instance of `Plugin`: that of this package, of another copy of it, or of `@remixproject/engine`. */
export interface Registrable {
  readonly name: string
  profile: { name: string }
  activateService: object
  activate(): unknown
  deactivate(): unknown
  setOptions(options: object): void
}
