/** A screen while it is put together. What is put on it covers what was there, so that no two fields overlap. */

import { type Look, label, type Place, type ScreenField, type Size, shownText } from './model.js';

export interface Area extends Place, Size {}

export function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}

/** The field's text between two of its positions, as a field that takes no input. */
export function protectedPart(field: ScreenField, from = 0, to = field.width): ScreenField[] {
  const { row, column, style, colour } = field;
  const shown = shownText(field).slice(from, Math.max(to, 0));
  // Blanks can be seen only where they are reversed or underlined.
  const width = style === 'reverse' || style === 'underlined' ? shown.length : shown.trimEnd().length;
  return width > 0 ? [{ row, column: column + from, width, text: shown.trimEnd(), style, colour }] : [];
}

export class Canvas {
  /** Most screens leave many empty. */
  readonly #rows: (ScreenField[] | undefined)[];

  constructor(
    readonly size: Size,
    background: readonly ScreenField[],
  ) {
    this.#rows = new Array(size.rows);
    for (const field of background) this.#add(field);
  }

  /** Keeps a row in the order of its columns. */
  #add(field: ScreenField): void {
    if (field.row < 0 || field.row >= this.size.rows) return;
    const row = this.#rows[field.row] ?? [];
    const next = row.findIndex(({ column }) => column > field.column);
    if (next < 0) row.push(field);
    else row.splice(next, 0, field);
    this.#rows[field.row] = row;
  }

  /** From the top left to the bottom right. */
  get fields(): ScreenField[] {
    const fields: ScreenField[] = [];
    for (const row of this.#rows) if (row) for (const field of row) fields.push(field);
    return fields;
  }

  /** `end` is the first column that stays. */
  erase(row: number, start: number, end: number): void {
    const isHit = ({ column, width }: ScreenField): boolean => column < end && column + width > start;
    const fields = this.#rows[row];
    if (!fields?.some(isHit)) return;
    this.#rows[row] = fields.flatMap((field) =>
      isHit(field)
        ? [...protectedPart(field, 0, start - field.column), ...protectedPart(field, end - field.column)]
        : [field],
    );
  }

  /** Also frees the columns beside the area, where a 3270 needs room for attributes. */
  eraseAround({ row, column, rows, columns }: Area): void {
    for (let each = row; each < row + rows; each++) this.erase(each, column - 1, column + columns + 1);
  }

  put(field: ScreenField): void {
    if (field.width <= 0) return;
    this.erase(field.row, field.column, field.column + field.width);
    this.#add(field);
  }

  write(row: number, column: number, text: string, look?: Look): void {
    this.put(label(this.size, row, column, text, look));
  }
}
