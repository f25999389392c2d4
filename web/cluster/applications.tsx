import { compareNames } from '../../rpc/contract/process-names';
import { Button, IconButton } from '../components/button';
import { Empty } from '../components/card';
import { Badge } from './badge';
import { applicationCommands } from './commands';
import { linkToCopy, nickOf, type ApplicationOverview, type ClusterProps, type ProcessOverview } from './overview';

type Props = ClusterProps & { readonly application: ApplicationOverview };

function ProcessRow({ cluster, readonly, application, process }: Props & { process: ProcessOverview }) {
  const { name, namespec, statename, reason, required, loading, copies } = process;
  const nicks = copies.map(({ identifier }) => nickOf(cluster, identifier)).sort(compareNames);
  const rules = [required && 'Required', loading > 0 && `${loading}% load`].filter(Boolean).join(' · ');
  return (
    <li class="row placed" aria-label={namespec}>
      <div class="cell-name">
        <strong class="clip">{name}</strong>
        <small>{rules}</small>
        <small class="trouble">{reason}</small>
      </div>
      <div class="cell-hosts">
        {nicks.map((nick) => (
          <a key={nick} class="tag clip" href={linkToCopy(nick, process)}>
            {nick}
          </a>
        ))}
      </div>
      <div class="cell-state">
        <Badge state={statename} />
      </div>
      {!readonly && (
        <div class="cell-buttons">
          {applicationCommands(application, process).map(({ label, icon, run }) => (
            <IconButton icon={icon} label={`${label} ${namespec}`} onClick={run} />
          ))}
        </div>
      )}
    </li>
  );
}

function ApplicationCard(props: Props) {
  const { application, readonly } = props;
  const { application_name: name, statename, managed, major_failure, minor_failure, processes } = application;
  return (
    <section class="card" aria-label={name}>
      <header class="card-head">
        <div class="page-head">
          <h2>{name}</h2>
          <Badge state={statename} />
          {major_failure && <span class="badge bad">Major failure</span>}
          {minor_failure && <span class="badge busy">Minor failure</span>}
          {!managed && <span class="tag">Unmanaged</span>}
        </div>
        {managed && !readonly && (
          <div class="buttons">
            {applicationCommands(application).map(({ label, icon, run }) => (
              <Button icon={icon} onClick={run}>
                {label}
              </Button>
            ))}
          </div>
        )}
      </header>
      <ul>
        {processes.map((process) => (
          <ProcessRow key={process.namespec} {...props} process={process} />
        ))}
      </ul>
    </section>
  );
}

export function Applications(props: ClusterProps) {
  const managedFirst = [...props.cluster.applications].sort((a, b) => Number(b.managed) - Number(a.managed));
  if (managedFirst.length === 0) return <Empty>No instance has reported a program.</Empty>;
  return (
    <>
      {managedFirst.map((application) => (
        <ApplicationCard key={application.application_name} {...props} application={application} />
      ))}
    </>
  );
}
