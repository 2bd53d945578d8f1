// Parses SVG output according to the specification, independently of the code that wrote it.

export type Pixel = [number, number];

export function parseNumbers(text: string): number[] {
  return (text.match(/-?\d*\.?\d+(e[+-]?\d+)?/g) ?? []).map(Number);
}

/** The attributes of every element with this tag or class. */
export function findElements(markup: string, tagOrClass: string): Record<string, string>[] {
  return [...markup.matchAll(/<(\w+)([^>]*)>/g)].flatMap(([, tag, rest]) => {
    const attributes = Object.fromEntries([...rest.matchAll(/([\w-]+)="([^"]*)"/g)].map((match) => match.slice(1)));
    return tag === tagOrClass || attributes.class === tagOrClass ? [attributes] : [];
  });
}

/** Returns the content of the first group with class `name`, up to the first closing `</g>`. */
export function findGroup(markup: string, name: string): string {
  const group = new RegExp(`<g class="${name}"[^>]*>(.*?)</g>`, 's').exec(markup);
  if (group === null) throw new Error(`no group ${name}`);
  return group[1];
}

/** Each subpath of M, L and A commands as its corners, with 16 points along each arc. */
export function tracePath(data: string): Pixel[][] {
  const strokes: Pixel[][] = [];
  for (const [, command, rest] of data.matchAll(/([MLA])([^MLAZ]*)/g)) {
    const values = parseNumbers(rest);
    const end = values.slice(-2) as Pixel;
    if (command === 'M') strokes.push([]);
    const stroke = strokes[strokes.length - 1];
    if (command === 'A') stroke.push(...traceArc(stroke[stroke.length - 1], end, values));
    else stroke.push(end);
  }
  return strokes;
}

function traceArc([x0, y0]: Pixel, [x1, y1]: Pixel, [radius, , , large, sweep]: number[]): Pixel[] {
  const chord = Math.hypot(x1 - x0, y1 - y0);
  const offset = ((large === sweep ? -1 : 1) * Math.sqrt(Math.max(0, radius ** 2 - chord ** 2 / 4))) / chord;
  const [cx, cy] = [(x0 + x1) / 2 - offset * (y1 - y0), (y0 + y1) / 2 + offset * (x1 - x0)];
  const first = Math.atan2(y0 - cy, x0 - cx);
  let turn = Math.atan2(y1 - cy, x1 - cx) - first;
  if (sweep === 1 && turn < 0) turn += 2 * Math.PI;
  if (sweep === 0 && turn > 0) turn -= 2 * Math.PI;
  const angles = Array.from({ length: 16 }, (_, step) => first + (turn * (step + 1)) / 16);
  return angles.map((angle) => [cx + radius * Math.cos(angle), cy + radius * Math.sin(angle)]);
}

/** By the even-odd rule. */
export function isFilled(rings: Pixel[][], [x, y]: Pixel): boolean {
  let inside = false;
  for (const ring of rings) {
    for (const [index, [ax, ay]] of ring.entries()) {
      const [bx, by] = ring[(index + 1) % ring.length];
      if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
    }
  }
  return inside;
}

/** The class of the cells drawn at a pixel of the frame, if any. */
export function getCellClass(svg: string, [x, y]: Pixel): string | undefined {
  const [a, b, c, d, e, f] = parseNumbers(findElements(svg, 'cells')[0].transform);
  const column = (d * (x - e) - c * (y - f)) / (a * d - b * c);
  const row = (a * (y - f) - b * (x - e)) / (a * d - b * c);
  return findElements(findGroup(svg, 'cells'), 'path').find((path) =>
    path.d.split('z').some((rectangle) => {
      const [left, bottom, width, height] = parseNumbers(rectangle);
      return column >= left && column < left + width && row >= bottom && row < bottom + height;
    }),
  )?.class;
}

export function traceEdges(svg: string): Pixel[][] {
  return findElements(findGroup(svg, 'edges'), 'path').flatMap((path) => tracePath(path.d));
}
