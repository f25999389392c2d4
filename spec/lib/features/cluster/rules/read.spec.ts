import { writeFileSync } from 'node:fs';
import { parseFormula } from '../../../../../lib/features/cluster/rules/formula';
import { readXml } from '../../../../../lib/features/cluster/rules/xml';
import { scratch } from '../../../../support/scratch';
import { rulebook } from '../support';

test('names beat patterns, longer matches beat shorter ones, and rules are laid over their models', () => {
  const rules = rulebook(`<root>
    <alias name="all">servers, c</alias><alias name="servers">a,b,all</alias>
    <model name="base"><identifiers>all</identifiers><start_sequence>2</start_sequence><required>true</required></model>
    <model name="heavy"><reference>base</reference><expected_loading>40</expected_loading></model>
    <application pattern="app_\\d"><running_failure_strategy>RESTART_PROCESS</running_failure_strategy><programs>
      <program pattern="prg"><required>true</required></program>
      <program pattern="prg_"><reference>heavy</reference><stop_sequence>0</stop_sequence></program>
      <program name="prg_0"><reference>heavy</reference><expected_loading>1</expected_loading></program>
    </programs></application></root>`);
  const identifiers = ['a', 'b', 'all', 'c'];
  const inherited = { identifiers, startSequence: 2, required: true, runningFailure: 'RESTART_PROCESS' };
  expect(rules.process('app_1', 'prg_0')).toMatchObject({ ...inherited, loading: 1, stopSequence: 2 });
  expect(rules.process('app_1', 'my_prg_1')).toMatchObject({ ...inherited, loading: 40, stopSequence: 0 });
  expect(rules.process('app_1', 'prg')).toMatchObject({ identifiers: ['*'], required: false });
  expect(['my_app_2', 'app', '__proto__'].map((name) => rules.application(name).managed)).toEqual([true, false, false]);
});

test('the spellings of early releases still load', () => {
  const rules = rulebook(`<root><application name="app"><distributed>false</distributed><addresses>a</addresses>
    <pattern name="prg_"><addresses>#</addresses><loading>3</loading></pattern>
    <program name="one"><wait_exit>true</wait_exit></program></application></root>`);
  expect(rules.application('app')).toMatchObject({ distribution: 'SINGLE_INSTANCE', identifiers: ['a'] });
  expect(rules.process('app', 'prg_1')).toMatchObject({ identifiers: ['#'], loading: 3 });
  expect(rules.process('app', 'one').waitExit).toBe(true);
});

test.each([
  ['<application name="a">\n<start_sequence>soon</start_sequence></application>', '3: <start_sequence>: invalid'],
  ['<model name="a">\n<expected_loading>101</expected_loading></model>', '3: <expected_loading>: 101 is not between'],
  ['<application name="a">\n<constructor/></application>', '3: <constructor> does not belong in <application>'],
  ['<application name="a">\n<operational_status>"a" and</operational_status></application>', '3: .*found the end'],
  ['<application/>', '2: <application> needs a name or a pattern'],
  ['<application pattern="("/>', '2: .*is not a regular expression'],
  ['<model name="a">\n\n<reference>b</reference></model>', '4: there is no model named b'],
  ['<model name="a"><reference>a</reference></model>', '2: model a refers back to itself'],
  ['<aplication name="a"/>', '2: expected <alias>, <model> or <application>'],
  ['<application name="a">\n</model>', '3:\\d+: '],
  ['<a>'.repeat(100), '2: elements are nested'],
])('%j is refused with its file and line', (xml, message) => {
  expect(() => rulebook(`<root>\n${xml}</root>`)).toThrow(new RegExp(`/rules.xml:${message}`));
});

test.each([
  [`'db' and any("w\\d")`, true],
  ['all("w.")', false],
  ['not "w2" and ("none" or "w1")', true],
  ['"db" or "w2" and "w2"', true],
  ['"d"', false],
])('the formula %s is %s', (text, expected) => {
  expect(parseFormula(text).holds(new Map(Object.entries({ db: true, w1: true, w2: false })))).toBe(expected);
});

test('a file is read in the encoding that it declares', () => {
  const file = scratch().path('rules.xml');
  const read = (encoding) => {
    writeFileSync(file, `<?xml version="1.0" encoding="${encoding}"?>\r\n<root name="r\xe8gles"/>`, 'latin1');
    return readXml(file).attributes.name;
  };
  expect(read('ISO-8859-1')).toBe('règles');
  expect(() => read('UTF-8')).toThrow(`${file}:2: the text is not valid UTF-8`);
  expect(() => read('none')).toThrow(`${file}:1: the encoding 'none' is not supported`);
});
