import { MemoryStore } from '../../../../../lib/features/cluster/store/memory-store';
import { storeContract } from './contract';

storeContract(() => new MemoryStore());
