import { errorCode, failure } from '../../common/errors.js'
import { html } from '../../dom/build.js'
import { runtimeOf, type EngineSnapshot } from '../../host/internal.js'
import { patch } from '../patch.js'
import { clip, messageOf, preview } from '../preview.js'
import { badge, code, duration, muted, scroller } from './parts.js'
import { methodsOf, type Context, type View } from './view.js'

const HISTORY_LIMIT = 50

function parseArguments(text: string): unknown[] {
  try {
    return JSON.parse(`[${text}]`)
  } catch {
    const cause = /[‘’“”']/.test(text) ? ' Strings need straight double quotes.' : ''
    throw failure(
      'INVALID_ARGUMENT',
      `Write the arguments as JSON values with commas between: "a.sol", 2.${cause}`,
    )
  }
}

const field = (attributes: Record<string, string | true>) =>
  html('input', { autocomplete: 'off', autocapitalize: 'off', spellcheck: 'false', ...attributes })

const options = (values: readonly string[]) => values.map((value) => html('option', { value }))

/** Makes a call by hand, in the name of the manager. */
export class ConsoleView implements View {
  readonly title = 'Console'
  readonly element: HTMLElement
  readonly #context: Context
  readonly #plugin = field({ list: 'plugins', required: true })
  readonly #method = field({ list: 'methods', required: true })
  readonly #args = field({ placeholder: '"a.sol", { "optimize": true }' })
  readonly #plugins = html('datalist', { id: 'plugins' })
  readonly #methods = html('datalist', { id: 'methods' })
  readonly #history = html('div', { class: 'history', role: 'log' })

  constructor(context: Context) {
    this.#context = context
    const form = html(
      'form',
      { class: 'tools' },
      html('label', {}, 'Plugin', this.#plugin),
      html('label', {}, 'Method', this.#method),
      html('label', { class: 'grow' }, 'Arguments', this.#args),
      html('button', { class: 'primary' }, 'Call'),
      this.#plugins,
      this.#methods,
    )
    form.addEventListener('submit', (event) => {
      event.preventDefault()
      void this.#call(this.#plugin.value.trim(), this.#method.value.trim(), this.#args.value)
    })
    const results = scroller('Results')
    results.append(this.#history)
    this.element = html('div', {}, form, results)
  }

  draw({ plugins }: EngineSnapshot): void {
    patch(this.#plugins, ...options(plugins.map(({ name }) => name)))
    patch(this.#methods, ...options(methodsOf(this.#context, this.#plugin.value.trim()) ?? []))
  }

  async #call(plugin: string, method: string, args: string): Promise<void> {
    const outcome = html('div', {}, badge('waiting', 'busy'))
    this.#history.prepend(html('div', {}, code(clip(`${plugin}.${method}(${args})`)), outcome))
    this.#history.children[HISTORY_LIMIT]?.remove()
    const began = performance.now()
    try {
      const manager = this.#context.engine()?.[runtimeOf].manager?.record.plugin
      if (!manager) throw failure('NOT_REGISTERED', 'The console calls through the manager: register one.')
      const result = await manager.call(plugin, method, ...parseArguments(args))
      const took = duration(performance.now() - began)
      patch(outcome, badge('done', 'good'), ' ', code(preview(result)), muted(` in ${took}`))
    } catch (reason) {
      patch(outcome, badge(errorCode(reason), 'bad'), ` ${messageOf(reason)}`)
    }
  }
}
