const COLORS = { T10: "#d6204b", Q27: "#b57f00", Beam: "#1b78d0", Shell: "#2f9a1c" };
const DECADES = [0, 1, 2, 3, 4, 5];
const x = (count) => (70 + 120 * Math.log2(count)).toFixed(1);
const y = (error) => (20 - 60 * Math.log10(error)).toFixed(1);

/** Error against elements, on logarithmic axes: a line for each CPU run, and rings for the GPU. */
export function convergencePlot(rows) {
  const grid = [
    ...DECADES.map((decade) => {
      const level = y(10 ** -decade);
      return `<path d="M70 ${level}H550" stroke="#ddd"/><text x="60" y="${level}" dy="4" text-anchor="end">1e-${decade}</text>`;
    }),
    ...[1, 2, 4, 8, 16].map((count) => `<text x="${x(count)}" y="340" text-anchor="middle">${count}</text>`),
    '<text x="310" y="362" text-anchor="middle">Elements along the body. Lines: CPU. Rings: GPU.</text>',
    '<text transform="translate(16 170) rotate(-90)" text-anchor="middle">Relative error</text>',
  ];
  const marks = rows.flatMap(({ backend, element, counts, errors, ours }) => {
    const points = counts.map((count, index) => [x(count), y(errors[index])]);
    const stroke = `fill="none" stroke="${COLORS[element]}" stroke-width="2"`;
    if (backend === "gpu") return points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="4" ${stroke}/>`);
    const place = `x="570" y="${40 + 20 * Object.keys(COLORS).indexOf(element)}"`;
    const label = `<text ${place} fill="${COLORS[element]}">${element}: order ${ours.toFixed(1)}</text>`;
    return [`<polyline points="${points.join(" ")}" ${stroke}/>`, label];
  });
  const head = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 690 375" font-family="sans-serif" font-size="13">';
  return [head, '<rect width="690" height="375" fill="white"/>', ...grid, ...marks, "</svg>", ""].join("\n");
}
