/** A table, before it is written as text, Markdown, LaTeX or HTML. */
export interface Table {
  title: string;
  columns: TableColumn[];
  rows: Row[];
  notes: string[];
}

export interface TableColumn {
  title: string;
  /** It is aligned right. */
  numeric?: boolean;
  /** It holds long messages, which LaTeX must wrap. */
  wraps?: boolean;
  /** It is kept in the narrow version of the table, which fits one column of a paper. */
  essential?: boolean;
}

export interface Row {
  cells: TableCell[];
  /** What the page's filters match. */
  pair?: string;
  algorithm?: string;
}

export interface TableCell {
  text: string;
  /** The number by which the page sorts this cell. */
  value?: number;
  best?: boolean;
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
