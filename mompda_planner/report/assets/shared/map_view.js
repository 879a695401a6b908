// Which part of the world a map shows. A view is its centre, and its pixels a metre.

const CLOSE_UP = 4; // times the whole view

// Returns the view that shows all the points.
function viewOf(points, width, height, border) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [west, east, south, north] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const zoom = Math.min(Math.max(1, width - border) / (east - west || 1), Math.max(1, height - border) / (north - south || 1));
  return { x: (west + east) / 2, y: (south + north) / 2, zoom };
}

function projection(view, width, height) {
  return ([x, y]) => [width / 2 + (x - view.x) * view.zoom, height / 2 - (y - view.y) * view.zoom];
}

// The map shows `wholeView(width, height)` until it is panned or zoomed. Unless it is `endless`, as it
// must be where tasks can be added, it zooms out no farther than that.
function mapView(canvas, { wholeView, redraw, choose, endless = false }) {
  let own = null;
  const size = () => [canvas.clientWidth, canvas.clientHeight];
  const current = () => own ?? wholeView(...size());

  function show(view) {
    own = view;
    canvas.classList.toggle("zoomed", Boolean(own));
    redraw();
  }

  function placeOf([x, y]) {
    const [view, [width, height]] = [current(), size()];
    return [view.x + (x - width / 2) / view.zoom, view.y - (y - height / 2) / view.zoom];
  }

  // Scales about a point, and then shifts by some pixels.
  function move(factor, [dx, dy], about) {
    const [view, [x, y], wasWhole] = [current(), placeOf(about), !own];
    const zoom = within(view.zoom * factor, 1e-6, 1e4);
    if (!endless && zoom <= 1.001 * wholeView(...size()).zoom) {
      if (own) show(null);
      return !wasWhole;
    }
    show({ x: x + ((view.x - x) * view.zoom - dx) / zoom, y: y + ((view.y - y) * view.zoom + dy) / zoom, zoom });
    return true;
  }

  // Pans to a place if it is out of sight. The caller draws.
  function keepInSight(place) {
    if (!own || !place) return;
    const point = projection(own, ...size())(place);
    if (point.some((part, axis) => part < 0 || part > size()[axis])) own = { ...own, x: place[0], y: place[1] };
  }

  function closeIn([x, y]) {
    show({ x, y, zoom: Math.max(current().zoom, CLOSE_UP * wholeView(...size()).zoom) });
    canvas.scrollIntoView({ block: "center" });
  }

  const self = { current, placeOf, move, keepInSight, closeIn, reset: () => show(null), isWhole: () => !own };
  steer(canvas, self, choose);
  return self;
}
