import { Replica } from '../../../../../lib/features/cluster/coordination/replica';
import { until } from '../../../../support/until';

/** What the cluster relies on, which both stores must do alike. */
export function storeContract(makeStore) {
  test('transactions are all or nothing, and leases hold keys until they are revoked', async () => {
    const store = await makeStore();
    const replica = new Replica({ write() {} });
    const [key, other] = ['roles/master', 'tasks/é'];
    await store.commit([], [{ key: other, value: '{}' }]);
    store.follow((update) => replica.apply(update));
    const [mine, theirs] = [await store.grant(), await store.grant()];
    const take = (lease) => store.commit([{ key, value: undefined }], [{ key, value: `{"by":"${lease}"}`, lease }]);

    const revision = await take(mine);
    expect(await take(theirs)).toBeUndefined();
    await until(() => replica.revision === revision);
    expect([replica.value(key), replica.value(other)]).toEqual([`{"by":"${mine}"}`, '{}']);
    expect([await store.renew(mine, key), await store.renew(theirs, key)]).toEqual([true, false]);
    expect(await store.commit([{ key, lease: theirs }], [{ key: other, value: undefined }])).toBeUndefined();
    expect(await store.commit([{ key: other, value: '{}' }], [{ key: 'tasks/none', value: undefined }])).toBe(0);

    await store.revoke(mine);
    await store.revoke(mine);
    await until(() => replica.value(key) === undefined);
    expect([await store.renew(mine, key), replica.value(other)]).toEqual([false, '{}']);
  });
}
