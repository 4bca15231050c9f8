// MathML from markup. The browser's own parsers are closed to a page that requires Trusted Types.

const NAMESPACE = 'http://www.w3.org/1998/Math/MathML';
/** An end tag, a start tag with its attributes, or text. Our markup has no `<tag/>`, and only the entities below. */
const TOKEN = /<\/\w+>|<(\w+)([^>]*)>|([^<]+)/g;
const ATTRIBUTE = /(\w+)="([^"]*)"/g;
const ENTITY = /&(lt|gt|amp);/g;
const ENTITIES: Record<string, string> = { lt: '<', gt: '>', amp: '&' };

/** `markup` must come from the formula printer or from this source, never straight from a user. */
export function math(markup: string, text: string): Element {
  const root = document.createElementNS(NAMESPACE, 'math');
  root.setAttribute('alttext', text);
  let parent: Element = root;
  for (const [, tag, attributes = '', content] of markup.matchAll(TOKEN)) {
    if (content) {
      parent.append(content.replace(ENTITY, (_, name: string) => ENTITIES[name] ?? ''));
    } else if (tag) {
      parent = parent.appendChild(document.createElementNS(NAMESPACE, tag));
      for (const [, name = '', value = ''] of attributes.matchAll(ATTRIBUTE)) parent.setAttribute(name, value);
    } else {
      parent = parent.parentElement ?? root;
    }
  }
  return root;
}
