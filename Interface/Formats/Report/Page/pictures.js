// The fields of modes, painted from one byte a pixel when they come into view.

const FIELD_PALETTES = {
  modulus: spreadPalette([0x000004, 0x320a5e, 0x781c6d, 0xbc3754, 0xed6925, 0xfbb61a, 0xfcffa4], 256),
  real: spreadPalette([0x053061, 0x3784bb, 0xa7d0e4, 0xf7f7f7, 0xf7b799, 0xc94741, 0x67001f], 256),
};

class Pictures {
  constructor({list, maps}) {
    this.byRow = new Map(list.map(picture => [picture.row, picture]));
    this.maps = maps;
    this.painters = new Map();
    this.observer = new IntersectionObserver(entries => {
      for (const {target, isIntersecting} of entries) {
        if (!isIntersecting) continue;
        this.observer.unobserve(target);
        this.painters.get(target)();
      }
    }, {rootMargin: "300px"});
  }

  has(row) { return this.byRow.has(row); }

  /** A canvas that fits into a box, with the `part` "modulus" or "real". */
  canvas(row, part, mostWidth, mostHeight, lazily) {
    const picture = this.byRow.get(row), canvas = element("canvas");
    const zoom = Math.min(mostWidth / picture.width, mostHeight / picture.height);
    canvas.width = Math.ceil(picture.width * zoom * window.devicePixelRatio);
    canvas.height = Math.ceil(picture.height * zoom * window.devicePixelRatio);
    canvas.style.width = `${picture.width * zoom}px`;
    const paint = () => this.paint(canvas, picture, part);
    if (lazily) {
      this.painters.set(canvas, paint);
      this.observer.observe(canvas);
    } else {
      paint();
    }
    return canvas;
  }

  paint(canvas, picture, part) {
    const {width, height} = picture;
    const values = atob(picture[part]), regions = atob(this.maps[picture.map]);
    const image = new ImageData(width, height), borders = new Path2D();
    const zoom = canvas.width / width;
    for (let pixel = 0; pixel < width * height; ++pixel) {
      const byte = values.charCodeAt(pixel), x = pixel % width, y = (pixel - x) / width;
      image.data.set(FIELD_PALETTES[part][part === "real" ? byte ^ 128 : byte], 4 * pixel);  // the real part is signed
      image.data[4 * pixel + 3] = regions[pixel] === "\0" ? 0 : 255;
      if (x > 0 && regions[pixel] !== regions[pixel - 1]) borders.rect(x * zoom - 0.5, y * zoom, 1, zoom);
      if (y > 0 && regions[pixel] !== regions[pixel - width]) borders.rect(x * zoom, y * zoom - 0.5, zoom, 1);
    }
    const source = Object.assign(element("canvas"), {width, height});
    source.getContext("2d").putImageData(image, 0, 0);
    const context = canvas.getContext("2d");
    context.imageSmoothingQuality = "high";
    context.drawImage(source, 0, 0, canvas.width, canvas.height);
    context.fillStyle = part === "real" ? "#0007" : "#fff8";
    context.fill(borders);
  }
}

