/**
 * `npm run soak [duration]`, by default `10m`. Keeps the built service under a mixed load on loopback while GitHub's
 * stand-in fails on and off and gains tags, which pipelines watch. A wrong answer, a missed release, a logged fault
 * or growing memory makes the exit code 1.
 */
import { setTimeout as sleep } from "node:timers/promises";
import { parseDuration } from "../../core/versions/time/duration.ts";
import { startGitHub } from "../stand-ins/github/index.ts";
import { tempFolder } from "../support/folders.ts";
import setup from "../support/global-setup.ts";
import { cliPath } from "../support/processes.ts";
import { startListener } from "../support/service.ts";
import { CALLS, TTL_MS } from "./calls.ts";
import { growth, REPORTING, sample } from "./heap.ts";
import { pushWatching, WATCHER } from "./pipelines.ts";
import { watchStalls } from "./stalls.ts";
import { FAULTS, OWNER_TOKEN, Project, SERVICE_TOKEN } from "./world.ts";

const CALLERS = 8;
const PAUSE_MS = 20;
/** Two faults follow each good spell, so that a minute meets all of them. */
const [WELL_MS, FAULT_MS] = [12_000, 3000];
/** After a fault, time for slow replies and for pauses that GitHub asked for to end. */
const RECOVERY_MS = 8000;
const SAMPLES = 20;
const MAX_GROWTH_MB = { live: 5, resident: 30 };

const given = process.argv[2] ?? "10m";
const durationMs = parseDuration(/^\d+$/.test(given) ? `${given}s` : given);
const problems = [];
const counts = {};

let seed = 1;
function pick(choices) {
  seed = (seed * 48_271) % 2_147_483_647;
  return choices[seed % choices.length];
}

async function soak(github, service, projects) {
  const end = Date.now() + durationMs;
  const isOn = () => Date.now() < end && problems.length < 20;
  const rest = (ms) => sleep(Math.max(0, Math.min(ms, end - Date.now())));
  let calmFrom = Date.now() + RECOVERY_MS;
  let serial = 0;
  const stalls = watchStalls();

  async function caller() {
    while (isOn()) {
      let asked;
      const get = async (path, token) => {
        asked = path;
        const [start, stalled] = [Date.now(), stalls()];
        const headers = token ? { authorization: `Bearer ${token}` } : {};
        const reply = await fetch(service.url + path, { headers, signal: AbortSignal.timeout(30_000) });
        const text = await reply.text();
        const times = { start, end: Date.now(), tookMs: Date.now() - start - (stalls() - stalled) };
        return { status: reply.status, headers: reply.headers, text, ...times, calm: start > calmFrom };
      };
      try {
        const outcome = await pick(CALLS)({ get, pick, serial: serial++, projects });
        counts[outcome] = (counts[outcome] ?? 0) + 1;
      } catch (error) {
        problems.push(`${asked}: ${error.message}`);
      }
      await sleep(PAUSE_MS);
    }
  }

  async function weather() {
    const faults = Object.entries(FAULTS);
    for (let turn = 0; ; turn++) {
      if (turn % 2 === 0) await rest(WELL_MS);
      if (!isOn()) return;
      const [name, fault] = faults[turn % faults.length];
      console.log(`GitHub is ${name}`);
      calmFrom = Infinity;
      github.intercept = (_request, pass) => fault(pass);
      await rest(FAULT_MS);
      github.intercept = undefined;
      calmFrom = Date.now() + RECOVERY_MS;
    }
  }

  async function tagger() {
    while (isOn()) {
      pick([...projects.open, projects.secret]).grow();
      github.requests.length = 0;
      await rest(2000);
    }
  }

  const samples = [];
  async function sampler() {
    while (isOn()) {
      await rest(durationMs / SAMPLES);
      const { live, resident } = await sample(service);
      samples.push({ live, resident });
      console.log(`${serial} calls; ${live.toFixed(1)} MB live, ${resident.toFixed(0)} MB resident`);
    }
  }

  await Promise.all([weather(), tagger(), sampler(), ...Array.from({ length: CALLERS }, caller)]);
  for (const [measure, limit] of Object.entries(MAX_GROWTH_MB)) {
    const grown = growth(samples, measure);
    console.log(`${measure} memory changed by ${grown.toFixed(1)} MB between the last two quarters`);
    if (!(grown <= limit)) problems.push(`${measure} memory grew by more than ${limit} MB`);
  }
}

const cleanUp = setup();
const github = await startGitHub({ latencyMs: 20 });
let service;
try {
  for (const token of [SERVICE_TOKEN, OWNER_TOKEN]) github.addToken(token);
  const released = new Project(github, "acme/released", { tags: 150, releases: true });
  const open = [
    released,
    new Project(github, "acme/small", { tags: 5 }),
    new Project(github, "acme/large", { tags: 4000 }),
  ];
  const secret = new Project(github, "acme/secret", { tags: 20, releases: true, private: true });
  service = await startListener([...REPORTING, await cliPath(), "serve", "--port=0"], {
    ...github.env,
    ...WATCHER,
    GITHUB_TOKEN: SERVICE_TOKEN,
    BUMPLINE_DATA: tempFolder(),
    BUMPLINE_CACHE_TTL: String(TTL_MS / 1000),
  });
  const checkPipelines = await pushWatching(service, github, { open, released, secret });
  await soak(github, service, { open, released, secret });
  problems.push(...(await checkPipelines()));

  const logged = service
    .output()
    .split("\n")
    .filter((line) => /error|warning|cannot|token-of/i.test(line));
  problems.push(...logged.map((line) => `the service logged: ${line}`));
  problems.push(...github.errors.map((error) => `the stand-in failed: ${error.stack}`));
  if (!counts.answer || !counts.badge) problems.push("no answer or no badge was checked");
} finally {
  const code = await service?.stop();
  if (code !== 0) problems.push(`the service exited with ${code}`);
  await github.close();
  cleanUp();
}

console.log(counts);
for (const problem of problems) console.error(`FAILED ${problem}`);
process.exitCode = problems.length > 0 ? 1 : 0;
