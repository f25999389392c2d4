import yargs from 'yargs/yargs';
import { errorCode } from '../../lib/os/errors';
import { SUPERVISOR_VERSION } from '../../lib/os/installation';
import { sampleConfig } from './sample';

export function main(argv: string[]): void {
  yargs(argv)
    .scriptName('echo_supervisord_conf')
    .usage('Usage: $0\n\nPrints a configuration file that works as it is, and shows every key.')
    .example('$0 > supervisord.conf', 'Start a new configuration')
    .example('$0 | grep -B1 cron', 'Look a key up')
    .alias('help', 'h')
    .version(SUPERVISOR_VERSION)
    .detectLocale(false)
    .strict()
    .parseSync();
  process.stdout.on('error', (error: Error) => {
    if (errorCode(error) === 'EPIPE') return;
    console.error(`echo_supervisord_conf: ${error.message}`);
    process.exitCode = 1;
  });
  process.stdout.write(sampleConfig());
}
