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

describe("a plug-in's flags", () => {
  const NAMES = ['no-color', 'a.b', '__proto__', 'constructor', '_', 'dry_run', 'camelCase', '1', 'x', 'flag0', '$0'];
  const VALUES = ['', '007', '1e3', '0x10', 'true', 'false', '"a"', "'a'", '-x', '--', '-5', 'a=b', '=', 'a\nb'];
  const given = ({ flags }) => Object.entries(flags).filter(([, value]) => value !== undefined);

  it.each(NAMES)('may be named %s', (name) => {
    const other = { short: 'x', help: '' };
    const parse = (flag, argv) => parseFlags({ other, [name]: { ...flag, help: '' } }, argv);
    expect(given(parse({}, [`--${name}`]))).toEqual([[name, true]]);
    expect(given(parse({ value: 'V' }, [`--${name}=v`]))).toEqual([[name, 'v']]);
    expect(parse({}, [`--${name}`, 'false']).operands).toEqual(['false']);
    expect(parse({}, ['a']).flags[name]).toBeUndefined();
  });

  it.each(VALUES)('keep %j as it is, as a value, in a list and as an operand', (value) => {
    const table = {
      one: { short: 'o', value: 'V', help: '' },
      many: { short: 'm', value: 'V', repeats: true, help: '' },
    };
    const argv = ['--one=first', '-o', value, '-m', value, `--many=${value}`, '--ma', value, '--', value];
    expect(parseFlags(table, argv)).toEqual({ flags: { one: value, many: [value, value, value] }, operands: [value] });
  });

  it('may have short forms that are not letters', () => {
    const table = {
      all: { short: 'a', help: '' },
      once: { short: '1', help: '' },
      ask: { short: '?', value: 'V', help: '' },
    };
    expect(parseFlags(table, ['-a1?=2', '3'])).toEqual({
      flags: { all: true, once: true, ask: '=2' },
      operands: ['3'],
    });
  });
});
