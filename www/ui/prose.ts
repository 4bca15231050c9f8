// Sentences with mathematics in them. Between dollar signs, letters are variables, digits are
// numbers, and _ and ^ take the next sign or a {group}.

import { math } from './mathml';

function mathml(source: string): string {
  const stack: string[][] = [[]];
  const scripts: (string | undefined)[] = [];
  const add = (node: string): void => {
    const [row = [], script] = [stack.at(-1), scripts[stack.length]];
    row.push(script ? `<${script}>${row.pop()}${node}</${script}>` : node);
    scripts[stack.length] = undefined;
  };
  for (const [token] of source.matchAll(/[\d.]+|\S/gu)) {
    if (token === '_' || token === '^') scripts[stack.length] = token === '_' ? 'msub' : 'msup';
    else if (token === '{') stack.push([]);
    else if (token === '}') add(`<mrow>${stack.pop()?.join('')}</mrow>`);
    else if (/[\d.]/.test(token)) add(`<mn>${token}</mn>`);
    else if (/\p{L}/u.test(token)) add(`<mi>${token}</mi>`);
    else add(`<mo stretchy="false"${'/∇'.includes(token) ? ' lspace="0" rspace="0"' : ''}>${token}</mo>`);
  }
  return stack[0]?.join('') ?? '';
}

/** `text` must be a literal of this source. */
export function prose(text: string): (Node | string)[] {
  return text.split('$').map((part, index) => (index % 2 ? math(mathml(part), part) : part));
}
