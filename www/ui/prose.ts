// Sentences with mathematics in them. Between dollar signs, letters are variables, digits are
// numbers, and _ and ^ take the next sign or a {group}.

import { math } from './mathml';

/** A number, or any one sign. */
const TOKEN = /[\d.]+|\S/gu;
const SCRIPT_TAGS: Record<string, string> = { _: 'msub', '^': 'msup' };
/** Operators that are set without space around them. */
const TIGHT_OPERATORS = '/∇';

/** Takes one token, or one group in braces, from the front of `tokens`. */
function parseAtom(tokens: string[]): string {
  const token = tokens.shift() ?? '';
  if (token === '{') return `<mrow>${parseRow(tokens)}</mrow>`;
  if (/[\d.]/.test(token)) return `<mn>${token}</mn>`;
  if (/\p{L}/u.test(token)) return `<mi>${token}</mi>`;
  const spacing = TIGHT_OPERATORS.includes(token) ? ' lspace="0" rspace="0"' : '';
  return `<mo stretchy="false"${spacing}>${token}</mo>`;
}

/** Takes tokens up to and including a closing brace, or to the end. */
function parseRow(tokens: string[]): string {
  const nodes: string[] = [];
  while (tokens[0] !== undefined && tokens[0] !== '}') {
    const scriptTag = SCRIPT_TAGS[tokens[0]];
    if (scriptTag) {
      tokens.shift();
      const base = nodes.pop();
      nodes.push(`<${scriptTag}>${base}${parseAtom(tokens)}</${scriptTag}>`);
    } else {
      nodes.push(parseAtom(tokens));
    }
  }
  tokens.shift();
  return nodes.join('');
}

/** `text` must be a literal of this source. */
export function prose(text: string): (Node | string)[] {
  return text.split('$').map((part, index) => {
    const isMath = index % 2 === 1;
    return isMath ? math(parseRow(part.match(TOKEN) ?? []), part) : part;
  });
}
