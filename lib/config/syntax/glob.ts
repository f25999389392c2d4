// Python's glob. Libraries give meaning to `**`, braces and parentheses, which would change what an [include] finds.
import { lstatSync, readdirSync } from '../../os/fs';
import { byText } from '../compare';

function translate(piece: string): string {
  if (piece === '?') return '.';
  if (!piece.startsWith('[') || piece === '[') return piece.replace(/[$()+.[\\\]^{|}]/, '\\$&');
  const members = piece.slice(1, -1).replace(/[\\\]^]/g, '\\$&');
  return `[${members.replace(/^!/, '^')}]`;
}

/** `*`, `?` and `[...]`, with no special meaning for a slash or a leading dot. */
export function wildcardPattern(wildcard: string): RegExp {
  const parts = [''];
  for (const [piece] of wildcard.matchAll(/\[(?:![^]|[^!])[^\]]*\]|\*+|[^]/gu)) {
    parts.push(piece.startsWith('*') ? '' : `${parts.pop() ?? ''}${translate(piece)}`);
  }
  // A part between two stars is best matched as early as it can be. The look-ahead keeps it there, or a few stars could
  // backtrack for hours.
  const middle = parts.slice(1, -1).map((part, index) => `(?=(.*?${part}))(?:\\${index + 1})`);
  const last = parts.length > 1 ? `.*${parts.at(-1) ?? ''}` : '';
  return new RegExp(`^${parts[0] ?? ''}${middle.join('')}${last}$`, 'su');
}

function matchingNames(directory: string, part: string): string[] {
  const pattern = wildcardPattern(part);
  return readdirSync(directory).filter((name) => pattern.test(name) && (part.startsWith('.') || !name.startsWith('.')));
}

function children(directory: string, part: string): string[] {
  try {
    if (/[*?[]/.test(part)) return matchingNames(`${directory}/`, part).map((name) => `${directory}/${name}`);
    lstatSync(`${directory}/${part}`);
    return [`${directory}/${part}`];
  } catch {
    return [];
  }
}

/** The paths that match an absolute pattern, sorted. */
export function glob(pattern: string): string[] {
  const [, ...parts] = pattern.split('/');
  return parts.reduce((found, part) => found.flatMap((directory) => children(directory, part)), ['']).sort(byText);
}
