/** A table, before it is written as text, Markdown, LaTeX or HTML. */
export interface Table {
  title: string;
  columns: TableColumn[];
  rows: Row[];
  notes: string[];
}

export interface TableColumn {
  title: string;
  /** A heading above the title, which neighbouring columns share. */
  group?: string;
  /** A terminal leaves it out if the table is too wide. */
  optional?: boolean;
  /** It is aligned right. */
  numeric?: boolean;
  /** It holds long messages, which LaTeX must wrap. */
  wraps?: boolean;
  /** It is kept in the narrow version of the table, which fits one column of a paper. */
  essential?: boolean;
}

export interface Row {
  cells: TableCell[];
  /** It is there for comparison, and does not compete. */
  faint?: boolean;
}

export interface TableCell {
  text: string;
  /** The number by which the page sorts this cell. */
  value?: number;
  best?: boolean;
  /** The ratio to the best in its row, by which the page colours it. */
  ratioToBest?: number;
}

/** `numeric` lists the columns to align right. */
export function textTable(title: string, headings: string[], rows: string[][], numeric: number[] = []): Table {
  return {
    title,
    columns: headings.map((heading, i) => ({ title: heading, numeric: numeric.includes(i) })),
    rows: rows.map((row) => ({ cells: row.map((text) => ({ text })) })),
    notes: [],
  };
}

export function withColumns(table: Table, kept: number[]): Table {
  return {
    ...table,
    columns: kept.map((i) => table.columns[i]),
    rows: table.rows.map((row) => ({ ...row, cells: kept.map((i) => row.cells[i]) })),
  };
}

/** Cuts a table into blocks that each start with its first column, and that `fit` wherever one more column does. */
export function blocksOf(table: Table, fits: (block: Table) => boolean): Table[] {
  const blocks = [[0]];
  for (let i = 1; i < table.columns.length; i++) {
    const last = blocks[blocks.length - 1];
    if (last.length > 1 && !fits(withColumns(table, [...last, i]))) blocks.push([0, i]);
    else last.push(i);
  }
  return blocks.map((kept) => withColumns(table, kept));
}

/** A column's title for a format that has only one row of headings. */
export function fullTitle({ title, group }: TableColumn): string {
  return group ? `${group}: ${title.toLowerCase()}` : title;
}

/** The columns' shared headings, each with the number of columns that it spans. */
export function groupsOf(columns: TableColumn[]): { title: string; span: number }[] {
  const groups: { title: string; span: number }[] = [];
  for (const { group = "" } of columns) {
    const last = groups.at(-1);
    if (last?.title === group) last.span++;
    else groups.push({ title: group, span: 1 });
  }
  return groups;
}
