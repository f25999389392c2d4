import { ClusterView } from '../../../../lib/features/cluster/view/cluster-view';
import { readRules } from '../../../../lib/features/cluster/rules/read';
import { Rulebook } from '../../../../lib/features/cluster/rules/rulebook';
import { fullNameOf } from '../../../../lib/features/cluster/coordination/records';
import { rulesXml } from '../../../support/cluster';
import { scratch } from '../../../support/scratch';

export const rulebook = (xml) => new Rulebook(readRules([scratch().write('rules.xml', xml)]), 'CONFIG');

/** A stopped process of the application `app`, unless told otherwise. */
export function report(identifier, name, fields = {}) {
  const active = ['STARTING', 'RUNNING', 'STOPPING'].includes(fields.state);
  const usual = { group: 'app', index: 0, state: 'STOPPED', pid: 0, start: 0, changedAt: 0, reason: '', extraArgs: '' };
  return { identifier, name, ...usual, active, disabled: false, changes: [], ...fields };
}

/** Of the instances a, b and c. `present` has the member's fields for each that is. */
export function pictureOf(rules, reports, present = { a: {}, b: {}, c: {} }) {
  const listed = ['a', 'b', 'c'].map((name) => ({ identifier: name, nick: name, host: `host-${name}`, port: 1 }));
  const member = ([name, fields]) => [name, { identifier: name, nick: name, ready: true, stereotypes: [], ...fields }];
  const tables = {
    members: new Map(Object.entries(present).map(member)),
    reports: new Map(reports.map((each) => [`${each.identifier}/${fullNameOf(each)}`, each])),
    roles: new Map(),
    refusals: new Map(),
  };
  const settings = { listed, rules: rulebook(rulesXml(rules)) };
  return new ClusterView({ tables }, { settings, seen: [], connected: true, absence: 'SILENT' });
}
