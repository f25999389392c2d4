// envFiles and login_env
import { readTextFile } from '../../config/syntax/text-file';
import { currentUid, findUser, type Account } from '../../os/accounts';
import { fromBytes } from '../../os/bytes';
import { errorCode, errorMessage } from '../../os/errors';
import { statSync } from '../../os/fs';
import type { Feature } from '../../supervisor/feature';
import type { Supervisor } from '../../supervisor/supervisor';
import { parseEnvFile } from './env-file';

type Variables = Iterable<[name: string, value: string]>;

function loginVariables(account: Account | undefined): Variables {
  return account ? Object.entries({ HOME: account.home, USER: account.name, LOGNAME: account.name }) : [];
}

export function readEnvFile(file: string, mayBeMissing: boolean): Variables {
  try {
    // Opening a FIFO would hold up the whole daemon.
    if (!statSync(file).isFile()) throw new Error('it is not a regular file');
    return parseEnvFile(readTextFile(file, fromBytes));
  } catch (error) {
    if (mayBeMissing && errorCode(error) === 'ENOENT') return [];
    throw new Error(`can't read ${file} of envFiles: ${errorCode(error) ?? errorMessage(error)}`, { cause: error });
  }
}

export function attach(supervisor: Supervisor): Feature {
  let own: Account | undefined;
  // Not asked again at each spawn, since the user database may be slow.
  const ownAccount = () => (own ??= findUser(currentUid()));
  supervisor.addHooks({
    adjustLaunch({ settings }, { environment, forHelper = false }) {
      const login = settings.loginEnv ? loginVariables(settings.user ?? ownAccount()) : [];
      // A pre_start_hook may be what writes the file.
      const files = settings.envFiles.map((file) => readEnvFile(file, forHelper));
      for (const [name, value] of [login, ...files].flatMap((layer) => [...layer])) {
        if (!settings.environment.has(name)) environment.set(name, value);
      }
    },
  });
  return {};
}
