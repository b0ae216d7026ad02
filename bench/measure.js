import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync } from 'node:zlib';

const SAMPLE_MILLISECONDS = 50;
const SEARCH_PATIENCE_MILLISECONDS = 120_000;

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** A process may end at any moment, and only Linux has these files. */
function procFile(pid, name) {
  try {
    return readFileSync(`/proc/${pid}/${name}`, 'utf8');
  } catch {
    return '';
  }
}

function megabytesOf(pid, field = 'VmRSS') {
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(procFile(pid, 'status'))?.[1] ?? 0) / 1024;
}

/** The memory of a process and of all that it has started. */
function megabytesOfTree(pid) {
  const children = procFile(pid, `task/${pid}/children`).split(' ').filter(Boolean);
  // For a moment after a fork, the child shows its parent's memory as its own.
  const started = children.filter((child) => procFile(child, 'cmdline') !== procFile(pid, 'cmdline'));
  return started.reduce((sum, child) => sum + megabytesOfTree(child), megabytesOf(pid));
}

/** Times a whole process. Its peak memory includes that of the processes that it starts. */
export async function timeProcess([program, ...args], cwd) {
  const started = performance.now();
  const child = spawn(program, args, { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  let megabytes = 0;
  const sampler = setInterval(() => {
    megabytes = Math.max(megabytes, megabytesOfTree(child.pid), megabytesOf(child.pid, 'VmHWM'));
  }, SAMPLE_MILLISECONDS);
  const [stderr, [status]] = await Promise.all([text(child.stderr), once(child, 'close')]);
  const seconds = (performance.now() - started) / 1000;
  clearInterval(sampler);
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${stderr}`);
  return { seconds, megabytes };
}

let amendments = 0;

/** Adds a word that no note has to one note, another each time. */
export function amendNote(source, notes) {
  const number = (amendments * 7919) % notes;
  const word = `amended${amendments++}x`;
  appendFileSync(join(source, `note-${number}.tid`), `\n${word}\n`);
  return { page: `note-${number}/index.html`, word };
}

/** Runs `work` while a watcher runs. `nextReport` resolves when a build has ended. */
async function underWatch([program, ...args], cwd, work) {
  const child = spawn(program, [...args, '--watch', '--json'], { cwd, stdio: ['ignore', 'pipe', 'ignore'] });
  const closed = once(child, 'close');
  const reports = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  const nextReport = async () => {
    if ((await reports.next()).done) throw new Error('The watcher ended.');
  };
  try {
    await nextReport();
    await sleep(2000);
    return await work(nextReport, child.pid);
  } finally {
    child.kill();
    await closed;
  }
}

/** Edits notes under a running watcher, and times each from the save until its page on disk holds the edit. */
export function timeEdits({ command, cwd, source, notes, edits }) {
  return underWatch(command, cwd, async (nextReport, pid) => {
    const seconds = [];
    const memory = [];
    for (let edit = 0; edit < edits; edit++) {
      const started = performance.now();
      const { page, word } = amendNote(source, notes);
      while (!readFileSync(join(cwd, 'dist', page), 'utf8').includes(word)) await nextReport();
      seconds.push((performance.now() - started) / 1000);
      memory.push(megabytesOf(pid));
      await sleep(150);
    }
    const fifth = Math.ceil(memory.length / 5);
    const [early, late] = [memory.slice(fifth, 2 * fifth), memory.slice(-fifth)].map(median);
    return {
      seconds: median(seconds),
      remark: early ? `${early.toFixed(0)} MB early, ${late.toFixed(0)} MB late` : '',
    };
  });
}

/** As `timeEdits`, until a shard of the search index on disk holds the edit. */
export function timeEditsToSearch({ command, cwd, source, notes, edits }) {
  const index = join(cwd, 'dist/pagefind');
  const entryOf = (shard) => join(shard, 'pagefind-entry.json');
  return underWatch(command, cwd, async (nextReport) => {
    const shards = ['', ...readdirSync(index)]
      .map((name) => join(index, name))
      .filter((shard) => existsSync(entryOf(shard)));
    const seconds = [];
    for (let edit = 0; edit < edits; edit++) {
      const entries = shards.map((shard) => readFileSync(entryOf(shard), 'utf8'));
      const changed = () => shards.find((shard, at) => readFileSync(entryOf(shard), 'utf8') !== entries[at]);
      const started = performance.now();
      const { word } = amendNote(source, notes);
      await nextReport();
      while (!changed() && performance.now() - started < SEARCH_PATIENCE_MILLISECONDS) await sleep(20);
      seconds.push((performance.now() - started) / 1000);
      await sleep(300);
      const fragments = join(changed() ?? index, 'fragment');
      if (!readdirSync(fragments).some((name) => gunzipSync(readFileSync(join(fragments, name))).includes(word))) {
        throw new Error(`The search index never got "${word}".`);
      }
    }
    return { seconds: median(seconds) };
  });
}
