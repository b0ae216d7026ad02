#!/usr/bin/env node
// An old Node must get as far as the message, so this file has no static import and no recent syntax.
const [major, minor] = process.versions.node.split('.').map(Number);

// The range is that of `engines` in package.json.
if ((major === 20 && minor >= 19) || (major === 22 && minor >= 12) || major > 22) {
  import('../lib/src/cli/main.js').then(({ main }) => main(process.argv.slice(2)));
} else {
  process.stderr.write(
    `error: tidpress needs Node 22.12 or later, or Node 20 from 20.19 on. This is Node ${process.versions.node}.\n` +
      '  Install a newer Node, and run the command again.\n',
  );
  process.exitCode = 1;
}
