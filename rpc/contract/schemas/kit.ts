import { array, boolean, int, literal, string, tuple, union, unknown } from 'zod';
import type { SchemaKit } from '../results';
import * as structs from './structs';

export const SCHEMA_KIT: SchemaKit = { z: { array, boolean, int, literal, string, tuple, union, unknown }, structs };
