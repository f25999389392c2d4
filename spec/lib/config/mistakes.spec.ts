import { load, program } from './support';

test.each([
  [program('a', 'autorestrat=true'), /unknown key autorestrat .*main.conf:4.* Did you mean autorestart\?/],
  [program('a', 'colour=blue'), /unknown key colour is ignored \([^)]*\)$/],
  ['[Program:a]\ncommand=true', /\[Program:a\] is ignored .* Did you mean \[program:a\]\?/],
  [program('a', '  priority=3'), /priority is indented further than command/],
  [program('a', '  [program:b]'), /\[program:b\] is indented further than command/],
  [program('a', 'environment=A=b#c'), /loses what follows a #/],
  ['[program:a]\ncommand=sh -c "a ; b"', /No closing quotation\. A ; or # after a space starts a comment/],
  ['[program:a]\ncommand=date +%s', /command has a % with no name/],
  [`${program('a')}[group:a]\nprograms=`, /More than one group is named a/],
])('warns of %j', async (text, warning) => {
  expect((await load(text)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  program('a', 'dependent_startup=true', 'dependent_startup_wait_for=b:running', 'envFiles=a.env'),
  program('a', 'environment=A="#",\n  USER=b'),
  '[rpcinterface:x]\nsupervisor.rpcinterface_factory=a:b\nanything=1',
  '[uwsgi]\nanything=1',
  '[eventlistener:l]\ncommand=cat\nevents=TICK\nautorestart=true',
])('says nothing of %j', async (text) => expect((await load(text)).warnings).toEqual([]));
