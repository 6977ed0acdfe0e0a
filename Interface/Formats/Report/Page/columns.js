// Any column of the table against the swept constant, or without a sweep against Re omega. The rules are those of Series.

const WITHOUT_LOSS = new Map([["omega_im", 0], ["q", Infinity]]);
const AXIS_MARGIN = 0.04, LEAST_WIDTH = 1e-3, LEAST_SWEEP_WIDTH = 1e-8, WIDE_RATIO = 100;

/** The least and the greatest of the finite numbers, or undefined. */
function extentOf(numbers) {
  const finite = numbers.filter(Number.isFinite);
  return finite.length === 0 ? undefined : [Math.min, Math.max].map(pick => finite.reduce((a, b) => pick(a, b)));
}

/** An axis of a Plot, but for its range. A logarithmic one takes the moduli. A row that has no place on it gets NaN. */
function axisOf({name, label = name, title = label, cells, bars}, lossless, log) {
  const numbers = cells.map((cell, row) => lossless[row] && WITHOUT_LOSS.has(name) ? WITHOUT_LOSS.get(name) : cell);
  const values = numbers.map(value => !Number.isFinite(value) ? NaN : log ? Math.abs(value) || NaN : value);
  return {values, bars, log, title: log && numbers.some(value => value < 0) ? `|${title}|` : title};
}

/** The range of an axis that shows the first of the lists of rows that has any place on it. */
function rangeOf(axis, lists, margin, leastWidth) {
  const extents = lists.map(rows => extentOf(rows.map(row => coordinate(axis, axis.values[row]))));
  const [low, high] = extents.find(Boolean) ?? [0, 0];
  const half = Math.max((high - low) * (0.5 + margin), leastWidth * (axis.log ? 1 : Math.max(-low, high)) / 2) || 1;
  return [(low + high) / 2 - half, (low + high) / 2 + half];
}

/** The plot, and the controls that choose its column and its axes. */
class ColumnDiagram {
  constructor(figure, data, abscissa, byLoss, events) {
    Object.assign(this, {data, abscissa, byLoss, all: data.kindOf.map((_, row) => row), rows: []});
    this.columns = data.columns.filter(({name, cells}) => name === "omega_re" ||
      name !== abscissa.name && (cells.some(cell => typeof cell === "number") || this.askedFor(name)));
    this.menu = figure.querySelector("select");
    [this.logX, this.logY] = figure.querySelectorAll("input");
    this.note = figure.querySelector(".key");
    this.menu.append(...this.columns.map(({name, label = name}) =>
      element("option", name === "omega_re" && data.sweep ? "Band diagram" : label)));
    const first = data.columnPlots[0]?.column ?? "omega_re";
    this.menu.selectedIndex = Math.max(this.columns.findIndex(({name}) => name === first), 0);
    this.logX.checked = data.logarithmicSweep;
    this.chooseAxes();
    this.plot = new Plot(figure, this.spec(), events);
    figure.addEventListener("change", event => {
      if (event.target === this.menu) this.chooseAxes();
      this.show(this.rows);
    });
  }

  get column() { return this.columns[this.menu.selectedIndex]; }
  get modes() { return this.rows.filter(row => this.data.kindOf[row] === 0); }
  askedFor(name) { return this.data.columnPlots.find(plot => plot.column === name); }

  /** As the command line has them, or else as suits the values of the true modes. */
  chooseAxes() {
    const {kindOf, lossless} = this.data, asked = this.askedFor(this.column.name);
    const {values} = axisOf(this.column, lossless, false);
    const [low, high] = extentOf(values.filter((_, row) => kindOf[row] === 0)) ?? extentOf(values) ?? [0, 0];
    this.logX.checked = asked?.logX ?? this.logX.checked;
    this.logY.checked = asked?.logY ?? (this.column.name !== "omega_re" && low > 0 && high > WIDE_RATIO * low);
  }

  /** The band diagram spans all rows, and shows the loss by its colours. Any other spans the true modes in view. */
  spec() {
    const {sweep, kinds, kindOf, previous, lossless, bandRank, palettes} = this.data;
    const isBandDiagram = this.column.name === "omega_re";
    const x = axisOf(this.abscissa, lossless, this.logX.checked), y = axisOf(this.column, lossless, this.logY.checked);
    x.range = rangeOf(x, [this.all], sweep ? 0 : AXIS_MARGIN, LEAST_SWEEP_WIDTH);
    y.range = rangeOf(y, isBandDiagram ? [this.all] : [this.modes, this.rows], AXIS_MARGIN, LEAST_WIDTH);
    const count = palettes.bands.length;
    const byBand = {shares: bandRank.map(rank => rank % count / (count - 1)), palette: palettes.bands, steps: count};
    const canBend = isBandDiagram && !y.log && !(x.log && this.abscissa.cells.some(value => value < 0));
    const slopes = canBend ? this.data.columns.find(({name}) => name === this.data.slopeColumn)?.cells : undefined;
    return {x, y, colour: sweep && !isBandDiagram ? byBand : this.byLoss, kinds, kindOf, previous, slopes};
  }

  show(rows) {
    this.rows = rows;
    const spec = this.spec();
    this.plot.change(spec);
    this.plot.show(rows);
    const leftOut = this.modes.filter(row => Number.isNaN(spec.x.values[row] + spec.y.values[row])).length;
    this.note.textContent = leftOut > 0 ? `${leftOut} off the axes` : "";
    this.note.title = "True modes whose value is empty or infinite, or 0 on a logarithmic axis";
  }
}

