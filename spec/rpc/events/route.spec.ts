import { once } from 'node:events';
import { inetServer } from '../../support/console';
import { configure, program } from '../../support/daemon';
import { until } from '../../support/until';
import { ACCOUNTS, ADMIN, GUEST, startWebDaemon } from '../../support/web';

const names = (events) => events.map(({ eventname }) => eventname);

test("events come as JSON under Supervisor's names", async () => {
  const daemon = await startWebDaemon([program('web')]);
  const { pid } = await daemon.reaches('web', 'RUNNING');
  const { hears } = await daemon.subscribe();
  process.kill(pid, 'SIGKILL');
  expect(await hears('PROCESS_STATE_EXITED')).toEqual({
    eventname: 'PROCESS_STATE_EXITED',
    processname: 'web',
    groupname: 'web',
    from_state: 'RUNNING',
    expected: 0,
    pid,
    time: expect.closeTo(Date.now() / 1000, -2),
  });
});

test('filters choose events and processes', async () => {
  const pool = program('pool', 'sleep 600', { numprocs: 2, process_name: 'p%(process_num)d' });
  const daemon = await startWebDaemon([program('web'), program('db'), pool]);
  await daemon.reaches('web', 'RUNNING');
  const { events, hears } = await daemon.subscribe(
    '?events=process_state_stopped,REMOTE_COMMUNICATION&names=db,pool:*',
  );
  await daemon.call('stopAllProcesses');
  await daemon.call('sendRemoteCommEvent', 'end', 'é\n');
  expect(await hears('REMOTE_COMMUNICATION')).toMatchObject({ type: 'end', data: 'é\n' });
  expect(events.map(({ processname }) => processname).sort()).toEqual(['db', 'p0', 'p1', undefined]);
});

test('a handshake passes the same gate as any request', async () => {
  const daemon = await startWebDaemon([], { inet: ACCOUNTS });
  await expect(daemon.subscribe()).rejects.toThrow('401');
  await expect(daemon.subscribe('', { ...ADMIN, Origin: 'http://other.example' })).rejects.toThrow('403');
  await expect(daemon.subscribe('?events=NOPE', ADMIN)).rejects.toThrow('400');
  await expect(daemon.subscribe('?evnts=EVENT', ADMIN)).rejects.toThrow('400');
  await expect(daemon.subscribe('/more', ADMIN)).rejects.toThrow('404');
  expect((await daemon.get('/events', { headers: ADMIN })).status).toBe(426);
  await daemon.subscribe('', { ...GUEST, Origin: daemon.url });
});

test('a subscriber misses nothing of a reload, unless that takes away its password', async () => {
  const daemon = await startWebDaemon([program('web')], { inet: ACCOUNTS });
  await daemon.reaches('web', 'RUNNING');
  const [admin, guest] = [await daemon.subscribe('', ADMIN), await daemon.subscribe('', GUEST)];
  configure(daemon.files, [inetServer(daemon.port, { ...ACCOUNTS, readonly_password: 'new' }), program('web')]);
  const closed = once(guest.socket, 'close');
  await daemon.call('restart');
  await admin.hears('PROCESS_STATE_RUNNING');
  const before = ['SUPERVISOR_STATE_CHANGE_STOPPING', 'PROCESS_STATE_STOPPING', 'PROCESS_STATE_STOPPED'];
  const after = ['PROCESS_GROUP_ADDED', 'SUPERVISOR_STATE_CHANGE_RUNNING', 'PROCESS_STATE_STARTING'];
  expect(names(admin.events)).toEqual([...before, ...after, 'PROCESS_STATE_RUNNING']);
  expect((await closed)[0]).toBe(1008);
  expect(names(guest.events)).toEqual(before);
});

test('a slow subscriber is dropped, and the others lose nothing', async () => {
  const daemon = await startWebDaemon([]);
  const [slow, quick] = [await daemon.subscribe(), await daemon.subscribe()];
  slow.socket.pause();
  const data = 'x'.repeat(1 << 20);
  for (let sent = 1; sent <= 30; sent++) {
    await daemon.post('supervisor/sendRemoteCommEvent', { type: 'bulk', data });
    await until(() => quick.events.length === sent);
  }
  await daemon.logged('dropped an event subscriber');
  slow.socket.resume();
  await once(slow.socket, 'close');
  expect(slow.events.length).toBeLessThan(30);
});
