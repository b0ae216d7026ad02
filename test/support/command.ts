import { Readable } from 'node:stream';
import { vi } from 'vitest';
import { main } from '../../src/cli/main.ts';
import { restoreConsole } from '../../src/cli/terminal.ts';

interface CommandOptions {
  cwd: string;
  env?: Record<string, string>;
  input?: string;
}

const STREAMS = ['stdout', 'stderr'] as const;

/** Returns a function that removes the listeners that were added since. */
function rememberListeners(emitter: NodeJS.EventEmitter, event: string) {
  const known = emitter.listeners(event);
  return () => {
    for (const listener of emitter.listeners(event)) if (!known.includes(listener)) emitter.off(event, listener);
  };
}

/**
 * Runs a command line in this process, which spares starting Node and loading the code. One may run at a time.
 * What concerns the process itself, such as signals, time zones, limits or ending, needs `runCli`.
 */
export async function runCommand(args: string[], { cwd, env = {}, input = '' }: CommandOptions) {
  const before = { cwd: process.cwd(), env: { ...process.env }, write: process.stdout.write };
  const removals = [
    ...['beforeExit', 'unhandledRejection'].map((event) => rememberListeners(process, event)),
    ...STREAMS.map((name) => rememberListeners(process[name], 'error')),
  ];
  const result = { status: null as unknown, stdout: '', stderr: '' };
  const spies = [
    // The command holds on to `write` from when it loads, so output is caught a level below.
    ...STREAMS.map((name) =>
      vi.spyOn(process[name], '_write').mockImplementation((chunk, _encoding, done) => {
        result[name] += Buffer.from(chunk).toString();
        done();
      }),
    ),
    vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from([Buffer.from(input)])),
    vi.spyOn(process, 'exit').mockImplementation((status) => {
      result.status = status;
    }),
  ];
  try {
    process.chdir(cwd);
    Object.assign(process.env, env);
    await main(args);
    return result;
  } finally {
    restoreConsole();
    process.stdout.write = before.write;
    for (const spy of spies) spy.mockRestore();
    for (const remove of removals) remove();
    for (const name of Object.keys(env)) delete process.env[name];
    Object.assign(process.env, before.env);
    process.chdir(before.cwd);
  }
}
