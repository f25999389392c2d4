import { formatDuration } from '../../rpc/contract/format';
import { Button } from '../components/button';
import { Card, Empty } from '../components/card';
import { conciliateAll, stopCopies } from './commands';
import { linkToCopy, nickOf, type ClusterProps, type ProcessOverview } from './overview';

function Conflict({ cluster, readonly, process }: ClusterProps & { process: ProcessOverview }) {
  const copies = [...process.copies].sort((a, b) => a.start - b.start);
  return (
    <Card title={process.namespec} aside={<span class="badge bad">{copies.length} copies</span>}>
      <ul>
        {copies.map((copy) => {
          const nick = nickOf(cluster, copy.identifier);
          const others = copies.filter((other) => other !== copy);
          return (
            <li key={nick} class="row placed" aria-label={nick}>
              <div class="cell-name">
                <a class="clip" href={linkToCopy(nick, process)}>
                  {nick}
                </a>
                <small>
                  pid {copy.pid} · up {formatDuration(Math.max(cluster.now - copy.start, 0))}
                </small>
              </div>
              {!readonly && (
                <>
                  <Button icon="check" onClick={() => stopCopies(cluster, process, others)}>
                    Keep only this
                  </Button>
                  <Button icon="stop" onClick={() => stopCopies(cluster, process, [copy])}>
                    Stop
                  </Button>
                </>
              )}
            </li>
          );
        })}
      </ul>
    </Card>
  );
}

export function Conflicts(props: ClusterProps) {
  const { conflicts, conciliation_strategy: strategy } = props.cluster;
  if (conflicts.length === 0) {
    return (
      <div class="card">
        <Empty>No managed process runs more than once.</Empty>
      </div>
    );
  }
  return (
    <>
      <div class="toolbar">
        <p class="muted">
          These should run once. {strategy === 'USER' ? 'The choice is yours.' : `The master is applying ${strategy}.`}
        </p>
        {!props.readonly && (
          <div class="buttons">
            <Button icon="check" onClick={conciliateAll}>
              Settle all…
            </Button>
          </div>
        )}
      </div>
      {conflicts.map((process) => (
        <Conflict key={process.namespec} {...props} process={process} />
      ))}
    </>
  );
}
