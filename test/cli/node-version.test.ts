import { expect, test } from 'vitest';
import { runCli } from '../support/cli.ts';
import { scratchFolder } from '../support/scratch.ts';

function runAs(version: string) {
  const cwd = scratchFolder({ 'as.cjs': `Object.defineProperty(process.versions, 'node', { value: '${version}' });` });
  return runCli(['--version'], { cwd, env: { NODE_OPTIONS: '--require ./as.cjs' } });
}

test.each(['18.20.0', '20.18.3', '21.7.3', '22.11.0'])('Node %s is refused', async (version) => {
  const stderr = expect.stringContaining(`This is Node ${version}.`);
  expect(await runAs(version)).toEqual({ status: 1, stdout: '', stderr });
});

test.each(['20.19.0', '22.12.0', '24.0.0'])('Node %s is accepted', async (version) => {
  expect(await runAs(version)).toMatchObject({ status: 0, stderr: '' });
});
