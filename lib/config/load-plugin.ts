import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { inheritedVariable } from '../os/environment';
import { errorMessage } from '../os/errors';

const FILE_NAME = /^\.{0,2}\/|\.[cm]?js$/;
const PYTHON_MODULE = /^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/;

/** The name has the form of a Python module's, and no JavaScript module has it. */
export class PythonPluginError extends Error {}

/** Loads `package-or-path:export`, which has to be a function, from `baseDirectory`, which is the config file's. */
export async function loadFunction(spec: string, baseDirectory: string): Promise<unknown> {
  const isHidden = process.env.NODE_EXTRA_CA_CERTS === undefined && inheritedVariable('NODE_EXTRA_CA_CERTS');
  if (isHidden) (await import('../os/certificates')).extendDefaultTrust();
  const loaded = await loadExport(spec, baseDirectory);
  if (typeof loaded !== 'function') throw new Error(`${spec} is not a function`);
  return loaded;
}

function loadExport(spec: string, baseDirectory: string): Promise<unknown> {
  return new Promise((deliver) => {
    const colon = spec.lastIndexOf(':');
    if (colon <= 0) throw new Error(`${spec} cannot be resolved: write it as package-or-path:export`);
    const [moduleName, exportName] = [spec.slice(0, colon), spec.slice(colon + 1)];
    const exports = loadModule(spec, moduleName, baseDirectory);
    if (Object.hasOwn(exports, exportName)) deliver(Reflect.get(exports, exportName));
    else if (exportName === 'default') deliver(exports);
    else throw new Error(`${spec} cannot be resolved: ${moduleName} exports nothing named ${exportName}`);
  });
}

function loadModule(spec: string, moduleName: string, baseDirectory: string): object {
  const requireFromConfig = createRequire(join(resolve(baseDirectory), 'config'));
  const isFile = FILE_NAME.test(moduleName) && !moduleName.startsWith('@');
  let path: string;
  try {
    path = requireFromConfig.resolve(isFile ? resolve(baseDirectory, moduleName) : moduleName);
  } catch {
    const missing = `${spec} cannot be resolved: there is no JavaScript module ${moduleName} in ${baseDirectory}.`;
    if (isFile || !PYTHON_MODULE.test(moduleName.trim())) throw new Error(missing);
    throw new PythonPluginError(
      `${missing} If it is Python code, it cannot load here, because this Supervisor runs on Node.js. Remove the ` +
        'setting, run that code as an event listener or XML-RPC client, or port it to a JavaScript plug-in ' +
        '(docs/plugins.md).',
    );
  }
  try {
    return Object(requireFromConfig(path)) as object;
  } catch (error) {
    throw new Error(`${spec} failed to load: ${errorMessage(error)}`, { cause: error });
  }
}
