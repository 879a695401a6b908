// Canvases, lines and labels.

// Okabe and Ito's colours, as in page.css. `alarm` is the red, dark enough for text.
const COLOURS = { blue: "#0072b2", sky: "#56b4e9", orange: "#e69f00", red: "#d55e00", green: "#009e73", plum: "#8f2d68", grey: "#666", alarm: "#a30f00", ink: "#1a1a1a", grid: "#e4e4e4", marker: "#fff3b0" };
const FONT = "12px system-ui, sans-serif";
const MOST_LABELS = 30;
const LONGEST_LABEL = 24; // letters
const PAPER_SCALE = 2.5; // dots a pixel

// Sizes and clears a canvas, and returns its pen.
function penFor(canvas, width, height) {
  const scale = isOnPaper() ? PAPER_SCALE : window.devicePixelRatio;
  [canvas.width, canvas.height] = [Math.max(1, width * scale), Math.max(1, height * scale)];
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  pen.font = FONT;
  return pen;
}

// `paint` draws what stands still, once, and returns what draws a moment over that. This returns a
// function that shows a moment, so that playing stays quick for a large mission.
function layered(canvas, paint) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const still = document.createElement("canvas");
  const [front, back] = [canvas, still].map((surface) => penFor(surface, width, height));
  const moment = paint(back, width, height);
  return (time) => {
    front.clearRect(0, 0, width, height);
    front.drawImage(still, 0, 0, width, height);
    moment(front, time);
  };
}

function stroke(pen, points, colour, width, dashes) {
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  if (dashes) pen.setLineDash(dashes);
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
  if (dashes) pen.setLineDash([]);
}

function disc(pen, [x, y], radius, colour) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function ring(pen, [x, y], radius, colour, width) {
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.stroke();
}

// A halo keeps it readable over lines.
function label(pen, text, x, y, align, halo = false, colour = COLOURS.ink) {
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth, pen.lineJoin, pen.textAlign] = [colour, "#fff", 3, "round", align];
  if (halo) pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

function inBold(pen, draw) {
  pen.font = `bold ${FONT}`;
  draw();
  pen.font = FONT;
}

function clipped(pen, [left, top, right, bottom], draw) {
  pen.save();
  pen.beginPath();
  pen.rect(left, top, right - left, bottom - top);
  pen.clip();
  draw();
  pen.restore();
}

function distance([x, y], [otherX, otherY]) {
  return Math.hypot(x - otherX, y - otherY);
}

function within(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
