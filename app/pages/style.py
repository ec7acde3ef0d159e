"""The look of every page."""

INK, GREY, RULE, PALE = "#1c2430", "#5d6877", "#dde2e8", "#f4f6f8"
# Blue and orange stay apart for colour-blind readers; the marks differ in shape as well.
BLUE, ORANGE, GREEN, RED = "#2262a8", "#d2570c", "#17753f", "#b3261e"

STYLE = f"""
* {{ box-sizing: border-box }}
body {{ margin: 0; background: white; color: {INK}; font: 15px/1.5 system-ui, sans-serif;
  -webkit-text-size-adjust: 100%; print-color-adjust: exact }}
main {{ max-width: 960px; margin: auto; padding: 24px 16px 48px; overflow-wrap: anywhere }}
h1 {{ font-size: 1.75rem; line-height: 1.2; margin: 0 0 .4rem }}
h2 {{ font-size: 1.25rem; margin: 2rem 0 .4rem }}
h3 {{ font-size: 1.1rem; margin: 0 0 .4rem }}
p {{ margin: .5rem 0 }}
.lines {{ white-space: pre-line }}
a {{ color: inherit; text-decoration: none }}
.command {{ margin: 0; color: {GREY}; font-family: ui-monospace, monospace }}
.note, figcaption small {{ color: {GREY}; font-size: .875rem; font-weight: normal }}
section {{ margin: 1.25rem 0; padding: 16px; border: 1px solid {RULE}; border-radius: 8px }}
pre {{ margin: .5rem 0; padding: 10px 12px; border-radius: 6px; background: {PALE};
  font: 13px/1.45 ui-monospace, monospace; overflow-x: auto }}
summary {{ margin-top: .5rem; color: {BLUE}; cursor: pointer }}

.scroll {{ margin: .6rem 0; overflow-x: auto }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums }}
th, td {{ padding: 5px 12px; border-bottom: 1px solid {RULE}; text-align: right }}
td {{ white-space: nowrap }}
th {{ font-weight: normal; overflow-wrap: normal }}
thead th {{ color: {GREY}; font-size: .875rem; vertical-align: bottom }}
tr > :first-child {{ padding-left: 0; text-align: left }}
.verdicts td, .verdicts th, .last-is-text tr > :last-child {{ text-align: left }}
.name {{ display: inline-block; width: max-content; max-width: min(22em, 36vw);
  overflow-wrap: anywhere; white-space: normal; text-align: left; vertical-align: top }}

.badge {{ padding: 1px 9px; border-radius: 1em; font-size: .875rem; font-weight: 600;
  white-space: nowrap; background: #ece6f7; color: #57399b }}
.badge.proved {{ background: #e0f3e7; color: {GREEN} }}
.badge.refuted {{ background: #fce6e4; color: {RED} }}
.badge.tested {{ background: #fdf1d3; color: #7a5600 }}

.tiles {{ display: grid; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); gap: 10px }}
.tiles div {{ padding: 10px 12px; border-radius: 8px; background: {PALE} }}
dt {{ color: {GREY}; font-size: .875rem }}
dd {{ margin: 0; font-size: 1.25rem; font-weight: 600 }}
dd small {{ display: block; color: {GREY}; font-size: .875rem; font-weight: normal }}

.figures {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(min(340px, 100%), 1fr));
  gap: 16px 28px; margin: 1rem 0 }}
figure {{ margin: 0; min-width: 0; max-width: 480px; break-inside: avoid }}
figcaption {{ margin-bottom: 4px; font-weight: 600 }}
figcaption small {{ display: block }}
figure > svg {{ display: block; width: 100%; height: auto }}
svg text {{ font-family: system-ui, sans-serif !important }}
svg path {{ stroke-linejoin: round }}
.stack {{ display: grid; gap: 12px; align-content: start }}
.key {{ display: flex; flex-wrap: wrap; gap: 2px 18px }}
.key b {{ margin-right: 5px }}

.bars {{ display: grid; grid-template-columns: fit-content(40%) 1fr auto; gap: 5px 10px;
  align-items: center; font-size: .875rem; font-variant-numeric: tabular-nums }}
.bars .name {{ width: auto; max-width: none }}
.bars > :nth-child(3n) {{ text-align: right; white-space: nowrap }}
.track {{ position: relative; height: 16px }}
.track i {{ position: absolute; inset-block: 0; border-radius: 2px; background: {BLUE} }}
.track i.limit {{ inset-block: -2px; border: 1px solid #9aa5b3; background: {PALE} }}
.gauge {{ display: inline-block; width: 56px; height: 9px; margin-left: 8px; background: {RULE} }}
.gauge i {{ left: 0; border-radius: 0 }}
.track i.bad {{ background: {RED} }}

.claim {{ display: grid; grid-template-columns: 6.5em minmax(0, 1fr); padding: 10px 0;
  border-top: 1px solid {RULE} }}
.claim p, .claim summary {{ margin: 0 0 2px }}
.claim summary {{ font-size: .875rem }}
.claim:target {{ background: {PALE} }}
p a {{ color: {BLUE} }}
.warning {{ color: {RED}; font-weight: 600 }}
.warning small {{ display: block; font-weight: normal }}

@media (max-width: 480px) {{
  h1 {{ font-size: 1.4rem }}
  section {{ padding: 16px 0 0; border-width: 1px 0 0; border-radius: 0 }}
  table {{ font-size: .875rem }}
  th, td {{ padding: 5px 6px }}
  .claim {{ display: block }}
  .gauge {{ display: none }}
  pre {{ font-size: 11.5px }}
}}
"""
