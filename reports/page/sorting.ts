/** A cell without a number goes last, whichever way the column is sorted. */
export function sortBy(header: HTMLTableCellElement): void {
  const table = header.closest("table") as HTMLTableElement;
  const sign = header.ariaSort === "ascending" ? -1 : 1;
  for (const other of table.querySelectorAll("th")) other.ariaSort = null;
  header.ariaSort = sign > 0 ? "ascending" : "descending";
  const { compare } = new Intl.Collator("en", { numeric: true });
  const numeric = header.classList.contains("n");
  const keyed = [...table.tBodies[0].rows].map((row) => {
    const cell = row.cells[header.cellIndex];
    return {
      row,
      text: cell.textContent ?? "",
      value: cell.dataset.value === undefined ? Number.MAX_VALUE : sign * Number(cell.dataset.value),
    };
  });
  keyed.sort((a, b) => (numeric ? a.value - b.value : sign * compare(a.text, b.text)));
  table.tBodies[0].replaceChildren();
  for (const { row } of keyed) table.tBodies[0].append(row);
}
