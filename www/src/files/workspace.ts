import { settings, Shelf } from '../shelf.js'
import { Signal } from '../signal.js'
import { samples } from './samples.js'

/** A change to the workspace, named as the event of `fileManager` that announces it. */
export type Change =
  | [event: 'fileAdded' | 'fileSaved' | 'fileRemoved' | 'fileClosed' | 'folderAdded', path: string]
  | [event: 'currentFileChanged', path: string]
  | [event: 'fileRenamed', from: string, to: string, isFolder: boolean]
  | [event: 'noFileSelected']

const MAX_PATH_LENGTH = 1024

/** The one spelling of a path: `a/b.sol`, with the root as the empty string. */
export function normalize(path: string): string {
  if (typeof path !== 'string') throw new Error(`A path must be a string, not ${typeof path}.`)
  if (path.length > MAX_PATH_LENGTH) throw new Error(`A path has at most ${MAX_PATH_LENGTH} characters.`)
  const parts: string[] = []
  for (const part of path.split(/[\\/]/)) {
    if (part === '..' && !parts.pop()) throw new Error(`"${path}" is outside the workspace.`)
    if (part && part !== '.' && part !== '..') parts.push(part)
  }
  return parts.join('/')
}

/** Whether `path` is `folder`, or lies in it. */
export const isWithin = (path: string, folder: string) => path === folder || path.startsWith(`${folder}/`)

/** The user's files, and which of them is open. Every path given to it is already normalized. */
export class Workspace {
  readonly changed = new Signal<Change>()
  current: string | undefined
  /** A file is stored under its path; a folder made by `mkdir` under its path and a slash. */
  readonly #shelf = new Shelf('files')

  constructor() {
    const last = settings.get('open')
    if (last === undefined && !this.#shelf.names().length) {
      for (const [path, text] of Object.entries(samples)) this.#shelf.set(path, text)
    }
    const wanted = last ?? 'README.md'
    if (this.isFile(wanted)) this.open(wanted)
    this.#shelf.watch((name, existed) => {
      if (this.isFile(name)) this.changed.fire(existed ? 'fileSaved' : 'fileAdded', name)
      else if (this.#shelf.get(name) === undefined) this.#removed(normalize(name))
      else this.changed.fire('folderAdded', normalize(name))
    })
  }

  isFile(path: string): boolean {
    return !path.endsWith('/') && this.#shelf.get(path) !== undefined
  }

  /** The path of every file. */
  files(): string[] {
    return this.#shelf.names().filter((name) => this.isFile(name))
  }

  /** The paths directly inside a folder, folders first. */
  list(folder: string): { path: string; isDirectory: boolean }[] {
    if (folder && this.isFile(folder)) throw new Error(`"${folder}" is a file, not a folder.`)
    const prefix = folder && `${folder}/`
    const names = folder ? this.#existing(folder) : this.#shelf.names()
    const children = new Set(names.map((name) => name.slice(prefix.length).split('/')[0]))
    return [...children]
      .filter(Boolean)
      .map((child) => ({ path: prefix + child, isDirectory: !this.isFile(prefix + child) }))
      .toSorted((a, b) => Number(b.isDirectory) - Number(a.isDirectory))
  }

  read(path: string): string {
    const text = this.#shelf.get(path)
    if (text === undefined) throw new Error(`There is no file "${path}".`)
    return text
  }

  write(path: string, text: string): void {
    if (typeof text !== 'string') throw new Error(`The content of "${path}" must be a string.`)
    const existed = this.isFile(path)
    if (!existed) this.#checkFree(path)
    this.#shelf.set(path, text)
    this.changed.fire(existed ? 'fileSaved' : 'fileAdded', path)
  }

  /** Makes an empty file, and refuses to replace one. */
  create(path: string): void {
    this.#checkFree(path)
    this.write(path, '')
  }

  /** `path` if a file can be made there, or else a name at the root that nothing has. */
  freeName(path: string): string {
    const names = this.#shelf.names()
    let free = path
    for (let copy = 1; names.some((name) => isWithin(name, free) || isWithin(free, name)); copy++) {
      free = `unsaved-${copy}-${path.split('/').at(-1)}`
    }
    return free
  }

  mkdir(path: string): void {
    this.#checkFree(path)
    this.#shelf.set(`${path}/`, '')
    this.changed.fire('folderAdded', path)
  }

  /** Moves a file or a folder: all of it, or none. */
  rename(from: string, to: string): void {
    const names = this.#existing(from)
    if (to === from) return
    if (isWithin(to, from)) throw new Error(`"${from}" cannot be moved into itself.`)
    this.#checkFree(to)
    const moved = (name: string) => to + name.slice(from.length)
    try {
      for (const name of names) this.#shelf.set(moved(name), this.read(name))
    } catch (error) {
      for (const name of names) this.#shelf.delete(moved(name))
      throw error
    }
    for (const name of names) this.#shelf.delete(name)
    this.changed.fire('fileRenamed', from, to, !this.isFile(to))
    if (this.current && isWithin(this.current, from)) this.open(moved(this.current))
  }

  remove(path: string): void {
    for (const name of this.#existing(path)) this.#shelf.delete(name)
    this.#removed(path)
  }

  open(path: string): void {
    this.read(path)
    this.current = path
    settings.prefer('open', path)
    this.changed.fire('currentFileChanged', path)
  }

  close(): void {
    const closed = this.current
    if (!closed) return
    this.current = undefined
    settings.prefer('open', '')
    this.changed.fire('fileClosed', closed)
    this.changed.fire('noFileSelected')
  }

  #removed(path: string): void {
    if (this.current && !this.isFile(this.current)) this.close()
    this.changed.fire('fileRemoved', path)
  }

  #existing(path: string): string[] {
    const names = this.#shelf.names().filter((name) => isWithin(name, path))
    if (!names.length) throw new Error(`There is no file or folder "${path}".`)
    return names
  }

  #checkFree(path: string): void {
    if (!path) throw new Error('A file or folder needs a name.')
    for (const name of this.#shelf.names()) {
      if (isWithin(name, path)) throw new Error(`"${path}" already exists.`)
      if (isWithin(path, name)) throw new Error(`"${name}" is a file, not a folder.`)
    }
  }
}
