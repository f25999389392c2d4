/** Counts code points, as Supervisor's columns do. */
export const width = (text: string): number => Array.from(text).length;

export const pad = (text: string, columns: number): string => text + ' '.repeat(Math.max(columns - width(text), 0));
