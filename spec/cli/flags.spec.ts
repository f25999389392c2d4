import { parseFlags } from '../../cli/flags';
import { parseCommandLine } from '../../cli/supervisorctl/command-line';

describe('the command line', () => {
  it.each([
    [['-c', 'x.conf'], { configuration: 'x.conf' }],
    [['-c/etc/x.conf'], { configuration: '/etc/x.conf' }],
    [['--conf', 'x'], { configuration: 'x' }],
    [['--serverurl=http://h:1/?a=b'], { serverurl: 'http://h:1/?a=b' }],
    [['--history_file', 'h'], { 'history-file': 'h' }],
    [['-iusp'], { interactive: true, username: 'sp' }],
  ])('reads %j as getopt does', (argv, expected) => {
    expect(parseCommandLine([...argv, 'status'])).toMatchObject({ flags: expected, operands: ['status'] });
  });

  it.each(['-secret', '--', '--help', '007', '1e3', 'true', '"quoted"', '', 'a b', '__proto__'])(
    'keeps the password %j as it is',
    (password) => {
      expect(parseCommandLine(['-p', password, 'status']).flags.password).toBe(password);
      expect(parseCommandLine([`--password=${password}`]).flags.password).toBe(password);
    },
  );

  it('leaves everything after the action to the action', () => {
    expect(parseCommandLine(['tail', '-f', '-c', '10'])).toEqual({ flags: {}, operands: ['tail', '-f', '-c', '10'] });
  });

  it.each([
    ['-x', 'option -x not recognized'],
    ['--constructor', 'option --constructor not recognized'],
    ['-c', 'option -c requires argument'],
    ['--h', 'option --h not a unique prefix'],
    ['--interactive=1', 'option --interactive must not have an argument'],
  ])('refuses %s', (word, message) => {
    expect(() => parseCommandLine([word])).toThrow(message);
  });
});

it("finds an action's flags among its arguments, up to --", () => {
  const table = { json: { help: '' }, timeout: { value: 'SECS', help: '' } };
  expect(parseFlags(table, ['a', '--json', 'false', '--timeout', '5', '--', '--json'])).toMatchObject({
    flags: { json: true, timeout: '5' },
    operands: ['a', 'false', '--json'],
  });
});
