// Shared helpers of the COLLADA parser: element references and number lists.
import { describeValue, RoadspanError } from '../../core/errors.js';
import { ensureCapacity } from '../../structures/arrays.js';
import { toNumber } from '../text/numbers.js';
import { createFileError } from '../text/text.js';
import type { XmlElement } from './xml.js';

export class ColladaDocument {
  /** By kind and id, since some exporters give a node and its geometry one id. */
  private readonly elements = new Map<string, XmlElement>();
  private readonly lists = new Map<XmlElement, Float64Array>();

  constructor(
    readonly root: XmlElement,
    private readonly file: string | undefined,
  ) {
    const indexElement = (element: XmlElement): void => {
      if (element.attributes.id !== undefined) this.elements.set(`${element.name} #${element.attributes.id}`, element);
      element.children.forEach(indexElement);
    };
    indexElement(root);
  }

  fail({ line }: XmlElement, message: string): never {
    throw createFileError(message, { file: this.file, line });
  }

  rejectElement({ name, line }: XmlElement): never {
    const message = `<${name.slice(0, 40)}> is not read; export the scene as plain triangles`;
    throw new RoadspanError('unsupported-format', message, { file: this.file, line });
  }

  /** Returns the element of type `kind` that `attribute` refers to. */
  resolveReference(from: XmlElement, attribute: string, kind: string): XmlElement {
    const reference = from.attributes[attribute] ?? '';
    const found = this.elements.get(`${kind} ${reference.startsWith('#') ? '' : '#'}${reference}`);
    return (
      found ??
      this.fail(from, `<${from.name}> refers to ${describeValue(reference)}, which is not a <${kind}> of this file`)
    );
  }

  /** A non-numeric token becomes NaN, which is an error only if it is used. */
  readNumbers(element: XmlElement): Float64Array {
    if (!this.lists.has(element)) {
      let numbers = new Float64Array(16);
      let count = 0;
      for (const [token] of element.text.matchAll(/\S+/g)) {
        numbers = ensureCapacity(numbers, count + 1);
        numbers[count++] = toNumber(token) ?? NaN;
      }
      this.lists.set(element, numbers.subarray(0, count));
    }
    return this.lists.get(element)!;
  }

  readInteger(element: XmlElement, attribute: string, fallback: number): number {
    const rawValue = element.attributes[attribute];
    if (rawValue === undefined) return fallback;
    return /^\s*\d{1,9}\s*$/.test(rawValue)
      ? Number(rawValue)
      : this.fail(element, `"${attribute}" must be a whole number, not ${describeValue(rawValue)}`);
  }
}
