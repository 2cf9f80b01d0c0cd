// The projects that `new` makes, from the folders of templates/.
import { readdir, readFile, stat } from 'node:fs/promises'
import { join } from 'node:path'
import { readOwnManifest, ROOT, tarballName } from './own-package.js'

/** What stands for the plugin's name in the files of a template. */
const PLACEHOLDER = 'my-plugin'

const TEST =
  'esbuild test/plugin.test.ts --bundle --packages=external --platform=node --format=esm --sourcemap ' +
  '--outdir=build --log-level=warning && node --enable-source-maps --test build/plugin.test.js'

const CLIENT_SCRIPTS = {
  build: 'esbuild src/main.ts --bundle --format=esm --outfile=dist/main.js',
  check: 'tsc',
  test: TEST,
}

/** For each template: the folders that it is made of, and its npm scripts. */
export const TEMPLATES = {
  frame: { folders: ['shared', 'client', 'frame'], scripts: CLIENT_SCRIPTS },
  worker: { folders: ['shared', 'client', 'worker'], scripts: CLIENT_SCRIPTS },
  script: {
    folders: ['shared', 'script'],
    scripts: {
      build: 'esbuild src/main.ts --bundle --format=iife --target=es2022 --outfile=plugin/main.js',
      check: 'tsc && npm run build && mortise check plugin',
      pack: 'npm run build && mortise pack plugin',
      test: `npm run build && mortise pack plugin --out build/plugin.zip && ${TEST}`,
    },
  },
}

export type TemplateName = keyof typeof TEMPLATES

export const isTemplateName = (name: string): name is TemplateName => Object.hasOwn(TEMPLATES, name)

async function readFolder(folder: string): Promise<[path: string, text: string][]> {
  const root = join(ROOT, 'templates', folder)
  const read = async (path: string): Promise<[string, string][]> => {
    const file = join(root, path)
    // npm leaves a .gitignore out of a package.
    const name = path === 'gitignore' ? '.gitignore' : path
    return (await stat(file)).isFile() ? [[name, await readFile(file, 'utf8')]] : []
  }
  return (await Promise.all((await readdir(root, { recursive: true })).map(read))).flat()
}

async function packageJson(template: TemplateName, name: string): Promise<string> {
  const own = await readOwnManifest()
  const tools = ['@types/node', 'esbuild', 'typescript'].map((tool) => [tool, own.devDependencies[tool]])
  const manifest = {
    name: name.toLowerCase(),
    private: true,
    type: 'module',
    scripts: TEMPLATES[template].scripts,
    devDependencies: { ...Object.fromEntries(tools), [own.name]: `file:vendor/${tarballName(own)}` },
  }
  return `${JSON.stringify(manifest, null, 2)}\n`
}

/** The text files of a new project, by path. */
export async function filesOf(template: TemplateName, name: string): Promise<Map<string, string>> {
  const files = (await Promise.all(TEMPLATES[template].folders.map(readFolder))).flat()
  return new Map([
    ...files.map(([path, text]) => [path, text.replaceAll(PLACEHOLDER, name)] as const),
    ['package.json', await packageJson(template, name)],
  ])
}
