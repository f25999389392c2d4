import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { BadValue } from '../../../config/errors';
import { CLUSTER_KEYS } from '../../../config/keys/cluster';
import type { Config, PluginSettings } from '../../../config/settings';
import { glob } from '../../../config/syntax/glob';
import { errorMessage } from '../../../os/errors';
import { readFileSync } from '../../../os/fs';
import { readRules } from '../rules/read';
import { Rulebook } from '../rules/rulebook';
import type { EtcdSettings } from '../store/etcd-connection';
import { checkDistinct, findSelf, identify, type InstanceIdentity } from './identity';
import { namingOption, readOptions, type Options } from './options';

type ClusterOptions = Options<typeof CLUSTER_KEYS>;

export interface ClusterSettings {
  readonly options: ClusterOptions;
  readonly self: InstanceIdentity;
  readonly listed: readonly InstanceIdentity[];
  /** Whether instances that are not in `supvisors_list` may join. */
  readonly discovery: boolean;
  readonly rules: Rulebook;
  /** Undefined for a single instance on the in-process store. */
  readonly etcd: EtcdSettings | undefined;
}

function etcdSettings(options: ClusterOptions): EtcdSettings | undefined {
  const { etcd_endpoints: endpoints, etcd_username: username, etcd_password: password } = options;
  if (endpoints.length === 0) return undefined;
  const pem = (name: 'etcd_cafile' | 'etcd_certfile' | 'etcd_keyfile') => {
    const file = options[name];
    try {
      return file === undefined ? undefined : readFileSync(file);
    } catch (error) {
      throw new BadValue(`${name}: ${errorMessage(error)}`);
    }
  };
  const [ca, certificate, key] = [pem('etcd_cafile'), pem('etcd_certfile'), pem('etcd_keyfile')];
  if (!username !== !password) throw new BadValue('etcd_username and etcd_password go together');
  if (!certificate !== !key) throw new BadValue('etcd_certfile and etcd_keyfile go together');
  if (certificate && !ca) throw new BadValue('etcd_certfile needs etcd_cafile');
  if (ca && endpoints.some((url) => !url.startsWith('https:'))) {
    throw new BadValue('etcd_endpoints: with etcd_cafile, every endpoint must begin with https://');
  }
  return {
    endpoints,
    prefix: options.etcd_prefix.replace(/\/?$/, '/'),
    leaseSeconds: options.etcd_lease,
    account: username && password ? { name: username, password } : undefined,
    tls: ca && { rootCertificate: ca, certChain: certificate, privateKey: key },
  };
}

/** Relative patterns are tried from the working directory, as Supvisors does, and then from the config's. */
function findRulesFiles(patterns: string, configFile: string): string[] {
  const found = (patterns.match(/\S+/g) ?? []).flatMap((pattern) => {
    const matches = [process.cwd(), dirname(configFile)].map((base) => glob(resolve(base, pattern)));
    const files = matches.find(({ length }) => length > 0);
    // Without the file, managed programs would count as unmanaged and lose their fencing.
    if (!files) throw new BadValue(`rules_files: no file matches ${pattern}`);
    return files;
  });
  return [...new Set(found)];
}

/** Rejects with an error that names the option, or the file and line of a rule. */
export async function readClusterSettings(section: PluginSettings, config: Config): Promise<ClusterSettings> {
  const options = readOptions(section, CLUSTER_KEYS);
  const etcd = etcdSettings(options);
  const [port = 0] = config.servers.flatMap(({ address }) => (address.kind === 'inet' ? address.port : []));
  const listed = options.supvisors_list.map((each) => identify(each, port));
  const multicast = section.options.has('multicast_group');
  namingOption('supvisors_list', () => checkDistinct(listed));
  if (!etcd && (listed.length > 1 || multicast)) {
    throw new BadValue('several instances need etcd: set etcd_endpoints, such as http://10.0.0.1:2379');
  }
  if (etcd && port === 0)
    throw new BadValue('etcd_endpoints needs an [inet_http_server], whose port names the instance');
  if (options.auto_fence && config.daemon.adopt) {
    throw new BadValue('auto_fence=true ends managed processes with the daemon, so it cannot go with adopt=true');
  }

  const { identifier } = config.daemon;
  const discovery = etcd !== undefined && (listed.length === 0 || multicast);
  const found = etcd ? await findSelf(listed, identifier, port) : listed[0];
  if (!found && listed.length > 0 && !discovery) {
    throw new BadValue(`supvisors_list: no entry is this instance (identifier ${identifier}, ${hostname()}:${port})`);
  }
  const nick = identifier === 'supervisor' ? undefined : identifier;
  const self = found ?? identify({ nick, host: hostname(), port: undefined }, port);
  const rules = new Rulebook(readRules(findRulesFiles(options.rules_files, config.file)), options.starting_strategy);
  return { options, self, listed, discovery, rules, etcd };
}
