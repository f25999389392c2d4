import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { mutatedSource } from './bundle';
import { generate } from './generate';
import { formatHistory } from './history';
import { MUTATIONS } from './mutations';
import { shrink } from './shrink';

const HISTORIES = join(__dirname, 'histories');

// In a process of its own, since it listens for unhandled rejections.
function simulate(...args) {
  const command = ['--require', 'tsx/cjs', join(__dirname, 'main.ts'), ...args];
  return new Promise((resolve) => {
    execFile(process.execPath, command, { maxBuffer: 2 ** 28 }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, output: stdout + stderr }),
    );
  });
}

const eventsIn = ({ output }) =>
  output.split('\n').filter((line) => /^ *\d+ /.test(line) && !/ runs passed /.test(line));

describe('the simulation', () => {
  it('gives the same run for a seed, in a product that is used again and in a new one', async () => {
    const seeds = ['--seed', '1', '--runs', '30', '--trace'];
    const [reused, fresh] = [eventsIn(await simulate(...seeds)), eventsIn(await simulate(...seeds, '--no-reuse'))];
    expect(reused.filter((line) => line.includes('the daemon has ended: exited')).length).toBeGreaterThanOrEqual(30);
    expect(reused.some((line) => line.includes('the daemon has ended: upgraded'))).toBe(true);
    expect(fresh).toEqual(reused);
  });

  it('passes the histories that once failed', async () => {
    const files = readdirSync(HISTORIES).map((name) => join(HISTORIES, name));
    expect(await simulate(...files.flatMap((file) => ['--replay', file]))).toEqual({
      code: 0,
      output: files.map((file) => `${file}\nPassed\n`).join(''),
    });
  });

  it('prints a history as JSON that loses nothing', () => {
    for (let seed = 1; seed <= 50; seed++) expect(JSON.parse(formatHistory(generate(seed)))).toEqual(generate(seed));
  });

  it('shrinks a history to the steps and keys that matter', async () => {
    const history = {
      diskMilliseconds: 20,
      config: { 'program:a': { command: 'app service runs=5', priority: '1' }, 'program:b': { command: 'app job' } },
      steps: [
        { after: 10, do: 'SIGHUP' },
        { after: 20, do: 'crash', name: 'a' },
        { after: 30, do: 'SIGTERM' },
      ],
    };
    const fails = async ({ config, steps }) =>
      'program:a' in config && steps.some((step) => step.do === 'crash' && step.after > 0);
    expect(await shrink(history, fails)).toEqual({
      diskMilliseconds: 0,
      config: { 'program:a': { command: 'app service' } },
      steps: [{ after: 30, do: 'crash', name: 'a' }],
    });
  });

  it.each(MUTATIONS)('can still put this fault into the product: $name', (mutation) => {
    expect(mutatedSource(mutation)).not.toContain(mutation.from);
  });
});
