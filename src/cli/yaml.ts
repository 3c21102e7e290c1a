import { Document, visit } from 'yaml';
import { escapeInQuotes, LEFT_RAW } from './text.ts';

/** The same fields as `toJson` gives, and with the same characters escaped. */
export function toYaml(value: unknown): string {
  const document = new Document(JSON.parse(JSON.stringify(value)));
  visit(document, {
    Scalar(_, node) {
      if (String(node.value).search(LEFT_RAW) >= 0) node.type = 'QUOTE_DOUBLE';
    },
  });
  return escapeInQuotes(document.toString({ lineWidth: 0 }));
}
