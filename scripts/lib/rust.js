// Finds or makes a Rust toolchain that builds for wasm, and puts it on this process's PATH.
import { copyFileSync, existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { ask, cache, preferFolder, run, say, which } from './shell.js'
import { ensurePackages, runAsRoot } from './system.js'

export const WASM = 'wasm32-unknown-unknown'

const DEBIAN_RUSTC = '/usr/bin/rustc'
const DEBIAN_PACKAGES = ['rustc-web', 'cargo-web', 'rust-web-src', 'rust-web-clippy', 'rustfmt-web']
const DEBIAN_PROGRAMS = ['cargo', 'cargo-clippy', 'cargo-fmt', 'clippy-driver', 'rustc', 'rustdoc', 'rustfmt']
const ADVICE = `Install Rust with rustup, then run: rustup target add ${WASM}`

let ready = false

/** Takes what works already, then rustup's target, then Debian's compiler with a std built from source. */
export function ensureRust() {
  if (ready) return
  const rustc = which('rustc')
  const ownWorks = rustc !== DEBIAN_RUSTC && buildsWasm('rustc')
  if (!ownWorks && (buildsWasm(DEBIAN_RUSTC) || !addRustupTarget())) useDebianRust()
  ready = true
}

/** Makes sure that a published crate's program is on PATH, in the given version if one is named. */
export function ensureCargoTool(program, { crate = program, version } = {}) {
  const tools = join(cache, 'tools')
  const found = () => {
    const answer = ask(program, ['--version'])
    return answer !== undefined && (!version || answer.split(/\s/).includes(version))
  }
  if (found()) return
  preferFolder(join(tools, 'bin'))
  if (found()) return
  ensureRust()
  say(`Compiling ${crate} into ${tools}, once; it takes a few minutes`)
  // These tools do little work, so a short compile matters more than their speed.
  const env = { ...process.env, CARGO_PROFILE_RELEASE_OPT_LEVEL: '1', CARGO_PROFILE_RELEASE_LTO: 'off' }
  run('cargo', ['install', '--force', '--root', tools, version ? `${crate}@${version}` : crate], { env })
}

/** Compiling an empty crate also finds a std that another version of the compiler left behind. */
function buildsWasm(rustc) {
  const args = ['-', '--target', WASM, '--crate-type', 'lib', '--emit', 'mir=-']
  return ask(rustc, args, { input: '' }) !== undefined
}

function addRustupTarget() {
  if (!which('rustup')) return false
  say(`Adding the ${WASM} target with rustup`)
  return ask('rustup', ['target', 'add', WASM], { timeout: 300_000 }) !== undefined && buildsWasm('rustc')
}

function useDebianRust() {
  ensurePackages(DEBIAN_PACKAGES, ADVICE)
  const [, llvm] = ask(DEBIAN_RUSTC, ['-vV']).match(/LLVM version: (\d+)/)
  ensurePackages([`lld-${llvm}`], ADVICE)
  process.env.CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER = `wasm-ld-${llvm}`

  // Links, because /usr/bin at the front of PATH would also replace the user's node and git.
  const links = join(cache, 'debian-rust')
  mkdirSync(links, { recursive: true })
  for (const program of DEBIAN_PROGRAMS) {
    if (!existsSync(join(links, program))) symlinkSync(join('/usr/bin', program), join(links, program))
  }
  preferFolder(links)
  if (!buildsWasm(DEBIAN_RUSTC)) installStd()
}

/** Builds std for wasm once, so that the project itself needs no unstable flag. */
function installStd() {
  say(`Compiling Rust's standard library for ${WASM}, once; it takes about a minute`)
  const crate = join(cache, 'std')
  rmSync(crate, { recursive: true, force: true })
  run('cargo', ['new', '--lib', '--vcs', 'none', '--name', 'empty', crate], { cwd: cache })
  const env = {
    ...process.env,
    CARGO_TARGET_DIR: join(crate, 'target'),
    RUSTC_BOOTSTRAP: '1',
    RUSTFLAGS: `-Zforce-unstable-if-unmarked -Cembed-bitcode=yes --remap-path-prefix=${homedir()}=`,
  }
  run('cargo', ['build', '--release', '--target', WASM, '-Zbuild-std=std,panic_abort,test'], {
    cwd: crate,
    env,
  })

  const built = join(crate, 'target', WASM, 'release/deps')
  const staged = join(crate, WASM)
  mkdirSync(join(staged, 'lib'), { recursive: true })
  for (const file of readdirSync(built).filter((name) => /^lib(?!empty-).*\.(rlib|rmeta)$/.test(name))) {
    copyFileSync(join(built, file), join(staged, 'lib', file))
  }
  const installed = join(ask(DEBIAN_RUSTC, ['--print', 'sysroot']), 'lib/rustlib', WASM)
  runAsRoot(`put the standard library in ${installed}`, [
    ['rm', '-rf', installed],
    ['cp', '-r', staged, installed],
  ])
}
