// Uses a report as a reader does, and leaves what it saw in the title of the page.
(() => {
  const seen = {errors: []};
  window.addEventListener("error", event => seen.errors.push(event.message));
  const one = selector => document.querySelector(selector);
  const all = selector => [...document.querySelectorAll(selector)];
  const headings = all("th").map(heading => heading.textContent);
  const column = name => all(`tbody td:nth-child(${headings.indexOf(name) + 1})`).map(cell => cell.textContent);
  const heading = name => all("th")[headings.indexOf(name)];
  const colourCount = canvas =>
    new Set(new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)).size;

  Object.assign(seen, {
    title: one("h1").textContent,
    headings,
    axes: report.plots.flatMap(({spec}) => [spec.x.title, spec.y.title, spec.colour.axis?.title]),
    filtersByQ: one("#least-q").offsetParent !== null,
    command: one("#command").textContent,
    injected: all("b, img").length,
    count: one("#count").textContent,
    tableRows: all("tbody tr").length,
    drifts: column("drift"),
    shown: ["omega_re", "omega_im", "q"].map(column),
    bars: report.all.slice(0, 20).map(row => {
      const [left, right, bottom, top] = report.plots[0].barsOf(row);
      return [report.plots[0].valueAt(left, bottom), report.plots[0].valueAt(right, top)];
    }),
    thumbnails: all("#gallery canvas").length,
    pictureColours: all("#detail canvas").map(colourCount),
    plotColours: all(".stage canvas:first-child").map(colourCount),
    requests: performance.getEntriesByType("resource").length,
  });

  if (report.diagram) {
    const {menu, plot: shown} = report.diagram;
    const state = () => ({
      column: menu.value,
      logarithmic: all("#bands input").map(box => box.checked),
      note: one("#bands .key").textContent,
      places: report.all.slice(0, 50).map(row => shown.valueAt(...shown.pixelOf(row))),
      inFrame: report.all.filter(row => shown.inFrame(...shown.pixelOf(row))).length,
    });
    const choose = index => {
      menu.selectedIndex = index;
      menu.dispatchEvent(new Event("change", {bubbles: true}));
      return state();
    };
    const first = menu.selectedIndex;
    seen.diagram = state();
    seen.diagrams = Object.fromEntries([...menu.options].map((option, index) => [option.text, choose(index)]));
    choose(first);
  }

  heading("q")?.click();
  seen.rising = column("q");
  heading("q")?.click();
  seen.falling = column("q");
  one("#table").scrollTop = one("#table").scrollHeight;
  one("#table").dispatchEvent(new Event("scroll"));
  seen.lowest = column("q").at(-1);

  const plot = report.plots.at(-1), row = 0;
  const pointAt = (Kind, type, more) => {
    const box = plot.stage.getBoundingClientRect(), [x, y] = plot.pixelOf(row);
    plot.stage.dispatchEvent(new Kind(type, {clientX: box.left + x, clientY: box.top + y, ...more}));
  };
  pointAt(PointerEvent, "pointermove");
  seen.tip = one("#tip").hidden ? null : Object.fromEntries(all("#tip dt").map(
    term => [term.textContent, term.nextSibling.textContent]));
  pointAt(PointerEvent, "pointerdown");
  pointAt(PointerEvent, "pointerup");
  seen.selected = one("#detail h2").textContent;

  const height = () => plot.view.y[1] - plot.view.y[0];
  seen.heights = [height()];
  pointAt(WheelEvent, "wheel", {deltaY: -100});
  seen.heights.push(height());
  pointAt(MouseEvent, "dblclick");
  seen.heights.push(height());

  one("input[name=mode]").click();
  seen.filtered = {count: one("#count").textContent, kinds: [...new Set(column("kind"))]};
  document.title = JSON.stringify(seen);
})();
