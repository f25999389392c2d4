import { compareNames } from '../../rpc/contract/process-names';
import { formatBytes } from '../../rpc/contract/format';
import { usePoll } from '../api/use-poll';
import { Card } from '../components/card';

type Entry = readonly [name: string, text: string];

/** These come first, and the rest by name. */
const LEADING = ['command', 'directory', 'environment'];

const rank = ([name]: Entry) => (LEADING.includes(name) ? LEADING.indexOf(name) : LEADING.length);

function formatNumber(name: string, value: number): string {
  if (name === 'umask') return value.toString(8).padStart(3, '0');
  return /maxbytes$|^max memory$/.test(name) ? formatBytes(value) : String(value);
}

const spaced = (name: string) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** Nested settings get their parents' names in front. Those that are not set are left out. */
function flatten(name: string, value: unknown): Entry[] {
  if (value === null) return [];
  if (Array.isArray(value)) return value.length > 0 ? [[name, value.join(', ')]] : [];
  if (typeof value === 'number') return [[name, formatNumber(name, value)]];
  if (typeof value !== 'object') return [[name, typeof value === 'string' ? value : JSON.stringify(value)]];
  const members: [string, unknown][] = Object.entries(value);
  if (name === 'environment') return flatten(name, members.map((pair) => pair.join('=')).join('\n') || null);
  // A log destination or a check: what it points at says more than its kind.
  const [first, second] = members;
  if (first?.[0] === 'kind' && members.length <= 2) return flatten(name, (second ?? first)[1]);
  return members.flatMap(([member, inner]) => flatten(`${name} ${spaced(member)}`.trim(), inner));
}

export function Settings({ name }: { name: string }) {
  const { data } = usePoll((call) => call('extended.getProcessSettings', { name }), 10_000);
  const entries = flatten('', data ?? null).sort((a, b) => rank(a) - rank(b) || compareNames(a[0], b[0]));
  return (
    <Card title="Settings" aside={<span class="muted">Secrets are masked</span>}>
      <dl class="settings">
        {entries.map(([label, text]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
