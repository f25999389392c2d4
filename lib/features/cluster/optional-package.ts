import { errorCode, errorMessage } from '../../os/errors';

/** `option` is what asks for the package. Rejects with advice on how to get it. */
export async function loadOptional<Library>(option: string, name: string, load: () => Promise<Library>) {
  try {
    return await load();
  } catch (cause) {
    const problem = /MODULE_NOT_FOUND|EACCES/.test(errorCode(cause) ?? '')
      ? `is not installed, or not readable by the user that the daemon runs as. Run: npm install ${name} (with --global, if supervisord-ts is installed globally)`
      : `does not load: ${errorMessage(cause)}`;
    throw new Error(`${option} needs the optional package ${name}, which ${problem}`, { cause });
  }
}
