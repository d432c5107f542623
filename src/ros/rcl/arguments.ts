import type { Addon, ParameterOverrides } from './rclnodejs.js';

const FILE_FLAG = '--params-file';
const VALUE_FLAGS = ['-p', '--param'];

/** A command line, and apart from it the arguments that give parameters: each file, and then each single value. */
export function splitParameterArguments(argv: readonly string[]): { others: string[]; sources: string[][] } {
  const others: string[] = [];
  const files: string[][] = [];
  const values: string[][] = [];
  let isForRos = false;
  for (let index = 0; index < argv.length; index++) {
    const argument = argv[index];
    if (argument === '--ros-args' || argument === '--') isForRos = argument === '--ros-args';
    const list = argument === FILE_FLAG ? files : VALUE_FLAGS.includes(argument) ? values : undefined;
    if (isForRos && list && index + 1 < argv.length) list.push([argument, argv[++index]]);
    else others.push(argument);
  }
  return { others, sources: [...files, ...values] };
}

/**
 * Has rcl read each source by itself. Given them all at once, it merges the blocks that have one key, so that a later
 * value for `/**`, as `-p` gives, loses to an earlier file's block for the node.
 */
export function readParameterSources(addon: Addon, sources: readonly string[][]): ParameterOverrides {
  return sources.flatMap((source) => {
    const context = addon.createContext();
    addon.init(context, ['--ros-args', '--disable-external-lib-logs', ...source]);
    try {
      return addon.getParameterOverrides(context) ?? [];
    } finally {
      addon.shutdown(context);
    }
  });
}
