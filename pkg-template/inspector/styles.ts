export const STYLES = `
:host {
  --background: var(--mortise-background, light-dark(#ffffff, #1b1d22));
  --text: var(--mortise-text, light-dark(#1d2129, #e3e6ec));
  --muted: var(--mortise-muted, light-dark(#5a6270, #a0a8b6));
  --border: var(--mortise-border, light-dark(#dcdfe5, #363a44));
  --accent: var(--mortise-accent, light-dark(#1a5fd0, #7fb0ff));
  --good: light-dark(#17692f, #74d492);
  --warning: light-dark(#805200, #ecbd5c);
  --bad: light-dark(#b3202b, #ff949a);
  --raised: color-mix(in srgb, var(--text) 4%, var(--background));
  --mono: 12px ui-monospace, SFMono-Regular, Menlo, Consolas, monospace;
  display: block;
  position: relative;
  height: 100%;
  /* The size in a parent that has no height of its own. */
  contain: size;
  contain-intrinsic-size: 720px 360px;
}
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -2px; }
ul { margin: 0; padding: 0; list-style: none; }
code { font: var(--mono); unicode-bidi: isolate; }
.muted { color: var(--muted); }
.note { margin: 0; padding: 24px 12px; color: var(--muted); text-align: center; }

.shell {
  position: absolute; inset: 0; display: flex; flex-direction: column; container-type: inline-size;
  background: var(--background); color: var(--text);
  font: 13px/1.45 var(--mortise-font, system-ui, sans-serif); text-align: start;
}
.bar { display: flex; flex-wrap: wrap; padding: 0 8px 0 4px; border-bottom: 1px solid var(--border); background: var(--raised); }
.actions { display: flex; gap: 6px; align-items: center; margin-left: auto; padding: 4px 0; }
[role=tablist] { display: flex; flex-wrap: wrap; }
[role=tab] { height: 34px; border: 0; border-radius: 0; background: none; color: var(--muted); }
[role=tab]:hover { background: none; color: var(--text); }
[role=tab][aria-selected=true] { color: var(--text); box-shadow: inset 0 -2px var(--accent); }
[role=tabpanel] { display: flex; flex: 1; flex-direction: column; min-height: 0; }
.scroller { flex: 1; min-height: 0; overflow: auto; }

button, select, input:not([type=checkbox]) {
  height: 26px; padding: 0 10px; border: 1px solid var(--border); border-radius: 5px;
  background: var(--background); color: inherit; font: inherit;
}
button { cursor: pointer; white-space: nowrap; }
button:hover { background: var(--raised); }
button.primary { border-color: var(--accent); background: var(--accent); color: var(--background); font-weight: 600; }
button.primary:focus-visible { outline-offset: 1px; }
input { min-width: 0; margin: 0; accent-color: var(--accent); }
input[type=checkbox]:focus-visible { outline-offset: 1px; }
::placeholder { color: var(--muted); opacity: 1; }
.tools { display: flex; flex-wrap: wrap; gap: 6px 12px; align-items: center; padding: 6px 8px; border-bottom: 1px solid var(--border); }
.tools label { display: flex; gap: 6px; align-items: center; white-space: nowrap; }
.tools [type=search] { flex: 0 1 240px; }
.tools .count { margin-left: auto; }
form.tools input { width: 140px; font: var(--mono); }
form.tools .grow, form.tools .grow input { flex: 1 1 260px; min-width: 0; }

table { width: 100%; border-spacing: 0; font-variant-numeric: tabular-nums; }
th, td { padding: 3px 10px; border-bottom: 1px solid var(--border); text-align: start; vertical-align: baseline; white-space: nowrap; }
th { position: sticky; top: 0; background: var(--background); color: var(--muted); font-size: 12px; font-weight: 600; }
td { border-color: color-mix(in srgb, var(--border) 50%, transparent); }
td > code { display: block; width: max-content; max-width: 36ch; white-space: normal; overflow-wrap: anywhere; }
tbody tr:hover { background: var(--raised); }
.number { text-align: end; }
.wide { width: 100%; min-width: 200px; white-space: normal; overflow-wrap: anywhere; }
@container (width < 900px) { .optional { display: none; } }

.badge {
  padding: 1px 7px; border-radius: 9px; font-size: 11px; font-weight: 600; white-space: nowrap;
  color: var(--muted); background: color-mix(in srgb, currentColor 11%, var(--background));
}
.badge.good { color: var(--good); }
.badge.busy { color: var(--accent); }
.badge.warning { color: var(--warning); }
.badge.bad { color: var(--bad); }
.grants { display: flex; flex-wrap: wrap; gap: 3px 4px; }
.grants li { padding: 0 5px; border: 1px solid var(--border); border-radius: 4px; background: var(--raised); }
.missing {
  display: flex; gap: 10px; max-height: 66px; padding: 4px 10px; overflow: auto; overflow-wrap: anywhere;
  border-bottom: 1px solid var(--border); background: color-mix(in srgb, var(--warning) 9%, var(--background));
}
.missing strong { flex: none; color: var(--warning); }
.history > div { display: grid; gap: 2px; padding: 6px 10px; border-bottom: 1px solid var(--border); overflow-wrap: anywhere; }
.history:empty::before { content: 'Calls go out in the name of the manager.'; display: block; padding: 24px 12px; color: var(--muted); text-align: center; }

.waterfall .instant { fill: var(--muted); }
.waterfall .queue { fill: var(--warning); opacity: 0.45; }
.waterfall .run { fill: var(--accent); }
.waterfall .failed { fill: var(--bad); }

.graph { display: flex; flex-wrap: wrap; gap: 0 12px; align-items: start; }
.graph figure { flex: 0 1 546px; margin: 0 auto; padding: 8px 12px; }
.graph figcaption { padding-bottom: 4px; font-size: 12px; text-align: center; }
.graph table { flex: 1 1 360px; width: auto; }
.node rect { fill: var(--raised); stroke: var(--border); }
.node text { fill: var(--text); font: var(--mono); text-anchor: middle; dominant-baseline: central; }
.node.absent rect { stroke: var(--bad); stroke-dasharray: 4 3; }
.link { color: var(--muted); fill: currentColor; opacity: 0.55; }
.link path { fill: none; stroke: currentColor; }
.link.events path { stroke-dasharray: 5 4; }
.link.live { color: var(--accent); opacity: 1; }
.link.failed { color: var(--bad); }
.link.faint { opacity: 0.08; }

@media (forced-colors: active) { [role=tab][aria-selected=true] { border-bottom: 2px solid; } }
`
