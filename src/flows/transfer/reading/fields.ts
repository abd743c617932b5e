import { jsonExcess } from '#platform/validation/json.js';
import { isRecord } from '#platform/validation/parse-input.js';
import { InvalidInput } from '#platform/validation/public-error.js';
import { excerpt } from '#platform/validation/text.js';
import { type DateOrder, parseDate } from './dates.js';
import type { Meaning, MembershipField } from './meanings.js';
import { quoted } from './quoted.js';
import { MAX_FIELDS } from './raw-row.js';
import type { Shape, Shapes } from './shape.js';

const YES = /^(true|t|yes|y|1|1\.0|on|x|wahr|vrai|verdadero|verdadeiro|ja|oui|sim|sí)$/i;
const NO = /^(false|f|no|n|0|0\.0|off|falsch|faux|falso|nein|non|não)$/i;
const MAX_LIST_LENGTH = 100;
/** Objects that one row may open, at all depths together. */
const MAX_NESTED_FIELDS = 5_000;

/** Undefined for text that is neither true nor false. */
export function flagOf(text: string): boolean | undefined {
  return YES.test(text) || (NO.test(text) ? false : undefined);
}

/** Empty for an object or a list, since `String` throws on one that has a field named `toString`. */
export function scalarText(value: unknown): string {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : '';
}

export function parseFlag(field: string, text: string): boolean {
  const flag = flagOf(text);
  if (flag !== undefined) return flag;
  throw new InvalidInput(field, `${quoted(text)}must be true or false`);
}

/** MySQL writes a date of zeros for none. */
export function isBlank(value: unknown): boolean {
  if (typeof value !== 'string') return value === null || value === undefined;
  return value.trim() === '' || value.startsWith('0000-00-00');
}

export function holdsValue(value: unknown): boolean {
  if (typeof value === 'object' && value !== null) return Object.keys(value).length > 0;
  return !isBlank(value) && value !== '{}' && value !== '[]';
}

/** What became of a column's value in one row. */
export interface Use {
  status: 'read' | 'ignored' | 'unread';
  as: string | null;
  why: string | null;
}

/** Where a value is stored. */
export type Target =
  Meaning | MembershipField | 'identities' | 'passkeys' | 'external_id' | `metadata.${string}`;

export interface Reading {
  shapes: Shapes;
  dateOrder?: DateOrder;
}

/**
 * Typed access to a row, alike for CSV and JSON. Each method takes the names that a field may have and reads the
 * first that has a value. Given no name, it reads the columns that mean what `as` was last given. An empty value is
 * undefined; one of the wrong kind is an `InvalidInput`.
 *
 * Every read is recorded in `uses`, and the report lists whatever has no record. A format therefore cannot drop a
 * field by forgetting it.
 */
export class Fields {
  readonly uses: (Use | undefined)[] = [];
  /** The nested objects that were opened. Their fields are accounted for one by one. */
  readonly children: Fields[] = [];
  private target = '';
  private opened: Map<number, Fields[]> | undefined;
  private budget = { fields: MAX_NESTED_FIELDS };

  constructor(
    readonly shape: Shape,
    readonly values: readonly unknown[],
    readonly reading: Reading,
    /** What the report puts before these names, such as `credentials[].`. */
    readonly path = '',
  ) {}

  /** Says what the reads that follow are stored as. */
  as(target: Target): this {
    this.target = target;
    return this;
  }

  /** Whether any of these is there at all, even if empty. */
  has(...names: string[]): boolean {
    return names.some((name) => this.shape.named(name).length > 0);
  }

  /** Whether a column with this meaning is there and still unread, even if empty. */
  offers(meaning: Meaning | MembershipField): boolean {
    return this.shape.meaning(meaning).some((at) => !this.uses[at]);
  }

  /** A value, without counting it as read. */
  peek(name: string): unknown {
    return this.values[this.shape.named(name)[0] ?? -1];
  }

  text(...names: string[]): string | undefined {
    return this.read(names, textOf);
  }

  /** Text with the spaces around it. */
  verbatim(name: string): string | undefined {
    const value = this.peek(name);
    const text = this.text(name);
    return typeof value === 'string' && value !== '' ? value : text;
  }

  flag(...names: string[]): boolean | undefined {
    return this.read(names, (name, value) => parseFlag(name, textOf(name, value)));
  }

  date(...names: string[]): Date | undefined {
    return this.read(names, (name, value) => parseDate(name, textOf(name, value), this.reading.dateOrder));
  }

  /** Any value, as it is. */
  value(...names: string[]): unknown {
    return this.read(names, (_, value) => value);
  }

  /** An object as it is, or as JSON in a cell. All of it counts as read. */
  object(...names: string[]): Record<string, unknown> | undefined {
    return this.read(names, (name, value) => objectOf(name, unwrap(name, value)));
  }

  /** A list as it is, or as JSON in a cell. All of it counts as read. */
  list(name: string): unknown[] {
    const list = this.read([name], unwrap) ?? [];
    if (Array.isArray(list) && list.length <= MAX_LIST_LENGTH) return list;
    throw new InvalidInput(name, `must be a list of at most ${MAX_LIST_LENGTH} entries`);
  }

  nested(name: string): Fields {
    return this.open(name, '.', () => [this.object(name) ?? {}])[0] as Fields;
  }

  entries(name: string): Fields[] {
    return this.open(name, '[].', () => this.list(name).map((entry) => objectOf(name, entry)));
  }

  /** Reads every column that has the meaning given to `as`, and gives those that hold a value. */
  all(): { name: string; text: string }[] {
    const found = [];
    for (const at of this.shape.meaning(this.target)) {
      if (this.uses[at]) continue;
      const name = this.nameAt(at);
      const value = this.take(at);
      if (!isBlank(value)) found.push({ name, text: textOf(name, value).trim() });
    }
    return found;
  }

  /** Reads a column by its position. */
  take(at: number): unknown {
    this.uses[at] = { status: 'read', as: this.target || null, why: null };
    return this.values[at];
  }

  /** Declares that these columns, unless they have been read, are left out on purpose. Given none, all are. */
  ignore(why: string, ...names: string[]): void {
    const places = names.length > 0 ? names.flatMap((name) => this.shape.named(name)) : this.values.keys();
    for (const at of places) this.uses[at] ??= { status: 'ignored', as: null, why };
  }

  /** Records that what was read for `target` is not stored, or not whole. */
  lose(target: Target, why: string): void {
    this.uses.forEach((use, at) => {
      if (use?.status === 'read' && use.as === target) this.uses[at] = { status: 'unread', as: target, why };
    });
  }

  nameAt(at: number): string {
    const name = this.shape.names[at] ?? '';
    return /^[\w .:-]{1,80}$/.test(name) ? name : excerpt(name);
  }

  private open(name: string, joint: string, records: () => object[]): Fields[] {
    const at = this.shape.named(name)[0] ?? -1;
    const known = this.opened?.get(at);
    if (known && at !== -1) return known;
    const path = this.path + this.nameAt(at) + joint;
    const children = records().map((record) => {
      const names = Object.keys(record);
      this.budget.fields -= names.length;
      if (names.length > MAX_FIELDS || this.budget.fields < 0)
        throw new InvalidInput(name, `must have at most ${MAX_FIELDS} fields`);
      const child = new Fields(
        this.reading.shapes.ofNested(path, names),
        Object.values(record),
        this.reading,
        path,
      );
      [child.target, child.budget] = [this.target, this.budget];
      return child;
    });
    (this.opened ??= new Map()).set(at, children);
    this.children.push(...children);
    return children;
  }

  private read<T>(names: string[], convert: (name: string, value: unknown) => T): T | undefined {
    const places =
      names.length > 0 ? names.flatMap((name) => this.shape.named(name)) : this.shape.meaning(this.target);
    let first: number | undefined;
    for (const at of places) {
      if (names.length === 0 && this.uses[at]) continue;
      const value = this.take(at);
      if (isBlank(value)) continue;
      first ??= at;
      if (value !== this.values[first])
        this.uses[at] = { status: 'unread', as: null, why: `${this.nameAt(first)} was read instead` };
    }
    if (first === undefined) return undefined;
    const value = this.values[first];
    return convert(this.nameAt(first), typeof value === 'string' ? value.trim() : value);
  }
}

export function textOf(name: string, given: unknown): string {
  // MongoDB's exports wrap dates and ids.
  const value = isRecord(given) ? (given.$date ?? given.$oid) : given;
  if (typeof value === 'string') return value;
  if (typeof value === 'boolean') return String(value);
  if (typeof value !== 'number') throw new InvalidInput(name, 'must be text');
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return String(value);
  throw new InvalidInput(name, 'is a number too large to read exactly. Put it in quotes');
}

export function objectOf(name: string, value: unknown): Record<string, unknown> {
  if (isRecord(value)) return value;
  throw new InvalidInput(name, 'must hold a JSON object');
}

export function unwrap(name: string, value: unknown): unknown {
  if (typeof value !== 'string') return value;
  const excess = jsonExcess(value);
  if (excess) throw new InvalidInput(name, excess.problem);
  try {
    return JSON.parse(value);
  } catch {
    throw new InvalidInput(name, 'is not valid JSON');
  }
}
