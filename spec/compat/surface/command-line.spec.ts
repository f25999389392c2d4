import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RELEASES } from '../../../scripts/compat/releases';
import { configure, run } from '../../support/daemon';
import { scratch } from '../../support/scratch';
import { expectNothingGone } from './facts';

/** Those at the start of an indented line, a short one together with its long one. */
const flagsIn = (help) =>
  [...help.matchAll(/^ +(?:(-\w), )?(--[\w-]+)/gm)].flatMap(([, short, long]) =>
    short ? [long, `${short} ${long}`] : long,
  );

async function flags(root) {
  const { bin } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const facts = Object.entries(bin).map(async ([name, path]) => {
    const { stdout, stderr } = await run(join(root, path), ['--help']).finished;
    return [name, ...flagsIn(stdout + stderr).map((flag) => `${name} ${flag}`)];
  });
  return (await Promise.all(facts)).flat();
}

async function actions(root) {
  const config = configure(scratch(), []);
  const facts = ['supervisorctl', 'supvisorsctl'].map(async (name) => {
    const ctl = (...args) => run(join(root, 'bin', name), ['-c', config, ...args], { stdio: 'pipe' });
    const names = (await ctl('help').finished).stdout.match(/(?<=^ {2})\w+(?= {2})/gm);
    const shell = ctl();
    shell.child.stdin.end(names.map((action) => `help ${action}\n`).join(''));
    // Each topic begins with the action's name, after the prompt.
    const topics = (await shell.finished).stdout.split('supervisor> ');
    return names.flatMap((action) => {
      const topic = topics.find((text) => /^\w*/.exec(text)[0] === action);
      return [`${name} ${action}`, ...flagsIn(topic).map((flag) => `${name} ${action} ${flag}`)];
    });
  });
  return (await Promise.all(facts)).flat();
}

describe.each(RELEASES)('of %s', (release) => {
  it('no executable or flag is gone', () =>
    expectNothingGone(release, flags, [
      'pidproxy',
      'supervisord -n --nodaemon',
      'supervisorctl --cafile',
      'supvisors_breed -b --breed',
    ]));

  it('no action, or flag of one, is gone', () =>
    expectNothingGone(release, actions, ['supervisorctl logs -f --follow', 'supvisorsctl sstate']));
});
