// An RPC plug-in that counts unexpected exits.
//
//   [rpcinterface:exits]
//   supervisor.rpcinterface_factory = %(here)s/rpc-exits.js:makeInterface
//   threshold = 3

/** @type {import('supervisord-ts').RpcPluginFactory} */
exports.makeInterface = (api, options) => {
  const threshold = Number(options.threshold ?? 1);
  const counts = new Map();

  api.subscribe(['PROCESS_STATE_EXITED'], ({ groupname, processname, expected }) => {
    const name = `${groupname}:${processname}`;
    if (!expected) counts.set(name, (counts.get(name) ?? 0) + 1);
  });

  return {
    count: {
      help: 'How often a process has exited unexpectedly.',
      params: { name: 'string' },
      returns: 'int',
      changes: false,
      async run(name) {
        const info = await api.call('supervisor.getProcessInfo', name);
        return counts.get(`${info.group}:${info.name}`) ?? 0;
      },
    },
    flapping: {
      help: 'The processes that have reached the threshold.',
      params: {},
      returns: 'array',
      changes: false,
      run: () => [...counts].filter(([, count]) => count >= threshold).map(([name]) => name),
    },
    reset() {
      counts.clear();
      api.log('info', 'exit counts were reset');
    },
  };
};
