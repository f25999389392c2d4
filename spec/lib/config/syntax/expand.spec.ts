import { expand } from '../../../../lib/config/syntax/expand';

const scope = [new Map(Object.entries({ n: 11, name: 'worker', ENV_SET: 'x', ENV_EMPTY: '' }))];

test.each([
  ['100%% %%(n)s', '100% %(n)s'],
  ['%(n)03d|%(n)4d|%(n)-4d|%(n)+d|%(n).3d', '011|  11|11  |+11|011'],
  ['%(n)x %(n)#X %(n)o %(n).1f', 'b 0XB 13 11.0'],
  ['%(name)8.3s|%(name)r|%(n)03s', "     wor|'worker'| 11"],
  ['%(ENV_SET:-a)s %(ENV_EMPTY:-b)s %(ENV_UNSET:-c:-d (e))s [%(ENV_UNSET:-)s]', 'x b c:-d (e) []'],
  ['date +%s', 'date +%s'],
])('expands %s', (text, result) => expect(expand(text, scope, 'k')).toBe(result));

test.each([
  ['%(other)s', "contains names ('other') which cannot be expanded. Available names: ENV_EMPTY, ENV_SET, n, name"],
  ['%(__proto__)s', 'cannot be expanded'],
  ['date +%Y', "is badly formatted: unsupported format character 'Y' (0x59) at index 7"],
  ['%(name)d', '%d format: a real number is required, not str'],
  ['%(name)', 'incomplete format'],
  ['%(name', 'incomplete format key'],
  ['%(n)s %s', 'not enough arguments'],
  ['%(n)999999999d', 'width too big'],
])('refuses %s', (text, message) => expect(() => expand(text, scope, 'k')).toThrow(message));
