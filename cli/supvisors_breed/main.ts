import { dirname, join, relative, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import yargs from 'yargs/yargs';
import { byText } from '../../lib/config/compare';
import { processName } from '../../lib/config/keys/values';
import { readTextFile } from '../../lib/config/syntax/text-file';
import { fromBytes, toBytes } from '../../lib/os/bytes';
import { errorMessage } from '../../lib/os/errors';
import { mkdirSync, writeFileSync } from '../../lib/os/fs';
import { VERSION } from '../../lib/os/installation';
import { breed } from './breed';

const MOST_COPIES = 10_000;

function parseCount(text: string): [string, number] {
  const [, group, count] = /^(.+)=(\d+)$/.exec(text) ?? [];
  if (!group || Number(count) < 1 || Number(count) > MOST_COPIES) {
    throw new Error(`expected GROUP=COUNT, with a count from 1 to ${MOST_COPIES}: ${text}`);
  }
  return [processName(group), Number(count)];
}

function run(argv: string[]): void {
  const { template, pattern, destination, extra, verbose, ...flags } = yargs(argv)
    .scriptName('supvisors_breed')
    .detectLocale(false)
    .usage('Usage: $0 -t DIR -d DIR -b GROUP=COUNT...\n\nCopies config files, with numbered copies of some groups.')
    .options({
      template: { alias: 't', type: 'string', demandOption: true, describe: 'The directory to read from' },
      pattern: { alias: 'p', type: 'string', default: '**/*.ini', describe: 'The files in it to read' },
      destination: { alias: 'd', type: 'string', demandOption: true, describe: 'The directory to write to' },
      breed: { alias: 'b', type: 'string', array: true, demandOption: true, describe: 'GROUP=COUNT, once or more' },
      extra: { alias: 'x', type: 'boolean', default: false, describe: 'Give each copy a file of its own' },
      verbose: { alias: 'v', type: 'boolean', default: false, describe: 'Name each file that is written' },
    })
    .example('$0 -t templates -d conf.d -b web=3', 'Make three copies of [group:web]')
    .alias('help', 'h')
    .version(VERSION)
    .strict()
    .fail(false)
    .parseSync();
  if (resolve(template) === resolve(destination)) throw new Error('the destination would overwrite the templates');
  const found = globSync(pattern, { cwd: template, absolute: true });
  const paths = found.map((path) => relative(template, path)).sort(byText);
  if (paths.length === 0) throw new Error(`no file in ${template} matches ${pattern}`);
  if (paths.some((path) => path.startsWith('../'))) throw new Error(`${pattern} reaches outside ${template}`);
  const files = new Map(paths.map((path) => [path, readTextFile(join(template, path), fromBytes)]));
  for (const [path, text] of breed(files, new Map(flags.breed.map(parseCount)), extra)) {
    const target = join(destination, path);
    if (verbose) process.stdout.write(`Writing file: ${target}\n`);
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, toBytes(text));
  }
}

export function main(argv: string[]): void {
  try {
    run(argv);
  } catch (error) {
    process.stderr.write(`Error: ${errorMessage(error)}\nFor help, use supvisors_breed -h\n`);
    process.exitCode = 2;
  }
}
