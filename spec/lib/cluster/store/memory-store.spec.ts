import { MemoryStore } from '../../../../lib/cluster/store/memory-store';
import { storeContract } from './contract';

storeContract(() => new MemoryStore());
