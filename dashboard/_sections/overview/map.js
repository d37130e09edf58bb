// The map's state and controls. Its data come from _charts/map.py, and map_drawing.js paints them.

const REACH_PIXELS = { mouse: 8, pen: 8, touch: 16 };
const LEAST_DRAG_PIXELS = 4;
const [LEAST_ZOOM, MOST_ZOOM] = [1 / 8, 4096];
const PLACES_READ_ALOUD = 12;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

class BridgeMap {
  constructor(root) {
    for (const part of ["legend", "frame", "ground", "bridges", "tip"]) {
      this[part] = root.querySelector(`.${part}`);
    }
    Object.assign(this, { hidden: new Set(), tiles: new Map() });
    root.querySelector("[name=in]").onclick = () => this.zoomBy(2);
    root.querySelector("[name=out]").onclick = () => this.zoomBy(1 / 2);
    root.querySelector("[name=home]").onclick = () => this.goHome();
    this.followPointer();
    this.followKeys();
    this.resizing = new ResizeObserver(() => this.redraw());
    this.resizing.observe(this.frame);
  }

  // A change of color keeps the view; a change of bridges starts it afresh.
  show(data) {
    const moved = String(data.home) !== String(this.data?.home);
    this.data = data;
    this.legend.replaceChildren(...data.layers.map((layer) => this.legendButton(layer)));
    if (moved) this.goHome();
    else this.redraw();
  }

  legendButton({ label, color, keys }) {
    const button = document.createElement("button");
    button.textContent = `${label}: ${keys.length.toLocaleString("en-US")}`;
    button.style.setProperty("--color", color);
    button.setAttribute("aria-pressed", !this.hidden.has(label));
    button.onclick = () => {
      if (!this.hidden.delete(label)) this.hidden.add(label);
      button.setAttribute("aria-pressed", !this.hidden.has(label));
      this.redraw();
    };
    return button;
  }

  get layers() {
    return this.data.layers.filter(({ label }) => !this.hidden.has(label));
  }

  get view() {
    const { clientWidth: width, clientHeight: height } = this.frame;
    const [west, east, north, south] = this.data.home;
    const scale = this.zoom * Math.min(width / (east - west), height / (south - north));
    const [left, top] = [this.x - width / 2 / scale, this.y - height / 2 / scale];
    return { left, top, scale, width, height, density: Math.min(devicePixelRatio, 2) };
  }

  goHome() {
    const [west, east, north, south] = this.data.home;
    Object.assign(this, { x: (west + east) / 2, y: (north + south) / 2, zoom: 1 });
    this.redraw();
  }

  panBy(across, down) {
    const { scale } = this.view;
    this.x -= across / scale;
    this.y -= down / scale;
    this.redraw();
  }

  // What lies under the pointer, if there is one, stays under it.
  zoomBy(factor, pointer) {
    const { width, height } = this.view;
    const across = pointer ? pointer.offsetX - width / 2 : 0;
    const down = pointer ? pointer.offsetY - height / 2 : 0;
    this.panBy(-across, -down);
    this.zoom = Math.min(Math.max(this.zoom * factor, LEAST_ZOOM), MOST_ZOOM);
    this.panBy(across, down);
  }

  followPointer() {
    const canvas = this.bridges;
    let press = null;
    canvas.onpointerdown = (event) => {
      if (event.button !== 0 || !event.isPrimary) return;
      press = { x: event.offsetX, y: event.offsetY, dragged: false };
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = (event) => {
      if (!event.isPrimary) return;
      if (!press) return this.pointAt(event);
      const [across, down] = [event.offsetX - press.x, event.offsetY - press.y];
      if (press.dragged || Math.hypot(across, down) >= LEAST_DRAG_PIXELS) {
        press = { x: event.offsetX, y: event.offsetY, dragged: true };
        this.panBy(across, down);
      }
    };
    canvas.onpointerup = (event) => {
      const found = press && !press.dragged && this.nearest(event);
      press = null;
      if (found) this.open(found.layer.keys[found.position]);
    };
    canvas.onpointercancel = () => (press = null);
    canvas.onpointerleave = () => (this.tip.hidden = true);
    // The plain wheel is left to scroll the page. A pinch on a trackpad arrives as Ctrl and wheel.
    canvas.onwheel = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(2 ** Math.min(Math.max(-event.deltaY / 100, -1), 1), event);
    };
  }

  followKeys() {
    this.bridges.onkeydown = (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key in ARROWS) this.panBy(...ARROWS[event.key].map((step) => 80 * step));
      else if (["+", "=", "-"].includes(event.key)) this.zoomBy(event.key === "-" ? 1 / 2 : 2);
      else return;
      event.preventDefault();
    };
  }

  // Of bridges at one spot, it finds the one that is drawn on top.
  nearest({ offsetX, offsetY, pointerType }) {
    const { left, top, scale } = this.view;
    const [x, y] = [left + offsetX / scale, top + offsetY / scale];
    let [found, least] = [null, ((REACH_PIXELS[pointerType] ?? REACH_PIXELS.mouse) / scale) ** 2];
    for (const layer of this.layers) {
      for (let position = 0; position < layer.x.length; position++) {
        const squared = (layer.x[position] - x) ** 2 + (layer.y[position] - y) ** 2;
        if (squared < least) [found, least] = [{ layer, position }, squared];
      }
    }
    return found;
  }

  pointAt(event) {
    const found = this.nearest(event);
    this.bridges.style.cursor = found ? "pointer" : "grab";
    this.tip.hidden = !found;
    if (!found) return;
    const { layer, position } = found;
    this.tip.textContent = [layer.names[position], layer.label].filter(Boolean).join("\n");
    // It opens toward the middle of the map, where there is room.
    const { width, height } = this.view;
    const beside = (at, room, size) => `${at < room / 2 ? at + 12 : at - 12 - size}px`;
    this.tip.style.left = 0;
    this.tip.style.left = beside(event.offsetX, width, this.tip.offsetWidth);
    this.tip.style.top = beside(event.offsetY, height, this.tip.offsetHeight);
  }

  redraw() {
    this.tip.hidden = true;
    this.nextFrame ??= requestAnimationFrame(() => {
      this.nextFrame = null;
      if (this.frame.clientWidth) this.draw();
    });
  }

  draw() {
    const { data, view } = this;
    const style = getComputedStyle(this.frame);
    const [ink, paper, font] = ["text-color", "background-color", "font"].map((name) =>
      style.getPropertyValue(`--st-${name}`),
    );
    const [ground, bridges] = [this.ground, this.bridges].map((canvas) => {
      // Setting the size also clears it.
      canvas.width = Math.round(view.width * view.density);
      canvas.height = Math.round(view.height * view.density);
      const pen = canvas.getContext("2d");
      pen.scale(view.density, view.density);
      return pen;
    });
    if (data.tiles) drawTiles(ground, view, data, this.tiles, () => this.redraw());
    drawBorders(ground, view, data.countyBorders, ink, 0.28);
    drawBorders(ground, view, data.stateBorders, ink, 0.85);
    const inSight = drawBridges(bridges, view, this.layers).toLocaleString("en-US");
    const names = drawNames(bridges, view, data, { ink, paper, font }).slice(0, PLACES_READ_ALOUD);
    const places = names.length ? ` Places include ${names.join(", ")}.` : "";
    this.bridges.setAttribute("aria-label", `Map. Bridges in view: ${inSight}.${places}`);
    // Until the viewer zooms in, a finger on the map scrolls the page.
    this.bridges.style.touchAction = this.zoom > 1 ? "none" : "pan-y";
  }
}

const maps = new WeakMap();

// Streamlit calls this again whenever the data or the theme change.
export default function ({ data, parentElement, setTriggerValue }) {
  const frame = parentElement.querySelector(".frame");
  if (!maps.has(frame)) maps.set(frame, new BridgeMap(parentElement));
  const map = maps.get(frame);
  map.open = (key) => setTriggerValue("opened", { key });
  map.show(JSON.parse(new TextDecoder().decode(data)));
  return () => map.resizing.disconnect();
}
