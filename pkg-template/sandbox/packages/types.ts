/** A part of a Re:Earth package, with a script of its own. */
export interface Extension {
  /** Its script is `<id>.js`. */
  id: string
  /** For the user. By default, the id. */
  name: string
  /** `widget`, `block`, `infoboxBlock` or `storyBlock`. */
  type: string
  /** As in the manifest. */
  widgetLayout?: Record<string, unknown>
  /** The property groups of its schema, each with the default values of its fields. */
  groups: { id: string; list: boolean; defaults: Record<string, unknown> }[]
}

/** The limits that a package may ask to have raised. */
export interface RequestedLimits {
  /** Milliseconds of uninterrupted work. */
  time?: number
  /** Bytes. */
  memory?: number
}

/** What a package says of itself, checked. */
export interface Manifest {
  /** Which kind of manifest it has. */
  format: 'mortise' | 'reearth'
  /** A zip with the same id is an update. */
  id: string
  /** For the user. By default, the id. */
  name: string
  /** As it was written. */
  version: string
  /** For the user, on one line. */
  description?: string
  /** What its scripts may call and hear. */
  permissions: string[]
  /** The domains that its scripts and views may reach; `*` is any. */
  network: string[]
  /** The time and memory that it needs, where the host's usual limits may not do. */
  limits?: RequestedLimits
  /** The range of versions that it runs in, for `mortise` and for each host that it names. */
  engines?: Record<string, string>
  /** A Mortise package's scripts, in the order that they run. */
  scripts: string[]
  /** What it adds to the IDE, by contribution point. */
  contributes?: Record<string, unknown>
  /** What starts it: `on:plugin.event` or `onStartupFinished`. */
  activationEvents?: string[]
  /** Plugins that start before it. It does not start without them. */
  requires?: string[]
  /** Plugins that start before it, if they can. */
  optional?: string[]
  /** A Re:Earth package's extensions. */
  extensions: Extension[]
  /** For each of those, by its id: the JSON Schema of each `group.field`, and of each group that is a list. */
  propertySchemas?: Record<string, Record<string, Record<string, unknown>>>
}

/** The application that installs packages. */
export interface HostIdentity {
  /** As manifests write it in `engines`. */
  name: string
  /** A semantic version. */
  version: string
}

/** What is known of a zip before it runs. */
export interface PackageSummary {
  /** What it says of itself, and what it asks for. */
  manifest: Manifest
  /** Of the zip, in hexadecimal. */
  sha256: string
  /** The Ed25519 public key that has signed it, in hexadecimal. Absent if it is unsigned. */
  key?: string
}

/** An installed package. */
export interface PackageInfo extends PackageSummary {
  /** The names of its plugins in the engine: one, or one for each instance of a Re:Earth extension. */
  plugins: string[]
  /** Why any of them did not start. */
  errors: Error[]
}

/** A zip, as a file input, `fetch` or `fs` gives it. */
export type ZipSource = Blob | ArrayBuffer | Uint8Array

/** The values of an instance's properties: `{ group: { field: value } }`, or a list of items for a list group. */
export type Property = Record<string, Record<string, unknown> | Record<string, unknown>[]>

/** One use of a Re:Earth extension. */
export interface Instance {
  name: string
  extension: string
  property: Property
}

/** A zip's contents. */
export interface Unpacked extends PackageSummary {
  files: Map<string, Uint8Array>
}

/** What is stored for a package. */
export interface StoredPackage extends Unpacked {
  instances: Instance[]
  /** Sets its storage apart from that of a package with the same id that it has replaced. Updates keep it. */
  storageId?: string
}
