// XML as a tree of elements. Entities that a file declares are never expanded.
import sax from 'sax';
import { checkLimit, LIMITS } from '../../core/limits.js';
import { createFileError } from '../text/text.js';

export interface XmlElement {
  /** Without a namespace's prefix. */
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  readonly line: number;
  text: string;
}

/** Parses `text` and returns the root element. */
export function readXml(text: string, file: string | undefined): XmlElement {
  const parser = sax.parser(true, { position: true });
  const document: XmlElement = { name: '', attributes: {}, children: [], line: 1, text: '' };
  const stack = [document];
  let count = 0;
  parser.onerror = ({ message }) => {
    throw createFileError(`this is not well-formed XML: ${message.split('\n')[0].slice(0, 80)}`, {
      file,
      line: parser.line + 1,
    });
  };
  parser.onopentag = ({ name, attributes }) => {
    const line = parser.line + 1;
    checkLimit('levels of nesting', stack.length, LIMITS.nesting, { file, line });
    checkLimit('elements', ++count, LIMITS.elements, { file, line });
    const element = { name: name.slice(name.indexOf(':') + 1), attributes, children: [], line, text: '' } as XmlElement;
    stack.at(-1)!.children.push(element);
    stack.push(element);
  };
  parser.onclosetag = () => stack.pop();
  parser.ontext = parser.oncdata = (chunk) => (stack.at(-1)!.text += chunk);
  // `sax` calls `hasOwnProperty` on the attributes, so an attribute of that name would cause a TypeError.
  parser.onattribute = ({ name }) => {
    if (name === 'hasOwnProperty') parser.onerror(new Error('Invalid attribute name'));
  };
  parser.write(text).close();
  if (document.children.length === 0) throw createFileError('this is not XML: it has no element', { file });
  return document.children[0];
}

export function findChildren(parent: XmlElement | undefined, name: string): XmlElement[] {
  return parent?.children.filter((child) => child.name === name) ?? [];
}

export function findChild(parent: XmlElement | undefined, name: string): XmlElement | undefined {
  return parent?.children.find((child) => child.name === name);
}
