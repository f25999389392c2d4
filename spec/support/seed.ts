// Seeds every property test. jest.config.js has already turned SPEC_SEED=random into a number.
import fc from 'fast-check';

const seed = process.env.SPEC_SEED ?? '1';
if (!/^-?\d+$/.test(seed)) throw new Error(`SPEC_SEED must be an integer or random, not "${seed}"`);
fc.configureGlobal({ seed: Number(seed) });
