import { join } from 'node:path';
import { releaseRoot, RELEASES } from '../../scripts/compat/releases';
import { keep, kill, succession } from '../support/handover';
import { until } from '../support/until';
import * as carriesOn from './carries-on';
import { enterEveryPhase, prepareEveryPhase, UNREAD_INPUT, WITHOUT_KILL } from './scenarios/phases';

const { byName, SECONDS, withoutTime } = carriesOn;

/** Listeners are restarted, and a process group without its leader cannot be told from a stranger's. */
const isAdoptable = ({ name }) => !['busy', 'broken', 'lingering'].includes(name);

/** Nothing is stored of a process that has never been started, so it gets new AUTO logs. */
const lasting = (info) => (info.start === 0 ? [info.name, info.statename] : withoutTime(info));

describe.each(RELEASES)('%s', (release) => {
  async function adoptAfter(end) {
    const { files, start } = succession();
    const sections = prepareEveryPhase(files, SECONDS);
    const executable = join(releaseRoot(release), 'bin/supervisord');
    const released = await start(sections, { executable, wrapper: WITHOUT_KILL });
    const infos = await enterEveryPhase(released);
    await end(released);

    const daemon = await start(sections);
    const adopted = (await daemon.call('getAllProcessInfo')).filter(isAdoptable);
    expect(adopted.map(lasting)).toEqual(infos.filter(isAdoptable).map(lasting));
    const before = byName(infos);
    await until(async () => ![0, before.busy.pid].includes((await daemon.info('busy')).pid), 'a new listener');
    await carriesOn.expectOverridesKept(daemon);
    await carriesOn.expectWaitsToEnd(daemon, before);
    return { daemon, before };
  }

  it('is killed with a process in every phase, and this tree adopts them', async () => {
    const { daemon, before } = await adoptAfter(kill);
    await carriesOn.expectTimersToFire(daemon, before);
  });

  it('leaves its programs running, with the input and output that it held', async () => {
    const { daemon } = await adoptAfter(keep);
    expect(await daemon.logged('\n', 'reader.log')).toBe(`>half${UNREAD_INPUT}\n`);
    await carriesOn.expectOutputToContinue(daemon);
  });
});
