import type { Look } from "./looks";

type Pen = CanvasRenderingContext2D;

/** Pixels round the equator, and from pole to pole. */
const WIDTH = 512;
const HEIGHT = 256;
const INK = "#33141c";

/** Paints a map of the fruit's skin, with the stalk at the top and a face in the middle. */
export function paintSkin({ colors, markings, mouth }: Look): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement("canvas"), { width: WIDTH, height: HEIGHT });
  const pen = canvas.getContext("2d") as Pen;
  const shades = pen.createLinearGradient(0, 0.1 * HEIGHT, 0, 0.8 * HEIGHT);
  colors.forEach((color, index) => shades.addColorStop(index / 2, color));
  pen.fillStyle = shades;
  pen.fillRect(0, 0, WIDTH, HEIGHT);
  pen.lineCap = pen.lineJoin = "round";
  if (markings) {
    pen.fillStyle = pen.strokeStyle = markings.color;
    PATTERNS[markings.pattern](pen);
  }
  pen.translate(WIDTH / 2, HEIGHT / 2);
  paintFace(pen, mouth);
  return canvas;
}

const PATTERNS = {
  pores(pen: Pen): void {
    for (let pore = 0; pore < 700; pore++) dot(pen, WIDTH * Math.random(), HEIGHT * Math.random(), 1.1);
  },
  streaks(pen: Pen): void {
    for (let streak = 0; streak < 90; streak++)
      pen.fillRect(WIDTH * Math.random(), 0, 1 + 2 * Math.random(), HEIGHT * (0.3 + 0.5 * Math.random()));
  },
  net(pen: Pen): void {
    for (const slant of [-0.7, 0.7]) meridians(pen, 16, 2, (y) => slant * y + 2 * Math.sin(y / 5));
  },
  stripes(pen: Pen): void {
    meridians(pen, 9, 17, (y) => 4 * Math.sin(y / 4) + 2 * Math.sin(y / 11));
  },
};

/** Evenly spaced lines from pole to pole, each pushed aside by `sway`. They are drawn past both edges, which meet. */
function meridians(pen: Pen, count: number, width: number, sway: (y: number) => number): void {
  pen.lineWidth = width;
  pen.beginPath();
  for (let line = -count; line < 2 * count; line++) {
    const x = (WIDTH * line) / count;
    pen.moveTo(x, 0);
    for (let y = 0; y <= HEIGHT; y += 4) pen.lineTo(x + sway(y), y);
  }
  pen.stroke();
}

function paintFace(pen: Pen, mouth: Look["mouth"]): void {
  for (const side of [-1, 1]) {
    pen.fillStyle = "#ff5c7a70";
    dot(pen, 42 * side, 11, 10);
    pen.fillStyle = INK;
    dot(pen, 26 * side, -6, 9);
    pen.fillStyle = "white";
    dot(pen, 26 * side - 3, -9, 3.2);
  }
  pen.fillStyle = pen.strokeStyle = INK;
  pen.lineWidth = 3.5;
  pen.beginPath();
  if (mouth === "gasp") pen.ellipse(0, 13, 5, 6.5, 0, 0, 2 * Math.PI);
  else if (mouth === "grin") pen.arc(0, 8, 11, 0, Math.PI);
  else pen.arc(0, 4, 12, 0.15 * Math.PI, 0.85 * Math.PI);
  if (mouth === "smile") pen.stroke();
  else pen.fill();
}

function dot(pen: Pen, x: number, y: number, radius: number): void {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}
