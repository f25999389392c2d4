import { usePoll } from '../api/use-poll';
import { Card } from '../components/card';

type Entry = readonly [name: string, text: string];

const spaced = (name: string) => name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

/** Nested settings get their parents' names in front. Those that are not set are left out. */
function flatten(name: string, value: unknown): Entry[] {
  if (value === null) return [];
  if (Array.isArray(value)) return value.length > 0 ? [[name, value.join(', ')]] : [];
  if (typeof value !== 'object') return [[name, typeof value === 'string' ? value : JSON.stringify(value)]];
  const members: [string, unknown][] = Object.entries(value);
  if (name === 'environment') return flatten(name, members.map((pair) => pair.join('=')).join('\n') || null);
  // A log destination or a check: what it points at says more than its kind.
  const [first, second] = members;
  if (first?.[0] === 'kind' && members.length <= 2) return flatten(name, (second ?? first)[1]);
  return members.flatMap(([member, inner]) => flatten(`${name} ${spaced(member)}`.trim(), inner));
}

export function Settings({ name }: { name: string }) {
  const { data } = usePoll((call) => call<object>('extended.getProcessSettings', { name }), 10_000);
  return (
    <Card title="Settings" aside={<span class="muted">Secrets are masked</span>}>
      <dl class="settings">
        {flatten('', data ?? null).map(([label, text]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{text}</dd>
          </div>
        ))}
      </dl>
    </Card>
  );
}
