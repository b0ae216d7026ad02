import { pluginFailure } from '../../model/diagnostics.ts';
import { digestOf } from '../../model/digest.ts';
import type { PluginFolder } from '../../plugin-api/output.ts';
import { runList } from '../../site/plugin-files.ts';
import type { RecipeSite } from '../../site/recipe-site.ts';
import type { Batch, OutputFile } from '../output/batch.ts';

/** A folder that was written. Plain data. */
export interface FolderRecord {
  /** Changes when anything that the plugin's `folders` read does. */
  readonly version: string;
  readonly key: string;
  /** Pairs of path and digest. */
  readonly files: readonly (readonly [string, string])[];
}

/** Puts finished folders into a batch. */
export type MadeFolders = (batch: Batch) => void;

type OnDisk = ReadonlyMap<string, OutputFile>;

/** A plugin's folder, as the wiki asked for it at one moment. */
export interface FolderPlan {
  /** In the output, with its slash. */
  readonly folder: string;
  /** Makes it, unless the one on disk still holds. */
  make(onDisk: OnDisk, signal: AbortSignal): Promise<MadeFolders>;
}

export const isInFolders = (plans: readonly FolderPlan[], file: string): boolean =>
  plans.some(({ folder }) => file.startsWith(folder));

export async function makeFolders(
  plans: readonly FolderPlan[],
  onDisk: OnDisk,
  signal: AbortSignal,
): Promise<MadeFolders> {
  const made = await Promise.all(plans.map((plan) => plan.make(onDisk, signal)));
  return (batch) => {
    for (const put of made) put(batch);
  };
}

/** Asks the plugins for one recipe's folders. `records` is brought up to date as they are written. */
export async function planFolders(site: RecipeSite, records: Map<string, FolderRecord>): Promise<FolderPlan[]> {
  async function make(item: PluginFolder, folder: string, version: string, onDisk: OnDisk, signal: AbortSignal) {
    const known = records.get(folder);
    const old = known?.files.every(([file, digest]) => onDisk.get(file)?.version === digest) ? known : undefined;
    const key = old?.version === version ? old.key : ((await item.key?.(signal)) ?? version);
    const made = old?.key === key ? undefined : await item.files(signal);
    const files = made?.map(({ path, content }) => [folder + path, digestOf(content)] as const) ?? old?.files ?? [];
    return (batch: Batch): void => {
      for (const [at, [file, digest]] of files.entries()) {
        if (!made) batch.keep(file, digest);
        else if (!batch.wants(file)) batch.put(file, digest, () => made[at]?.content ?? '');
      }
      records.set(folder, { version, key, files });
    };
  }

  const plans: FolderPlan[] = [];
  for (const { plugin, value: list } of site.registry.collect(({ folders }) => folders)) {
    const culprit = `The "folders" of the plugin "${plugin}"`;
    const { items, version } = (await runList(site, culprit, list)).value;
    for (const item of items) {
      const folder = `${site.prefix}${item.path.replace(/^\/+|\/+$/g, '')}/`;
      plans.push({
        folder,
        make: (onDisk, signal) =>
          make(item, folder, version(), onDisk, signal).catch((error) => {
            throw pluginFailure(culprit, error, site.locateError?.(error));
          }),
      });
    }
  }
  return plans;
}
