import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import type { Subject } from '../subject.js';
import { digestOf, type Digest } from '../text/digest.js';
import { BEFORE_ARROW } from '../text/route-text.js';
import { stageFigure } from './automaton/stage-figure.js';
import { batteryPlot } from './battery-plot.js';
import { html, Markup } from './html.js';
import { payloadOf } from './payload.js';
import { storyOf } from './story.js';
import { failureSection, usageSection } from './tables.js';
import { usageOf } from './usage.js';

const FORMAT_VERSION = 1;

/** The build bundles src/report/browser into these files. The path also holds from the bundle of `rondo plan`. */
function bundle(extension: 'js' | 'css'): Markup {
  return new Markup(readFileSync(new URL(`../../report/browser.bundle.${extension}`, import.meta.url), 'utf8'));
}

/** An indented line is a formula, a step of a path or a piece of a mission. */
function paragraph(text: string): Markup {
  const lines = text.split('\n').map((line) => (line.startsWith(' ') ? html`<code>${line}</code>` : html`${line}\n`));
  return html`<p>${lines}</p>`;
}

/** A route breaks before an arrow, if it can. */
function fact([title, text]: Digest['facts'][number]): Markup {
  return html`<dt>${title}</dt><dd>${text.split(BEFORE_ARROW).map((leg) => html`<span>${leg}</span> `)}</dd>`;
}

function header({ name, plan, task }: Subject, { verdict, explanation, notes, warnings }: Digest): Markup {
  return html`<header>
    <p class="aside">Rondo's plan for ${basename(name)}</p>
    <h1 class="${plan.status}">${verdict}</h1>
    <p class="formula">${task.formula}</p>
    ${explanation !== '' && html`<div class="callout failure">${explanation.split('\n\n').map(paragraph)}</div>`}
    ${notes.map((note) => html`<p class="callout note">${note}</p>`)}
    ${warnings.map((warning) => html`<p class="callout warning"><b>Warning:</b> ${warning}</p>`)}
  </header>`;
}

function viewer(hasUsage: boolean, runCaption: string, caveat: string, plot: Markup | false): Markup {
  const view = (value: string, title: string): Markup =>
    html`<label><input type="radio" name="view" value="${value}" ${value === 'policy' && 'checked'}>${title}</label>`;
  const views = [view('policy', 'Policy'), view('time', 'Time'), view('cost', 'Cost')];
  return html`<section id="viewer">
    <div class="bar">
      ${hasUsage && html`<div class="tabs">${views}</div>`}
      <select id="layer" aria-label="Stage of the task"></select>
      <div class="buttons">
        <button id="zoom-in" aria-label="Zoom in">+</button><button id="zoom-out" aria-label="Zoom out">−</button>
        <button id="fit">Fit</button>
      </div>
    </div>
    <div class="bar" id="values" role="group" aria-label="Values of the variables" hidden></div>
    <div id="picture">
      <canvas id="scene" role="img" aria-label="The model and the policy"></canvas><canvas id="overlay"></canvas>
      <div id="tooltip" role="status" hidden></div>
    </div>
    <div id="scale" class="aside"></div>
    <div class="bar" id="player">
      <div class="buttons">
        <button id="play">Play</button><button id="back">Back</button><button id="step">Step</button>
      </div>
      <input id="position" type="range" min="0" value="0" aria-label="Step of the run">
    </div>
    <p id="moment"></p>
    ${plot}
    <ul id="legend" class="aside"></ul>
    <p class="aside">${runCaption} Hover over a state, or tap it, for its action and the alternatives. ${caveat}</p>
    <noscript>The picture needs JavaScript.</noscript>
  </section>`;
}

/** One self-contained HTML page that shows a plan. Its content security policy keeps it off the network. */
export async function reportPage(subject: Subject): Promise<string> {
  const { name, model, plan } = subject;
  const digest = digestOf(subject);
  const story = storyOf(subject);
  const usage = usageOf(model, plan, story.starts);
  const { base64, caveat } = await payloadOf(subject, story, usage);
  const stages = await stageFigure(plan.automaton, [...new Set(story.run.map(({ stage }) => stage))]);
  const script = bundle('js');
  const hash = createHash('sha256').update(script.text).digest('base64');
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="rondo-report-version" content="${FORMAT_VERSION}">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-${hash}'">
<title>${basename(name)} · Rondo</title>
<link rel="icon" href="data:,">
<style>${bundle('css')}</style>
</head>
<body aria-busy="true">
${header(subject, digest)}
<main>
  ${viewer(usage.steps > 0, story.runCaption, caveat, batteryPlot(subject, story))}
  <div id="side">
    <section><h2>Stages of the task</h2>${stages}</section>
    <section id="facts"><dl>${digest.facts.map(fact)}</dl></section>
  </div>
  ${usage.steps > 0 ? usageSection(subject, usage) : failureSection(subject)}
</main>
<script id="data" type="application/octet-stream">${base64}</script>
<script type="module">${script}</script>
</body>
</html>
`.text;
}
