/** The web's error type, whose kind is in its name. */
export class DOMException extends Error {
  constructor(message = '', name = 'Error') {
    super(message)
    Object.defineProperty(this, 'name', { value: String(name), configurable: true })
  }
}
