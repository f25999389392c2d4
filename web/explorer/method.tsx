import { useState } from 'preact/hooks';
import { post, urlOf } from '../api/client';
import { showDialog } from '../components/dialog';

interface Schema {
  readonly type?: string;
  readonly $ref?: string;
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly description?: string;
  readonly default?: unknown;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
}

interface WithJson {
  readonly content: { readonly 'application/json': { readonly schema: Schema } };
}

/** As much of OpenAPI as the daemon's own document uses. */
export interface PathItem {
  readonly get?: object;
  readonly post: {
    readonly operationId: string;
    readonly description: string;
    readonly requestBody: WithJson;
    readonly responses: { readonly 200: WithJson };
  };
}

const LONGEST_ANSWER = 100_000;

/** What does not parse is sent as text, so that the daemon gets to say what is wrong with it. */
function parseField(text: string, { type }: Schema): unknown {
  try {
    return type === 'string' ? text : JSON.parse(text);
  } catch {
    return text;
  }
}

/** Such as `array of ProcessInfo`. */
function typeName({ type = 'any', $ref, items, anyOf }: Schema): string {
  if ($ref) return $ref.slice($ref.lastIndexOf('/') + 1);
  if (anyOf) return anyOf.map(typeName).join(' or ');
  return items && (items.type ?? items.$ref) ? `${type} of ${typeName(items)}` : type;
}

const shellQuote = (word: string) => `'${word.replaceAll("'", String.raw`'\''`)}'`;

const Prose = ({ text = '' }) => <>{text.split('`').map((part, index) => (index % 2 ? <code>{part}</code> : part))}</>;

async function send(path: string, body: string) {
  try {
    const response = await post(path, body);
    const text = await response.text();
    const isJson = response.headers.get('Content-Type') === 'application/json';
    const pretty = isJson ? JSON.stringify(JSON.parse(text), null, 2) : text;
    const shown = pretty.length > LONGEST_ANSWER ? `${pretty.slice(0, LONGEST_ANSWER)}…` : pretty;
    return { ok: response.ok, status: `${response.status} ${response.statusText}`, text: shown };
  } catch (error) {
    return { ok: false, status: 'No answer', text: String(error) };
  }
}

export function MethodForm({ path, item, isReadonly }: { path: string; item: PathItem; isReadonly: boolean }) {
  const { operationId, description, requestBody, responses } = item.post;
  const { properties = {}, required = [] } = requestBody.content['application/json'].schema;
  const [texts, setTexts] = useState<ReadonlyMap<string, string>>(new Map());
  const [answer, setAnswer] = useState<Awaited<ReturnType<typeof send>> | undefined>(undefined);
  const given = Object.entries(properties).filter(([name]) => texts.get(name) || required.includes(name));
  const body = JSON.stringify(
    Object.fromEntries(given.map(([name, schema]) => [name, parseField(texts.get(name) ?? '', schema)])),
  );

  const submit = async () => {
    const question = { title: `Call ${operationId}?`, body: description, accept: 'Call', isDangerous: true };
    if (item.get ?? (await showDialog(question))) setAnswer(await send(`api${path}`, body));
  };
  const onSubmit = (event: Event) => {
    event.preventDefault();
    void submit();
  };

  return (
    <form class="card method" onSubmit={onSubmit}>
      <h1>{operationId}</h1>
      <p class="route">
        {item.get && <span class="tag">GET</span>}
        <span class="tag">POST</span>
        <code>/api{path}</code>
        <span class="muted">gives {typeName(responses[200].content['application/json'].schema)}</span>
      </p>
      <p>
        <Prose text={description} />
      </p>
      {Object.entries(properties).map(([name, schema]) => (
        <label key={name} class="field">
          <span>
            {name} <span class="muted">{typeName(schema) + (required.includes(name) ? '' : ', optional')}</span>
          </span>
          <input
            placeholder={schema.default === '' ? '' : JSON.stringify(schema.default)}
            onInput={({ currentTarget }) => setTexts(new Map(texts).set(name, currentTarget.value))}
          />
          <small>
            <Prose text={schema.description} />
          </small>
        </label>
      ))}
      <pre>
        curl {shellQuote(urlOf(`api${path}`))} -d {shellQuote(body)}
      </pre>
      <p class="route">
        {(item.get ?? !isReadonly) ? (
          <button class="button primary">Send</button>
        ) : (
          <span class="muted">A read-only user may not call this.</span>
        )}
        {answer && <span class={`badge ${answer.ok ? 'good' : 'bad'}`}>{answer.status}</span>}
      </p>
      {answer && (
        <pre tabIndex={0} aria-label="Answer">
          {answer.text}
        </pre>
      )}
    </form>
  );
}
