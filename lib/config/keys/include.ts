import type { KeyTable } from './key';

export const INCLUDE_KEYS = {
  files: {
    convert: (value): readonly string[] => value.split(/\s+/).filter(Boolean),
    example: 'conf.d/*.conf',
    help: 'More files to read: patterns with *, ? and [ ], separated by spaces, relative to this file.',
  },
} satisfies KeyTable;
