import { expect, test } from 'vitest';
import { isPortablePath } from '../../src/config/output-names.ts';
import { markOf, slugOf } from '../../src/model/slug.ts';
import { isWindowsDevice } from '../../src/model/windows-names.ts';
import { oldPathFrom } from '../../src/site/paths.ts';
import { encodeName } from '../../src/sources/formats/tiddlyweb-text.ts';
import { fileNameOf } from '../../src/sources/unpack/file-names.ts';

test('a device is known by the start of a name, up to its first dot', () => {
  const devices = ['con', 'NUL', 'Com1', 'lpt0.tar.gz', 'aux .txt'];
  expect([...devices, 'console', 'com10', 'a.con', 'con man'].filter(isWindowsDevice)).toEqual(devices);
});

test('each kind of name avoids devices in its own way', () => {
  expect(['Con', 'con.x'].map(slugOf)).toEqual([`con-${markOf('Con')}`, 'con-x']);
  expect(oldPathFrom('Nul.x/Null')).toBe('nul-x/Null');
  expect(['Con', 'con.x'].map(encodeName)).toEqual(['%43on', 'con%2Ex']);
  expect(['Con', 'con.x', 'cone'].map(fileNameOf)).toEqual(['_Con', '_con.x', 'cone']);
  expect(['a/prn', 'a/prn.x', 'a/print'].map(isPortablePath)).toEqual([false, false, true]);
});
