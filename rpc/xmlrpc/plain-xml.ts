export interface XmlHandlers {
  open(tag: string): void;
  text(text: string): void;
  close(): void;
}

const PROLOG = /^<\?xml version=(["'])1\.0\1( encoding=(["'])[A-Za-z][\w.-]*\3)?\?>/;
/** Matches anything that only the full parser handles: what must be decoded, normalised or refused. */
// eslint-disable-next-line no-control-regex -- among them, the characters that XML forbids
const NOT_PLAIN = /[&\0-\x08\x0b-\x1f\ufffe\uffff]|]]>/;
const TAGS = 'value string member name struct array data int i4 boolean param params methodName methodCall'.split(' ');

/**
 * Reads a document that has only XML-RPC's commonest tags and text with nothing to decode, as nearly every call does,
 * several times faster than a full parser. On anything else, errors included, it gives up and returns false.
 */
export function readPlainXml(xml: string, handlers: XmlHandlers): boolean {
  if (NOT_PLAIN.test(xml)) return false;
  const open: string[] = [];
  let at = PROLOG.exec(xml)?.[0].length ?? 0;
  do {
    const start = xml.indexOf('<', at);
    const end = xml.indexOf('>', start);
    if (start < 0 || end < 0) return false;
    if (start > at && open.length > 0) handlers.text(xml.slice(at, start));
    else if (start > at && !isBlank(xml.slice(at, start))) return false;
    if (xml[start + 1] === '/') {
      if (xml.slice(start + 2, end) !== open.pop()) return false;
      handlers.close();
    } else {
      // Uses the string from TAGS, which compares faster than a slice of the document.
      const tag = TAGS[TAGS.indexOf(xml.slice(start + 1, end))];
      if (tag === undefined) return false;
      open.push(tag);
      handlers.open(tag);
    }
    at = end + 1;
  } while (open.length > 0);
  return isBlank(xml.slice(at));
}

function isBlank(text: string): boolean {
  return /^[ \t\n]*$/.test(text);
}
