// A supervisorctl plug-in that adds the action `uptime`. To use it:
//
//   [ctlplugin:uptime]
//   supervisor.ctl_factory = ./ctl-uptime.js:makeActions
//   young_secs = 60

/** @type {import('supervisord-ts').CtlPluginFactory} */
exports.makeActions = ({ options }) => {
  const youngSecs = Number(options.get('young_secs') ?? 60);
  if (Number.isNaN(youngSecs)) throw new Error('young_secs must be a number');
  return [
    {
      name: 'uptime',
      usage: '[NAME...]',
      summary: 'Print how many seconds processes have been running',
      flags: { young: { short: 'y', help: `Only those started in the last ${youngSecs} seconds` } },
      completes: ['processes'],
      async run(ctl, names, flags) {
        const processes = await (names.length === 0
          ? ctl.client.getAllProcessInfo()
          : Promise.all(names.map((name) => ctl.client.getProcessInfo(name))));
        for (const { group, name, pid, start, now } of processes) {
          if (pid !== 0 && (!flags.young || now - start < youngSecs)) ctl.print(`${group}:${name} ${now - start}`);
        }
      },
    },
  ];
};
