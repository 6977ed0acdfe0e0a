// A sortable table that holds only the rows in view, between two empty rows as tall as all the others.

const ROW_HEIGHT = 26;  // as in the style sheet
const ROWS_IN_VIEW = 20;

class ModeTable {
  /** Each column has a `label`, its `cells`, and `text(row)`. */
  constructor(box, columns, {onHover, onSelect}) {
    Object.assign(this, {box, columns, onHover, onSelect, rows: []});
    this.body = box.querySelector("tbody");
    this.headings = columns.map(column => {
      const heading = box.querySelector("thead tr").appendChild(element("th", column.label));
      heading.tabIndex = 0;
      heading.addEventListener("click", () => this.sortBy(column, heading));
      heading.addEventListener("keydown", event => event.key === "Enter" && heading.click());
      return heading;
    });
    box.querySelector("table").style.minWidth = `${this.fitColumns()}ch`;
    box.addEventListener("scroll", () => this.render());
    box.addEventListener("pointerleave", () => onHover(undefined));
    box.addEventListener("keydown", event => {
      const step = {ArrowDown: 1, ArrowUp: -1}[event.key];
      const next = this.rows[this.rows.indexOf(this.selected) + step];
      if (next === undefined) return;
      event.preventDefault();
      onSelect(next);
    });
  }

  /** Gives each column room for its name and for the longest of a sample of its cells. Returns the sum, in digits. */
  fitColumns() {
    const sample = 200, margin = 5;
    let total = 0;
    this.columns.forEach((column, k) => {
      let longest = column.label.length;
      const stride = Math.ceil(column.cells.length / sample);
      for (let row = 0; row < column.cells.length; row += stride) longest = Math.max(longest, column.text(row).length);
      this.headings[k].style.width = `${longest + margin}ch`;
      total += longest + margin;
    });
    return total;
  }

  show(rows) {
    this.rows = [...rows].sort(this.order ?? ((a, b) => a - b));
    this.render();
  }

  sortBy(column, heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of this.headings) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    this.order = (a, b) => {
      const x = column.cells[a], y = column.cells[b];
      if (x === y) return a - b;
      return x === null ? 1 : y === null ? -1 : x < y ? -sign : sign;  // empty cells go last
    };
    this.show(this.rows);
    this.rewind();
  }

  rewind() {
    this.box.scrollTop = 0;
    this.render();
  }

  select(row) {
    this.selected = row;
    const top = this.rows.indexOf(row) * ROW_HEIGHT, room = this.box.clientHeight - 2 * ROW_HEIGHT;
    if (top >= 0) this.box.scrollTop = Math.max(top - room, Math.min(this.box.scrollTop, top));
    this.render();
  }

  render() {
    const first = Math.max(0, Math.min(Math.floor(this.box.scrollTop / ROW_HEIGHT), this.rows.length - ROWS_IN_VIEW));
    const inView = this.rows.slice(first, first + ROWS_IN_VIEW);
    const spacer = count => {
      const line = element("tr");
      line.style.height = `${count * ROW_HEIGHT}px`;
      return line;
    };
    const lines = inView.map(row => {
      const line = element("tr", ...this.columns.map(column => element("td", column.text(row))));
      line.classList.toggle("selected", row === this.selected);
      line.addEventListener("click", () => this.onSelect(row));
      line.addEventListener("pointerenter", () => this.onHover(row));
      return line;
    });
    this.body.replaceChildren(spacer(first), ...lines, spacer(this.rows.length - first - inView.length));
  }
}

