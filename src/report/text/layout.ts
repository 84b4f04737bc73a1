/** Two columns for the terminal: a label, and lines that fit beside it. */
const LABEL_WIDTH = 12;
const LINE_WIDTH = 100;

export function labelled(label: string, lines: readonly string[]): string[] {
  return lines.map((line, index) => `  ${index === 0 ? label : ''}`.padEnd(LABEL_WIDTH) + line);
}

export function wrapped(items: string[], separator: string): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const fits = lines.length > 0 && LABEL_WIDTH + lines[lines.length - 1].length + item.length < LINE_WIDTH;
    if (fits) lines[lines.length - 1] += separator + item;
    else lines.push(item);
  }
  return lines;
}

export function atMost(limit: number, items: string[]): string[] {
  return items.length > limit ? [...items.slice(0, limit), `(${items.length - limit} more)`] : items;
}
