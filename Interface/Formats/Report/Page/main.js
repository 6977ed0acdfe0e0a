// Joins the plots, the table and the pictures through the filters and the selection. A row is its place in the data.

const DIGITS = {omega_re: 9, omega_im: 6, q: 4, residual: 2, drift: 2, pml_share: 3, pml_reach: 3, q_drift: 2,
                error: 2, q_error: 2, condition: 3};
const byId = id => document.getElementById(id);

class Report {
  constructor(data) {
    this.data = data;
    this.all = data.kindOf.map((_, row) => row);
    this.columns = data.columns.map(({name, label = name, title = label, cells, texts, bars}) => {
      const digits = Object.hasOwn(DIGITS, name) ? DIGITS[name] : 6;
      const text = row => {
        const cell = name === "q" && data.lossless[row] ? Infinity : cells[row];
        if (texts?.[row]) return withMinusSigns(texts[row].replace(/e\+?(-?)0*(?=\d)/, "e$1").replace("inf", "∞"));
        return cell === Infinity ? "∞" : typeof cell === "number" ? formatNumber(cell, digits) : cell ?? "";
      };
      return {name, label, title, cells, bars, text};
    });
    const cellsOf = name => this.columns.find(column => column.name === name)?.cells;
    [this.re, this.im, this.q, this.mode, this.band] = ["omega_re", "omega_im", "q", "mode", "band"].map(cellsOf);
    this.parameter = data.sweep ? this.columns.findLast(column => column.name === data.sweep)?.cells : undefined;
    this.points = [...new Set(this.parameter)].sort((a, b) => a - b);
    this.pictures = new Pictures(data.pictures);

    this.describe();
    if (data.spectrum && this.all.length === 0) {
      for (const part of document.querySelectorAll("#filters, main > :not(#spectrum)")) part.hidden = true;
      return;
    }
    this.makePlots();
    this.table = new ModeTable(byId("table"), this.columns, {
      onHover: row => this.emphasise(row),
      onSelect: row => this.select(row),
    });
    this.makeGallery();
    this.makeFilters();
    this.filter();
    this.select(this.mostTelling());
    this.table.rewind();
  }

  /** The true mode of highest Q, or without Q of the largest value, among those with a picture if any has one. */
  mostTelling() {
    const merit = row => [this.data.kindOf[row] === 0, this.pictures.has(row), (this.q ?? this.re)[row]];
    const beats = (a, b) => a.some((value, k) => value > b[k] && a.slice(0, k).every((same, j) => same === b[j]));
    return this.all.reduce((best, row) => beats(merit(row), merit(best)) ? row : best, this.all[0]);
  }

  describe() {
    const count = this.all.length, points = this.points;
    let text = `${count.toLocaleString("en")} eigenvalue${count === 1 ? "" : "s"}`;
    if (points.length > 0) {
      const [from, to] = [points[0], points.at(-1)].map(value => formatNumber(value, 4));
      text += ` at ${points.length} value${points.length === 1 ? "" : "s"} of ${this.data.sweep}, from ${from} to ${to}`;
    }
    const {spectrum} = this.data;
    byId("summary").append(!spectrum ? text : count > 0 ? `${spectrum}; ${text}` : spectrum);
    byId("notes").append(...this.data.notes.map(note => element("li", note)));
  }

  makePlots() {
    const {ranges, lossTicks, palettes, kinds, kindOf, region, marks, sweep, lossless, logarithmicSweep} = this.data;
    const clamp = share => Math.max(0, Math.min(share, 1));
    const byLoss = {
      shares: this.im.map(im => ranges.losses ? clamp(shareOf(ranges.losses, Math.log10(Math.abs(im)))) : 0),
      palette: palettes.loss,
      axis: ranges.losses && powerAxis(lossTicks, `|Im ${this.data.letter}|`),
    };
    const abscissa = this.columns.findLast(column => column.name === (sweep || "omega_re"));
    const along = axisOf(abscissa, lossless, logarithmicSweep), range = rangeOf(along, [this.all], 0, LEAST_SWEEP_WIDTH);
    const byParameter = this.parameter && {
      shares: along.values.map(value => clamp(shareOf(range, coordinate(along, value)))),
      palette: palettes.sweep,
      axis: ticksOf(along, range, 7),
    };
    const events = {onHover: (found, event) => this.hover(found, event), onSelect: row => this.select(row)};
    const [re, im] = ["omega_re", "omega_im"].map(name => this.columns.find(own => own.name === name));
    byId("bands").hidden = !this.parameter && this.data.columnPlots.length === 0;
    this.plots = [new Plot(byId("plane"), {
      x: {values: this.re, bars: re.bars, range: ranges.real, title: re.title},
      y: {values: this.im, bars: im.bars, range: ranges.imaginary, title: im.title},
      colour: byParameter ?? byLoss, kinds, kindOf, region, marks,
    }, events)];
    if (!byId("bands").hidden) {
      this.diagram = new ColumnDiagram(byId("bands"), this.data, abscissa, byLoss, events);
      this.plots.push(this.diagram.plot);
    }
    const keys = marks.filter(mark => mark.points.length > 0);
    if (re.bars) keys.push({name: "error", colour: BAR_COLOUR, outline: "M-1.4 0H1.4m0-.8v1.6M-1.4-.8v1.6"});
    if (region.length > 0) keys.push({name: "region", colour: "#475569", outline: "M-1.8 0h1.4M.4 0h1.4"});
    byId("plane").querySelector(".key").append(...keys.map(key => element("span", symbol(key, true), ` ${key.name}`)));
  }

  makeGallery() {
    this.thumbnails = new Map();
    const {kinds, kindOf, wavelengthUnit} = this.data;
    const wavelengths = wavelengthUnit && this.columns.find(({name}) => name === "wavelength").cells;
    const order = (a, b) => kindOf[a] - kindOf[b] || this.parameter?.[a] - this.parameter?.[b] || this.re[a] - this.re[b];
    for (const row of [...this.pictures.byRow.keys()].sort(order)) {
      const lines = [wavelengths?.[row] ? `${formatNumber(wavelengths[row], 4)} ${wavelengthUnit}` :
                                          formatComplex(this.re[row], this.im[row], 3)];
      if (this.parameter) lines.push(`${this.data.sweep} = ${formatNumber(this.parameter[row], 3)}`);
      if (kindOf[row] !== 0) lines.push(kinds[kindOf[row]].name);
      const button = element("button", this.pictures.thumbnail(row, 150), lines.join("\n"));
      button.addEventListener("click", () => {
        this.select(row);
        byId("detail").scrollIntoView({behavior: "smooth", block: "nearest"});
      });
      this.thumbnails.set(row, button);
    }
    byId("gallery").querySelector("div").append(...this.thumbnails.values());
    byId("gallery").hidden = this.thumbnails.size === 0;
  }

  makeFilters() {
    this.kindBoxes = this.data.kinds.map((kind, index) => {
      const count = this.data.kindOf.filter(own => own === index).length;
      const box = Object.assign(element("input"), {type: "checkbox", name: kind.name, checked: true});
      if (count > 0) byId("kinds").append(element("label", box, symbol(kind), kind.name, element("small", count)));
      return box;
    });
    byId("least-q").parentNode.hidden = !this.q;
    byId("point-filter").hidden = this.points.length < 2;
    byId("point-name").append(this.data.sweep);
    Object.assign(byId("point"), {max: this.points.length - 1, value: -1});
    byId("filters").addEventListener("input", () => this.filter());
    byId("filters").addEventListener("submit", event => event.preventDefault());
  }

  filter() {
    const {kindOf} = this.data;
    const leastQ = Number(byId("least-q").value), point = this.points[byId("point").value];
    const wanted = this.kindBoxes.map(box => box.checked);
    const passes = row =>
      wanted[kindOf[row]] && (!this.q || this.q[row] >= leastQ) && (point === undefined || this.parameter[row] === point);
    const rows = this.all.filter(passes);
    byId("point-value").value = point === undefined ? "all" : formatNumber(point, 6);
    byId("count").textContent = `${rows.length.toLocaleString("en")} of ${this.all.length.toLocaleString("en")} rows`;
    this.table.show(rows);
    // True modes lie on top, and of those the ones with the least loss.
    rows.sort((a, b) => kindOf[b] - kindOf[a] || Math.abs(this.im[b]) - Math.abs(this.im[a]));
    this.plots[0].show(rows);
    this.diagram?.show(rows);
    for (const [row, button] of this.thumbnails) button.hidden = !passes(row);
  }

  title(row) {
    const where = this.parameter ? ` at ${this.data.sweep} = ${formatNumber(this.parameter[row], 4)}` : "";
    return `Mode ${this.mode[row]}${where}`;
  }

  /** The terms and values of a description list. */
  values(row) {
    const listed = this.columns.filter(({cells}) => cells !== this.mode && cells !== this.parameter && cells[row] !== null);
    return listed.flatMap(column => [element("dt", column.label), element("dd", column.text(row))]);
  }

  hover({row, mark, point}, event) {
    this.emphasise(row);
    const tip = byId("tip"), gap = 16;
    tip.hidden = row === undefined && !mark;
    if (tip.hidden) return;
    tip.firstChild.textContent = mark ? `${mark.name} at ${formatComplex(...point, 6)}` : this.title(row);
    tip.lastChild.replaceChildren(...mark ? [] : this.values(row));
    const beside = (at, size, room) => `${at + gap + size < room ? at + gap : Math.max(at - gap - size, 0)}px`;
    tip.style.left = beside(event.clientX, tip.offsetWidth, window.innerWidth - gap);
    tip.style.top = beside(event.clientY, tip.offsetHeight, window.innerHeight);
  }

  emphasise(hovered) {
    for (const plot of this.plots) plot.emphasise({selected: this.selected, band: this.selectedBand, hovered});
  }

  select(row) {
    this.thumbnails.get(this.selected)?.classList.remove("selected");
    this.thumbnails.get(row)?.classList.add("selected");
    this.selected = row;
    const band = this.band?.[row] ?? null;
    this.selectedBand = band === null ? [] : this.all.filter(other => this.band[other] === band);
    this.selectedBand.sort((a, b) => this.parameter[a] - this.parameter[b]);
    this.emphasise(undefined);
    this.table.select(row);

    const detail = byId("detail");
    detail.querySelector("h2").textContent = row === undefined ? "No mode is selected" : this.title(row);
    detail.querySelector("dl").replaceChildren(...row === undefined ? [] : this.values(row));
    detail.querySelector(".fields").replaceChildren(...row === undefined ? [] : this.fields(row));
  }

  /** The pictures of a row, or else of the nearest row of its band that has some. */
  fields(row) {
    const distance = other => Math.abs(this.parameter[other] - this.parameter[row]);
    const shown = this.pictures.has(row) ? row :
      this.selectedBand.filter(other => this.pictures.has(other)).sort((a, b) => distance(a) - distance(b))[0];
    if (shown === undefined) return this.thumbnails.size > 0 ? ["The report holds no picture of this mode."] : [];
    const all = this.pictures.byRow.get(shown), room = byId("detail").querySelector("dl").clientWidth;
    const real = all[0].component < 0 ? "real part" : `real part along ${"xyz"[all[0].component]}`;
    const parts = all.map((picture, index) => {
      const isBeside = picture.height > 0.8 * picture.width || all.length > 2;
      const box = isBeside ? [(room - 12) / 2, all.length > 2 ? 130 : picture.isCloseUp ? 160 : 290] : [room, 135];
      const pair = [["modulus", "modulus"], ["real", real]].map(([part, name]) =>
        element("div", ...index === 0 ? [name] : [], this.pictures.canvas(shown, picture, part, ...box, false)));
      return element("figure", ...pair, element("figcaption", this.pictures.caption(shown, picture)));
    });
    if (shown === row) return parts;
    return [...parts, `This band at ${this.data.sweep} = ${formatNumber(this.parameter[shown], 4)}`];
  }
}

const report = new Report(JSON.parse(byId("data").textContent));
