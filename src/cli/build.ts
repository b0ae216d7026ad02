import { runOnce } from '../engine/one-shot.ts';
import { BuildOutput } from './build-output.ts';
import { type Run, untilInterrupted } from './command.ts';

export const run: Run = async (invocation) => {
  const output = new BuildOutput(invocation);
  if (!invocation.has('watch')) {
    const build = await runOnce(invocation.siteOptions(), output.progress);
    output.onFirstBuild(build);
    return build.report.ok ? 0 : 1;
  }
  const { LiveSite } = await import('../dev/live-site.ts');
  const site = new LiveSite(invocation.siteOptions(), output);
  const first = await site.start();
  // Whoever reads the first report may answer it with a signal at once.
  const interrupted = untilInterrupted();
  output.onFirstBuild(first);
  await Promise.race([interrupted, site.untilClosed()]);
  await site.close({ finishFolders: true });
  return 0;
};
